//! The GPIO engine against a hand-written loop, on the same pins, delay and ADC.

#![no_std]
#![no_main]

use core::convert::Infallible;
use core::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use firmware::{Board, Spin, halt, probe};
use rp2040_hal::adc::AdcPin;
use tsl1410r::adc::{self, Adc};
use tsl1410r::{Config, Hertz, Latency, Nanos, PIXELS, Pins, Timing, Tsl1410r};

firmware::print_panics!();

const TIMING: Timing =
    Config::serial().clock(Hertz::mhz(8)).exposure(Duration::from_micros(178)).checked();

/// With the instant ADC, both are told that a write takes a cycle.
const WRITE_NS: u32 = if cfg!(feature = "instant") { 8 } else { 0 };

/// One scan at the datasheet's 8 MHz, and the 20 µs after it.
#[inline(never)]
fn by_hand(
    clk: &mut impl OutputPin,
    si: &mut impl OutputPin,
    adc: &mut impl Adc,
    line: &mut [u16; PIXELS],
) -> Option<()> {
    let (high, low) = (63 - WRITE_NS, 62);
    si.set_high().ok()?;
    Spin.delay_ns(20);
    let (first, rest) = line.split_first_mut()?;
    clk.set_high().ok()?;
    Spin.delay_ns(high);
    si.set_low().ok()?;
    clk.set_low().ok()?;
    Spin.delay_ns(low);
    *first = adc.sample().ok()?;
    for code in rest {
        clk.set_high().ok()?;
        Spin.delay_ns(high);
        clk.set_low().ok()?;
        Spin.delay_ns(low);
        *code = adc.sample().ok()?;
    }
    clk.set_high().ok()?;
    Spin.delay_ns(high);
    clk.set_low().ok()?;
    Spin.delay_ns(20_000 - high);
    Some(())
}

/// Marks the start and the end of each one's second line, when both are in their stride.
fn compare<Clk, Si>(clk: Clk, si: Si, adc: impl Adc)
where
    Clk: OutputPin,
    Si: OutputPin<Error = Clk::Error>,
{
    let line = &mut [0; PIXELS];
    let latency = Latency::new(Nanos::ns(WRITE_NS), Nanos::ns(WRITE_NS));
    let mut sensor = Tsl1410r::new(Pins::new(clk, si), adc, Spin, TIMING).with_latency(latency);
    for _ in 0..2 {
        probe::mark("start");
        let info = sensor.next_line(line).unwrap();
        probe::mark("driver");
        probe::line("first", &info, line);
    }
    let (mut pins, mut adc, ..) = sensor.release();
    Spin.delay_us(20);
    for _ in 0..2 {
        probe::mark("start");
        by_hand(&mut pins.clk, &mut pins.si, &mut adc, line).unwrap();
        probe::mark("hand");
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let Board { pins, mut adc, .. } = Board::take();
    let (clk, si) = (pins.gpio0.into_push_pull_output(), pins.gpio1.into_push_pull_output());
    if cfg!(feature = "instant") {
        compare(clk, si, adc::from_fn(|| Ok::<_, Infallible>(probe::instant_sample())));
    } else {
        let mut input = AdcPin::new(pins.gpio26.into_floating_input()).unwrap();
        compare(clk, si, adc::from_fn(|| adc.read(&mut input)));
    }
    probe::mark("done");
    halt()
}
