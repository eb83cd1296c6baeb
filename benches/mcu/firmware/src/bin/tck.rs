//! Two captures of a CMOS 1421 on GPIO pins, with the timer as a clock and TDO wired. The scenario
//! names the mode.

#![no_std]
#![no_main]

use core::time::Duration;

use cmos1421::{Cmos1421, Config, Counter, Hertz, PIXELS, Pins, adc};
use firmware::{Board, Spin, halt, probe};
use rp2040_hal::adc::AdcPin;

firmware::print_panics!();

#[cortex_m_rt::entry]
fn main() -> ! {
    let config = match probe::scenario(&mut [0; 64]) {
        "rai" => Config::rai(),
        "brai" => Config::brai(),
        "roi" => Config::roi(),
        _ => Config::mrdi(1),
    };
    let timing = config.clock(Hertz::mhz(10)).exposure(Duration::from_millis(20)).check().unwrap();

    let Board { pins, mut adc, timer, .. } = Board::take();
    let mut input = AdcPin::new(pins.gpio26.into_floating_input()).unwrap();
    let pins = Pins {
        tck: pins.gpio0.into_push_pull_output(),
        tx: pins.gpio1.into_push_pull_output(),
        tdi: pins.gpio2.into_push_pull_output(),
        pd: pins.gpio3.into_push_pull_output(),
        trstn: pins.gpio4.into_push_pull_output(),
        imode0: pins.gpio5.into_push_pull_output(),
        imode1: pins.gpio6.into_push_pull_output(),
        tms: pins.gpio7.into_push_pull_output(),
        tdo: pins.gpio8.into_floating_input(),
    };
    let mut sensor = Cmos1421::new(pins, adc::from_fn(|| adc.read(&mut input)), Spin, timing)
        .with_clock(Counter::new(|| timer.get_counter_low(), 32, Hertz::mhz(1)));
    for _ in 0..2 {
        let line = &mut [0; PIXELS];
        let info = sensor.capture(line).unwrap();
        probe::line("first", &info, line);
    }
    probe::mark("done");
    halt()
}
