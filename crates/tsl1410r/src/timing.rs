//! The check of a config, and the times that follow from it.

use core::ops::Range;

use linescan_core::driver::Equations;
use linescan_core::rule::{Rule, Unit};
use linescan_core::waveform::times;
use linescan_core::waveform::wait::{HIGH, LOW, SAMPLE};
use linescan_core::{ConfigError, Hertz, Nanos, const_try};

use crate::{Config, chip};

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

/// A rest after the sample that is too short to be worth a call to the delay.
const SHORTEST_REST: Nanos = Nanos::ns(50);

/// A [`Config`] that has passed its check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Timing {
    pub(crate) config: Config,
    equations: Equations,
    /// The waits of a clock that samples, and of one that does not.
    pub(crate) reading: [Nanos; 3],
    pub(crate) skipping: [Nanos; 2],
    /// The datasheet's n: how many clocks put out a pixel.
    pub(crate) clocks: usize,
    /// The first pixel that is read, and the one after the last.
    pub(crate) first_pixel: usize,
    pub(crate) end_pixel: usize,
    /// How long a flush takes.
    flush_ns: u64,
}

linescan_core::timing!(Config => Timing);

impl Config {
    /// Holds the config against the datasheet, at run time.
    pub const fn check(self) -> Result<Timing, ConfigError> {
        let clock = self.settings.clock.as_hz() as u64;
        let skip_clock = self.skip_rate().as_hz() as u64;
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

        let timing = Timing::new(self);
        const_try!(self.settings.check(&timing.equations));
        Ok(timing)
    }

    const fn skip_rate(&self) -> Hertz {
        match self.skip_clock {
            Some(clock) => clock,
            None => self.settings.clock,
        }
    }

    const fn all_pixels(&self) -> usize {
        self.part.pixels() * self.devices as usize
    }

    /// The pixels that are read.
    const fn pixels(&self) -> Range<usize> {
        match self.window {
            Some((start, end)) => start..end,
            None => 0..self.all_pixels(),
        }
    }

    const fn clocks(&self) -> usize {
        if self.parallel { self.all_pixels() / 2 } else { self.all_pixels() }
    }

    /// How many of a scan's clocks sample a pixel, if the first `passed` are left out.
    const fn sampling_clocks(&self, passed: usize) -> usize {
        let (Range { start, end }, n) = (self.pixels(), self.clocks());
        let first_section = common(start..end, passed..n);
        let second_section = common(start.saturating_sub(n)..end.saturating_sub(n), passed..n);
        let count = length(&first_section) + length(&second_section);
        count - length(&common(first_section, second_section))
    }

    /// How long a scan's clocks take, if the first `passed` are left out.
    const fn scan_ns(&self, passed: usize) -> u64 {
        let sampling = self.sampling_clocks(passed) as u64;
        let skipped = (self.clocks() - passed) as u64 - sampling;
        let by_clock = self.settings.clock.periods_ns(sampling);
        let by_settling = self.settling.as_ns() as u64 * sampling;
        self.skip_rate().periods_ns(skipped)
            + if by_clock > by_settling { by_clock } else { by_settling }
    }

    const fn flush_ns(&self) -> u64 {
        self.skip_rate().periods_ns(self.clocks() as u64) + chip::CHARGE_TRANSFER.as_ns() as u64
    }

    pub(crate) const fn least_exposure_ns(&self) -> u64 {
        self.scan_ns(chip::RESET_CLOCKS) + chip::CHARGE_TRANSFER.as_ns() as u64
    }

    /// How long the integrators are in reset during a scan that is read.
    pub(crate) const fn gap_ns(&self) -> u64 {
        self.scan_ns(0) - self.scan_ns(chip::RESET_CLOCKS)
    }

    /// What a capture takes beside its exposure.
    const fn overhead_ns(&self) -> u64 {
        // The last flush is part of the exposure, but for its first 18 clocks.
        let more_flushes = self.settings.flushes_or(1).saturating_sub(1) as u64;
        let reset_ns = self.skip_rate().periods_ns(chip::RESET_CLOCKS as u64);
        let readout_ns = self.scan_ns(0) + chip::CHARGE_TRANSFER.as_ns() as u64;
        more_flushes * self.flush_ns() + reset_ns + readout_ns
    }

    /// The equations, if a line period must have room for `overhead_ns` beside the exposure.
    pub(crate) const fn equations(&self, overhead_ns: u64) -> Equations {
        let clock = self.settings.clock;
        let pixel_rate = if self.settling.as_ns() > clock.period().as_ns() {
            1_000_000_000 / self.settling.as_ns()
        } else {
            clock.as_hz()
        };
        let sample_rate = Hertz::hz(if self.parallel { 2 * pixel_rate } else { pixel_rate });
        let clocks = self.clocks() as u32;
        let rounding = clock.rounding(clocks).at_least(self.skip_rate().rounding(clocks));

        Equations::new(&chip::SHORTEST, self.least_exposure_ns(), overhead_ns, sample_rate)
            .at_most(&chip::LONGEST, chip::MAX_EXPOSURE.as_ns() as u64)
            .with_gap(self.gap_ns())
            .with_rounding(rounding)
    }
}

impl Timing {
    const fn new(config: Config) -> Self {
        let period = config.settings.clock.period_above(chip::MIN_CLOCK);
        let skip_period = config.skip_rate().period_above(chip::MIN_CLOCK);
        // The sample goes in the middle of the low half, which is the quietest moment; or later, if
        // the output has not settled by then.
        let low = period.minus(period.half());
        let mut rest = low.half().at_most(period.minus(config.settling));
        if rest.as_ns() < SHORTEST_REST.as_ns() {
            rest = Nanos::ZERO;
        }
        let sample = period.minus(rest).at_least(config.settling);
        Self {
            config,
            equations: config.equations(config.overhead_ns()),
            reading: times([(HIGH, period.half()), (SAMPLE, sample), (LOW, rest)]),
            skipping: times([
                (HIGH, skip_period.half()),
                (LOW, skip_period.minus(skip_period.half())),
            ]),
            clocks: config.clocks(),
            first_pixel: config.pixels().start,
            end_pixel: config.pixels().end,
            flush_ns: config.flush_ns(),
        }
    }

    /// How many pixels a line has.
    pub const fn pixels(&self) -> usize {
        self.end_pixel - self.first_pixel
    }

    /// How many scans go before an exposure. A sensor at rest saturates, and one scan leaves 0.5 % of
    /// that behind (image lag). So there are two, if the line period has room for the second.
    pub(crate) fn flushes(&self) -> u8 {
        let settings = &self.config.settings;
        let line_ns = self.equations.line_ns(settings.exposure_ns) + self.flush_ns;
        let has_room = settings.line_period_ns.is_none_or(|period_ns| period_ns >= line_ns);
        settings.flushes_or(if has_room { 2 } else { 1 })
    }
}

/// The numbers that two ranges share.
const fn common(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    let start = if a.start > b.start { a.start } else { b.start };
    let end = if a.end < b.end { a.end } else { b.end };
    start..end
}

const fn length(range: &Range<usize>) -> usize {
    range.end.saturating_sub(range.start)
}
