//! The linescan instrument on a Raspberry Pi Pico or Pico 2: SCPI on a USB serial port, and any of
//! the drivers on the PIO engine. `docs/firmware.md` describes it.

#![no_std]
#![no_main]

use core::panic::PanicInfo;

use cortex_m::peripheral::SCB;
use embassy_executor::Spawner;
use embassy_futures::select::select;
use embassy_time::Delay;
use linescan_instrument::{Catalogue, Instrument, Memory, Store};
use static_cell::{ConstStaticCell, StaticCell};

mod board;
mod chip;
mod engine;
mod pins;
mod usb;

#[embassy_executor::main]
async fn main(_spawner: Spawner) {
    static MEMORY: ConstStaticCell<Memory> = ConstStaticCell::new(Memory::new());
    static SERIAL_NUMBER: StaticCell<chip::SerialNumber> = StaticCell::new();

    let (pico, usb, flash) = board::Pico::split(embassy_rp::init(Default::default()));
    let mut flash = chip::Flash::new_blocking(flash);
    let serial_number = SERIAL_NUMBER.init(chip::serial_number(&mut flash));
    let store = Store::new(flash, chip::STORE);
    let mut instrument = Instrument::new(Catalogue::new(pico), store, MEMORY.take())
        .identity(chip::MODEL, serial_number);
    instrument.recall();

    let mut port = usb::Port::start(usb, serial_number);
    loop {
        let usb::Port { input, output } = &mut port;
        select(usb::hang_up(), instrument.serve(input, output, &mut Delay)).await;
        port.start_afresh();
    }
}

/// A restart lets go of every pin, and so puts a lamp out.
#[panic_handler]
fn restart(_: &PanicInfo) -> ! {
    SCB::sys_reset()
}
