//! Captures lines with the CPU on the pins.

#![no_std]
#![no_main]

use core::fmt::Write;
use core::time::Duration;

use hal_examples::Board;
use tsl1410r::{Config, PIXELS, Pins, Timing, Tsl1410r, adc};

const TIMING: Timing = Config::serial().exposure(Duration::from_millis(10)).checked();

#[cortex_m_rt::entry]
fn main() -> ! {
    let (Board { clk, si, mut ao, mut adc, timer, .. }, mut serial) = hal_examples::start();
    let pins = Pins::new(clk.into_push_pull_output(), si.into_push_pull_output());
    let mut sensor = Tsl1410r::new(pins, adc::from_fn(|| adc.read(&mut ao)), timer, TIMING)
        .with_clock(|| timer.get_counter().ticks() * 1000);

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
