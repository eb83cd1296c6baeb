//! An S10123-256 at 500 kHz, with its integrator's reset and clamp.

use core::convert::Infallible;
use core::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use firmware::{Spin, probe};
use hamamatsu_s1012x::adc::Adc;
use hamamatsu_s1012x::{Config, Part, Pins, S1012x, Timing};

const TIMING: Timing = Config::new(Part::S10123_256).exposure(Duration::from_micros(516)).checked();
const PIXELS: usize = TIMING.pixels();

pub trait Pin: OutputPin<Error = Infallible> {}

impl<P: OutputPin<Error = Infallible>> Pin for P {}

/// One scan. The low half has a conversion of its own, which keeps the duty legal.
#[inline(never)]
fn by_hand(
    Pins { clk, st, int, reset, clamp, .. }: &mut Pins<
        impl Pin,
        impl Pin,
        impl Pin,
        impl Pin,
        impl Pin,
    >,
    adc: &mut impl Adc,
    line: &mut [u16; PIXELS + 2],
) -> Option<()> {
    st.set_high().ok()?;
    Spin.delay_ns(60);
    for (pixel, code) in line.iter_mut().enumerate() {
        clk.set_low().ok()?;
        reset.set_high().ok()?;
        Spin.delay_ns(200);
        reset.set_low().ok()?;
        clamp.set_high().ok()?;
        Spin.delay_ns(200);
        clamp.set_low().ok()?;
        st.set_low().ok()?;
        Spin.delay_ns(540);
        adc.sample().ok()?;
        int.set_state((pixel >= PIXELS).into()).ok()?;
        Spin.delay_ns(60);
        clk.set_high().ok()?;
        Spin.delay_ns(570);
        int.set_high().ok()?;
        Spin.delay_ns(370);
        *code = adc.sample().ok()?;
        Spin.delay_ns(60);
    }
    Some(())
}

/// Marks the start and the end of each one's second line, when both are in their stride.
pub fn compare(pins: Pins<impl Pin, impl Pin, impl Pin, impl Pin, impl Pin>, adc: impl Adc) {
    let mut sensor = S1012x::new(pins, adc, Spin, TIMING);
    for _ in 0..2 {
        let line = &mut [0; PIXELS];
        probe::mark("start");
        let info = sensor.next_line(line).unwrap();
        probe::mark("driver");
        probe::line("first", &info, line);
    }
    let (mut pins, mut adc, ..) = sensor.release();
    for _ in 0..2 {
        let line = &mut [0; PIXELS + 2];
        probe::mark("start");
        by_hand(&mut pins, &mut adc, line).unwrap();
        probe::mark("hand");
    }
}
