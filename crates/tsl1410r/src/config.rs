//! What the user asks for, and its check.

use core::ops::Range;
use core::time::Duration;

use linescan_core::rule::{Rule, Unit};
use linescan_core::time::nanoseconds;
use linescan_core::waveform::Equations;
use linescan_core::{ConfigError, Hertz, Nanos, const_try};

use crate::Timing;
use crate::chip::{self, Part};

const MOST_PIXELS: u64 = u16::MAX as u64;
const SKIP_CLOCK: Rule =
    Rule::at_least("the skip clock", Unit::Hertz, "it cannot be slower than the clock");
const SETTLING: Rule =
    Rule::at_most("the settling time", Unit::Nanoseconds, "the clock may not fall below 5 kHz");
const SECTIONS: Rule =
    Rule::at_least("the part's number of sections", Unit::Count, "parallel wiring reads two");
const NO_DEVICE: Rule = Rule::at_least("the number of devices", Unit::Count, "a line needs pixels");
const DEVICES: Rule = Rule::at_most(
    "the number of devices",
    Unit::Count,
    "a cascade needs serial wiring and a part with HOLD, and has up to 65535 pixels",
);
const WINDOW_END: Rule = Rule::at_most("the end of the window", Unit::Count, "the line ends there");
const WINDOW_EMPTY: Rule =
    Rule::at_least("the end of the window", Unit::Count, "it must hold a pixel");

/// How the sensor is wired and timed. [`checked`](Self::checked) makes a [`Timing`] of it.
///
/// It starts as one whole TSL1410R at 1 MHz and 10 ms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct Config {
    pub(crate) exposure_ns: u64,
    pub(crate) line_period_ns: Option<u64>,
    pub(crate) clock: Hertz,
    pub(crate) skip_clock: Option<Hertz>,
    pub(crate) settling: Nanos,
    pub(crate) window: Option<(usize, usize)>,
    pub(crate) full_scale: Option<u16>,
    pub(crate) part: Part,
    pub(crate) parallel: bool,
    pub(crate) devices: u8,
    pub(crate) flushes: u8,
}

impl Config {
    /// The sections in a chain, SO1 to SI2, with their outputs joined on one ADC channel.
    pub const fn serial() -> Self {
        Self {
            exposure_ns: 10_000_000,
            line_period_ns: None,
            clock: Hertz::mhz(1),
            skip_clock: None,
            settling: chip::SETTLING,
            window: None,
            full_scale: None,
            part: Part::Tsl1410r,
            parallel: false,
            devices: 1,
            flushes: 1,
        }
    }

    /// Both sections at once: SI1 and SI2 joined, AO1 on ADC channel 0 and AO2 on channel 1.
    pub const fn parallel() -> Self {
        Self { parallel: true, ..Self::serial() }
    }

    /// Another member of the family.
    pub const fn part(self, part: Part) -> Self {
        Self { part, ..self }
    }

    /// So many devices in a chain, each one's SO2 to the next one's SI1, with all HOLD pins joined.
    /// They read as one long line.
    pub const fn cascade(self, devices: u8) -> Self {
        Self { devices, ..self }
    }

    /// The fastest that pixels are read. On GPIO pins, conversions come on top.
    pub const fn clock(self, clock: Hertz) -> Self {
        Self { clock, ..self }
    }

    /// A faster clock for pixels that are not read: in a flush, and outside the window.
    pub const fn skip_clock(self, clock: Hertz) -> Self {
        Self { skip_clock: Some(clock), ..self }
    }

    /// The time from the rising edge of clock 19 to the next SI or HOLD.
    pub const fn exposure(self, exposure: Duration) -> Self {
        Self { exposure_ns: nanoseconds(exposure), ..self }
    }

    /// The time from line to line in a stream, for instance a whole period of the mains.
    pub const fn line_period(self, period: Duration) -> Self {
        Self { line_period_ns: Some(nanoseconds(period)), ..self }
    }

    /// The time from a rising clock edge until the output can be sampled. The bare chip typically
    /// needs 120 ns, the default; a module with an amplifier needs up to 20 µs.
    pub const fn settling(self, settling: Nanos) -> Self {
        Self { settling, ..self }
    }

    /// Reads these pixels only. Element 0 of the line is then pixel `pixels.start`.
    pub const fn window(self, pixels: Range<usize>) -> Self {
        Self { window: Some((pixels.start, pixels.end)), ..self }
    }

    /// How many scans discard old charge before an exposure. More than one cures ghosting.
    pub const fn flushes(self, flushes: u8) -> Self {
        Self { flushes, ..self }
    }

    /// Says that an amplifier inverts the output, and gives the ADC's top code.
    pub const fn inverted(self, full_scale: u16) -> Self {
        Self { full_scale: Some(full_scale), ..self }
    }

