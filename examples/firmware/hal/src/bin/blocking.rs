//! Captures lines with the CPU on the pins.

#![no_std]
#![no_main]

use core::fmt::Write;
use core::time::Duration;

use hal_examples::Board;
use tsl1410r::{Config, Counter, Hertz, Nanos, PIXELS, Padded, Pins, Timing, Tsl1410r, adc};

const TIMING: Timing = Config::serial().exposure(Duration::from_millis(10)).checked();

#[rp2040_hal::entry]
fn main() -> ! {
    let (Board { clk, si, mut ao, mut adc, timer, .. }, mut serial) = hal_examples::start();
    let pins = Pins::new(clk.into_push_pull_output(), si.into_push_pull_output());
    // The timer counts microseconds, so as a delay it can return one of them early.
    let delay = Padded::new(timer, Nanos::us(1));
    let mut sensor = Tsl1410r::new(pins, adc::from_fn(|| adc.read(&mut ao)), delay, TIMING)
        .with_clock(Counter::new(|| timer.get_counter().ticks(), 64, Hertz::mhz(1)));

    let mut line = [0; PIXELS];
    loop {
        let _ = match sensor.capture(&mut line) {
            Ok(info) => {
                let sum: u32 = line.iter().copied().map(u32::from).sum();
                writeln!(serial, "line {}: sum {sum}\r", info.sequence())
            }
            Err(error) => writeln!(serial, "{error}\r"),
        };
    }
}
