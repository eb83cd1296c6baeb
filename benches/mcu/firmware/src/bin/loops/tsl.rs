//! A TSL1410R at 8 MHz.

use core::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use firmware::{Spin, probe};
use tsl1410r::adc::Adc;
use tsl1410r::{Config, Hertz, Latency, Nanos, PIXELS, Pins, Timing, Tsl1410r};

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
pub fn compare<Clk, Si>(clk: Clk, si: Si, adc: impl Adc)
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