    /// Holds the config against the datasheet, at run time.
    pub const fn check(self) -> Result<Timing, ConfigError> {
        let (clock, skip_clock) = (self.clock.as_hz() as u64, self.skipping().as_hz() as u64);
        const_try!(chip::SLOWEST.check(chip::MIN_CLOCK.as_hz() as u64, clock));
        const_try!(chip::FASTEST.check(chip::MAX_CLOCK.as_hz() as u64, clock));
        const_try!(SKIP_CLOCK.check(clock, skip_clock));
        const_try!(chip::FASTEST.check(chip::MAX_CLOCK.as_hz() as u64, skip_clock));
        let longest_period = chip::MIN_CLOCK.period().as_ns() as u64;
        const_try!(SETTLING.check(longest_period, self.settling.as_ns() as u64));
        const_try!(SECTIONS.check(1 + self.parallel as u64, self.part.sections()));
        let chains = self.part.has_hold() && !self.parallel;
        let most_devices = if chains { MOST_PIXELS / self.part.pixels() as u64 } else { 1 };
        const_try!(NO_DEVICE.check(1, self.devices as u64));
        const_try!(DEVICES.check(most_devices, self.devices as u64));
        let Range { start, end } = self.pixels();
        const_try!(WINDOW_END.check(self.all_pixels() as u64, end as u64));
        const_try!(WINDOW_EMPTY.check((start as u64).saturating_add(1), end as u64));
        const_try!(Equations::FLUSHES.check(1, self.flushes as u64));
        const_try!(self.equations().check(self.exposure_ns, self.line_period_ns));
        Ok(Timing::new(self))
    }

    /// [`check`](Self::check) for a `const`: an illegal config fails the build.
    ///
    /// # Panics
    ///
    /// On an illegal config, if it is called at run time instead.
    #[track_caller]
    pub const fn checked(self) -> Timing {
        match self.check() {
            Ok(timing) => timing,
            Err(error) => error.fail_build(),
        }
    }

    pub(crate) const fn skipping(&self) -> Hertz {
        match self.skip_clock {
            Some(clock) => clock,
            None => self.clock,
        }
    }

    const fn all_pixels(&self) -> usize {
        self.part.pixels() * self.devices as usize
    }

    /// The pixels that are read.
    pub(crate) const fn pixels(&self) -> Range<usize> {
        match self.window {
            Some((start, end)) => start..end,
            None => 0..self.all_pixels(),
        }
    }

    /// The datasheet's n: how many clocks put out a pixel.
    pub(crate) const fn clocks(&self) -> usize {
        self.all_pixels() >> self.parallel as u32
    }

    /// How long the clocks of a scan take from clock `first` on, counted from 0.
    const fn scan_ns(&self, first: usize) -> u64 {
        let (Range { start, end }, clocks) = (self.pixels(), self.clocks());
        // In parallel wiring the window folds over at the section's end, and may overlap itself.
        let (near, far) =
            ((start, end), (start.saturating_sub(clocks), end.saturating_sub(clocks)));
        let read = overlap(near, (first, clocks)) + overlap(far, (first, clocks))
            - overlap((if start > first { start } else { first }, clocks), far);
        let by_clock = self.clock.periods_ns(read);
        let by_settling = self.settling.as_ns() as u64 * read;
        let skipped = self.skipping().periods_ns((clocks - first) as u64 - read);
        skipped + if by_clock > by_settling { by_clock } else { by_settling }
    }

    pub(crate) const fn equations(&self) -> Equations {
        let transfer_ns = chip::CHARGE_TRANSFER.as_ns() as u64;
        let (whole_ns, exposing_ns) = (self.scan_ns(0), self.scan_ns(chip::RESET_CLOCKS as usize));
        let flush_ns = self.skipping().periods_ns(self.clocks() as u64) + transfer_ns;
        let reset_ns = self.skipping().periods_ns(chip::RESET_CLOCKS as u64);
        let period = self.clock.period();
        let rate = if self.settling.as_ns() > period.as_ns() {
            1_000_000_000 / self.settling.as_ns()
        } else {
            self.clock.as_hz()
        };
        let overhead_ns = (self.flushes as u64 - 1) * flush_ns + reset_ns + whole_ns + transfer_ns;
        let sample_rate = Hertz::hz(rate << self.parallel as u32);
        Equations::new(&chip::SHORTEST, exposing_ns + transfer_ns, overhead_ns, sample_rate)
            .at_most(&chip::LONGEST, chip::MAX_EXPOSURE_NS)
            .streaming(self.exposure_ns.saturating_add(whole_ns - exposing_ns))
    }
}

/// How many numbers two half-open ranges share.
const fn overlap(a: (usize, usize), b: (usize, usize)) -> u64 {
    let start = if a.0 > b.0 { a.0 } else { b.0 };
    let end = if a.1 < b.1 { a.1 } else { b.1 };
    end.saturating_sub(start) as u64
}
