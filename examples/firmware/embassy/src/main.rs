//! Captures lines on embassy-rp. Other tasks run during the exposure.
//!
//! CLK is on GPIO 2, SI on GPIO 3 and AO on GPIO 26. It prints on GPIO 16, at 115200 baud.

#![no_std]
#![no_main]

use core::fmt::Write;
use core::time::Duration;

use embassy_executor::Spawner;
use embassy_rp::adc::{Adc, Channel};
use embassy_rp::gpio::{Level, Output, Pull};
use embassy_rp::uart::UartTx;
use embassy_time::{Delay, Instant, TICK_HZ};
use panic_halt as _;
use tsl1410r::{Config, Counter, Hertz, PIXELS, Padded, Pins, Timing, Tsl1410r, adc};

const TIMING: Timing = Config::serial().exposure(Duration::from_millis(20)).checked();

#[embassy_executor::main]
async fn main(_spawner: Spawner) {
    let chip = embassy_rp::init(Default::default());
    let mut serial = UartTx::new_blocking(chip.UART0, chip.PIN_16, Default::default());
    let pins = Pins::new(Output::new(chip.PIN_2, Level::Low), Output::new(chip.PIN_3, Level::Low));
    let mut converter = Adc::new_blocking(chip.ADC, Default::default());
    let mut ao = Channel::new_pin(chip.PIN_26, Pull::None);

    // A conversion takes 2 µs, which is not worth a trip through the executor.
    let adc = adc::Blocking(adc::from_fn(|| converter.blocking_read(&mut ao)));
    let rate = Hertz::hz(TICK_HZ as u32);
    // The delay counts the same ticks as the clock, so it can return one of them early.
    let mut sensor = Tsl1410r::new(pins, adc, Padded::new(Delay, rate.period()), TIMING)
        .with_clock(Counter::new(|| Instant::now().as_ticks(), 64, rate));

    let mut line = [0; PIXELS];
    loop {
        let mut text = heapless::String::<160>::new();
        let _ = match sensor.capture_async(&mut line).await {
            Ok(info) => {
                let sum: u32 = line.iter().copied().map(u32::from).sum();
                writeln!(text, "line {}: sum {sum}\r", info.sequence())
            }
            Err(error) => writeln!(text, "{error}\r"),
        };
        let _ = serial.blocking_write(text.as_bytes());
    }
}
