//! The GPIO engine against hand-written loops, on the same pins, delay and ADC. The scenario names
//! the sensor.

#![no_std]
#![no_main]

use core::convert::Infallible;

use firmware::{Board, halt, probe};
use linescan_core::adc;
use rp2040_hal::adc::AdcPin;

mod s1012x;
mod tsl;

firmware::print_panics!();

#[cortex_m_rt::entry]
fn main() -> ! {
    let Board { pins, mut adc, .. } = Board::take();
    let (clk, start) = (pins.gpio0.into_push_pull_output(), pins.gpio1.into_push_pull_output());
    let mut input = AdcPin::new(pins.gpio26.into_floating_input()).unwrap();
    let on_chip = adc::from_fn(|| adc.read(&mut input));
    if cfg!(feature = "instant") {
        tsl::compare(clk, start, adc::from_fn(|| Ok::<_, Infallible>(probe::instant_sample())));
    } else if probe::scenario(&mut [0; 64]) == "tsl1410r" {
        tsl::compare(clk, start, on_chip);
    } else {
        let wired = hamamatsu_s1012x::Pins::new(clk, start, pins.gpio2.into_push_pull_output())
            .reset(pins.gpio3.into_push_pull_output())
            .clamp(pins.gpio4.into_push_pull_output());
        s1012x::compare(wired, on_chip);
    }
    probe::mark("done");
    halt()
}
