//! Streams lines with the PIO and DMA on embassy-rp, on either chip. The core sleeps between lines.
//!
//! CLK is on GPIO 2, SI on GPIO 3 and AO on GPIO 26. It prints on GPIO 16, at 115200 baud.

#![no_std]
#![no_main]

use core::fmt::Write;
use core::time::Duration;

use embassy_executor::Spawner;
use embassy_rp::adc::Adc;
use embassy_rp::peripherals::PIO0;
use embassy_rp::uart::UartTx;
use embassy_rp::{bind_interrupts, pio};
use embassy_time::{Instant, TICK_HZ};
use linescan_pio::embassy::{Input, InterruptHandler};
use linescan_pio::{OnChip, Parts};
use panic_halt as _;
use tsl1410r::{Config, Counter, Hertz, PIXELS, Pins, Timing, Tsl1410r};

const TIMING: Timing = Config::serial().exposure(Duration::from_millis(10)).checked();

bind_interrupts!(struct Irqs {
    PIO0_IRQ_0 => pio::InterruptHandler<PIO0>;
    DMA_IRQ_0 => InterruptHandler;
});

#[embassy_executor::main]
async fn main(_spawner: Spawner) {
    let chip = embassy_rp::init(Default::default());
    let mut serial = UartTx::new_blocking(chip.UART0, chip.PIN_16, Default::default());
    let mut pio = pio::Pio::new(chip.PIO0, Irqs);
    let pins = Pins::new(pio.common.make_pio_pin(chip.PIN_2), pio.common.make_pio_pin(chip.PIN_3));
    let adc = Adc::new_blocking(chip.ADC, Default::default());
    let parts = Parts {
        pio,
        dma: (chip.DMA_CH0, chip.DMA_CH1, chip.DMA_CH2, chip.DMA_CH3),
        pins,
        adc: OnChip::new(adc, chip.DMA_CH4, [Input::new(chip.PIN_26)]),
        memory: cortex_m::singleton!(: [u32; 2048] = [0; 2048]).unwrap(),
    };
    let clock = Counter::new(|| Instant::now().as_ticks(), 64, Hertz::hz(TICK_HZ as u32));
    let mut sensor =
        Tsl1410r::with_engine(linescan_pio::embassy::engine(parts, clock, Irqs), TIMING);

    let mut line = [0; PIXELS];
    loop {
        let mut text = heapless::String::<160>::new();
        let _ = match sensor.next_line_async(&mut line).await {
            Ok(info) => {
                let sum: u32 = line.iter().copied().map(u32::from).sum();
                writeln!(text, "line {}: sum {sum}\r", info.sequence())
            }
            Err(error) => writeln!(text, "{error}\r"),
        };
        let _ = serial.blocking_write(text.as_bytes());
    }
}
