//! `linescan-rp2040` as its first release was used, with the memory that its example had. The engine
//! is released in mid-line, built again, and dropped in mid-line.

#![no_std]
#![no_main]

use core::time::Duration;

use embedded_hal::delay::DelayNs;
use firmware::{Board, halt, probe};
use linescan_rp2040::{OnChip, Parts, Pio};
use rp2040_hal::adc::AdcPin;
use tsl1410r::{Config, PIXELS, Pins, Timing, Tsl1410r};

firmware::print_panics!();

const TIMING: Timing = Config::serial().exposure(Duration::from_millis(3)).checked();

#[cortex_m_rt::entry]
fn main() -> ! {
    let Board { pins, adc, pio, dma, mut timer, clocks, mut resets } = Board::take();
    let ao = AdcPin::new(pins.gpio26.into_floating_input()).unwrap();
    let parts = Parts {
        pio,
        dma: (dma.ch3, dma.ch5, dma.ch1, dma.ch7),
        pins: Pins::new(pins.gpio0.into_function(), pins.gpio1.into_function()),
        adc: OnChip::new(adc, dma.ch9, [ao]),
        memory: cortex_m::singleton!(: [u32; 2048] = [0; 2048]).unwrap(),
    };
    let mut stream = |parts| {
        let mut sensor =
            Tsl1410r::with_engine(Pio::new(parts, timer, &clocks, &mut resets), TIMING);
        let line = &mut [0; PIXELS];
        for name in ["first", "next"] {
            probe::line(name, &sensor.next_line(line).unwrap(), line);
        }
        timer.delay_ms(1);
        sensor.into_engine()
    };
    let rest = || {
        probe::mark("stopped");
        cortex_m::asm::delay(500_000);
        probe::mark("rested");
    };
    let parts = stream(parts).release();
    rest();
    drop(stream(parts));
    rest();
    probe::mark("done");
    halt()
}
