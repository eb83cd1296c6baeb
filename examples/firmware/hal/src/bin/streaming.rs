//! Streams lines with the PIO and DMA. The next line is taken while this one is printed.

#![no_std]
#![no_main]

use core::fmt::Write;
use core::time::Duration;

use hal_examples::Board;
use linescan_pio::{OnChip, Parts};
use rp2040_hal::dma::DMAExt;
use tsl1410r::{Config, Counter, Hertz, PIXELS, Pins, Timing, Tsl1410r};

const TIMING: Timing = Config::serial().exposure(Duration::from_millis(10)).checked();

#[rp2040_hal::entry]
fn main() -> ! {
    let (board, mut serial) = hal_examples::start();
    let Board { clk, si, ao, adc, timer, clocks, pio, dma, mut resets } = board;
    let dma = dma.split(&mut resets);
    let parts = Parts {
        pio,
        dma: (dma.ch0, dma.ch1, dma.ch2, dma.ch3),
        pins: Pins::new(clk.into_function(), si.into_function()),
        adc: OnChip::new(adc, dma.ch4, [ao]),
        memory: cortex_m::singleton!(: [u32; 2048] = [0; 2048]).unwrap(),
    };
    let clock = Counter::new(|| timer.get_counter().ticks(), 64, Hertz::mhz(1));
    let engine = linescan_pio::rp2040::engine(parts, clock, &clocks, &mut resets);
    let mut sensor = Tsl1410r::with_engine(engine, TIMING);

    let mut line = [0; PIXELS];
    loop {
        let _ = match sensor.next_line(&mut line) {
            Ok(info) => {
                let sum: u32 = line.iter().copied().map(u32::from).sum();
                writeln!(serial, "line {}: sum {sum}\r", info.sequence())
            }
            Err(error) => writeln!(serial, "{error}\r"),
        };
    }
}
