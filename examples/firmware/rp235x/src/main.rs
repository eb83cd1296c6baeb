//! Streams lines on a Raspberry Pi Pico 2 with rp235x-hal, and reads each where the DMA left it.
//!
//! CLK is on GPIO 2, SI on GPIO 3 and AO on GPIO 26. It prints on GPIO 16, at 115200 baud.

#![no_std]
#![no_main]

use core::fmt::Write;
use core::time::Duration;

use linescan_pio::{OnChip, Parts};
use panic_halt as _;
use rp235x_hal::clocks::{Clock, init_clocks_and_plls};
use rp235x_hal::dma::DMAExt;
use rp235x_hal::fugit::RateExtU32;
use rp235x_hal::uart::{DataBits, StopBits, UartConfig, UartPeripheral};
use rp235x_hal::{Adc, Sio, Timer, Watchdog, adc::AdcPin, block::ImageDef, gpio, pac};
use tsl1410r::{Config, Counter, Hertz, Pins, Timing, Tsl1410r};

#[unsafe(link_section = ".start_block")]
#[used]
static IMAGE: ImageDef = ImageDef::secure_exe();

const TIMING: Timing = Config::serial().exposure(Duration::from_millis(10)).checked();

#[rp235x_hal::entry]
fn main() -> ! {
    let mut pac = pac::Peripherals::take().unwrap();
    let (resets, watchdog) = (&mut pac.RESETS, &mut Watchdog::new(pac.WATCHDOG));
    let (xosc, system, usb) = (pac.XOSC, pac.PLL_SYS, pac.PLL_USB);
    let clocks =
        init_clocks_and_plls(12_000_000, xosc, pac.CLOCKS, system, usb, resets, watchdog).unwrap();
    let timer = Timer::new_timer0(pac.TIMER0, resets, &clocks);
    let pins = gpio::Pins::new(pac.IO_BANK0, pac.PADS_BANK0, Sio::new(pac.SIO).gpio_bank0, resets);

    let wires = (pins.gpio16.into_function(), pins.gpio17.into_function());
    let format = UartConfig::new(115_200.Hz(), DataBits::Eight, None, StopBits::One);
    let mut serial = UartPeripheral::new(pac.UART0, wires, resets)
        .enable(format, clocks.peripheral_clock.freq())
        .unwrap();

    let dma = pac.DMA.split(resets);
    let ao = AdcPin::new(pins.gpio26.into_floating_input()).unwrap();
    let parts = Parts {
        pio: pac.PIO0,
        dma: (dma.ch0, dma.ch1, dma.ch2, dma.ch3),
        pins: Pins::new(pins.gpio2.into_function(), pins.gpio3.into_function()),
        adc: OnChip::new(Adc::new(pac.ADC, resets), dma.ch4, [ao]),
        memory: cortex_m::singleton!(: [u32; 2048] = [0; 2048]).unwrap(),
    };
    let clock = Counter::new(move || timer.get_counter().ticks(), 64, Hertz::mhz(1));
    let engine = linescan_pio::rp235x::engine(parts, clock, &clocks, resets);
    let mut sensor = Tsl1410r::with_engine(engine, TIMING);

    loop {
        let _ = match sensor.borrow_next_line() {
            Ok((line, info)) => {
                let sum: u32 = line.iter().copied().map(u32::from).sum();
                writeln!(serial, "line {}: sum {sum}\r", info.sequence())
            }
            Err(error) => writeln!(serial, "{error}\r"),
        };
    }
}
