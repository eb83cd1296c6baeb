//! The waveform; TAOS043E, Figures 1 and 2. Every scan reads one exposure and begins the next.
//!
//! ```text
//! SI   _/‾‾‾\_____________________ … ______________________/‾‾\__
//! CLK  __/‾\_/‾\_ … _/‾‾\_ … _/‾\_/‾‾‾\____________________ _/‾\_
//!        1   2       19       n   n+1   at least 20 µs
//! AO   --<p1><p2> …  <p19> … <pn>-------------------------------
//!                    |<------------- exposure ------------->|
//! ```
//!
//! The datasheet counts clocks and pixels from 1, and the ranges below count them from 0.

use core::ops::Range;

use linescan_core::Flags;
use linescan_core::driver::Diagram;
use linescan_core::engine::Record;
use linescan_core::waveform::wait::SAMPLE;
use linescan_core::waveform::{
    Deadline, Flow, Marks, Op, Read, Signals, Skip, Step, Steps, Target, Watch,
};

use crate::Timing;
use crate::chip::{self, RESET_CLOCKS};
use crate::patterns::{
    BLIND_LAST_CLOCK, CLOCK_IN_SI, FIXED_TIMES, LAST_CLOCK, LOWER_ALL, RAISE_SI, ReadBoth,
    ReadSecond, low_half,
};

/// The clock has a least rate from SI to clock n + 1, and may stop between scans.
const WATCH: Watch = Watch::Period(chip::MIN_CLOCK.period());

/// What a scan is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scan {
    /// To push out an SI pulse that an earlier scan left on its way. It has none of its own.
    Reset,
    /// To discard old charge.
    Flush,
    Read,
}

/// The outputs that a clock samples.
#[derive(Clone, Copy)]
enum Outputs {
    None,
    First,
    Second,
    Both,
}

impl Diagram for Timing {
    fn pixels(&self) -> usize {
        self.pixels()
    }

    fn signals(&self) -> Signals {
        Signals::new(if self.config.parallel { 2 } else { 1 })
            .inverting(self.config.full_scale)
            .with_leeway(self.reading[usize::from(SAMPLE)].minus(self.config.settling))
            .exposing_at_most(chip::MAX_EXPOSURE)
    }

    fn reset<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.scan(Scan::Reset, out)
    }

    fn open<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        (0..self.flushes()).try_for_each(|_| self.scan(Scan::Flush, out))
    }

    fn read<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.scan(Scan::Read, out)
    }

    fn finish(&self, _line: &mut [u16], _spare: &[u16], record: &Record) -> Flags {
        let is_too_long = record.least_exposure_ns() > u64::from(chip::MAX_EXPOSURE.as_ns());
        if is_too_long { Flags::EXPOSURE_TOO_LONG } else { Flags::empty() }
    }
}

impl Timing {
    fn scan<'a>(&'a self, scan: Scan, out: &mut impl Steps<'a>) -> Flow {
        let (exposure_ns, first, marks, last) = match scan {
            Scan::Reset => (0, LOWER_ALL, Marks::None, BLIND_LAST_CLOCK),
            Scan::Flush => (0, RAISE_SI, Marks::None, LAST_CLOCK),
            Scan::Read => (self.config.settings.exposure_ns, RAISE_SI, Marks::Close, LAST_CLOCK),
        };
        // The exposure runs until SI rises.
        out.pause(Deadline::Exposure(exposure_ns))?;
        out.play(fixed(first).marking(marks))?;
        // Clock 1 takes SI in, and puts out pixel 1. SI falls before clock 2.
        let (outputs, step) = self.clock(scan, 0);
        out.play(step.playing(low_half(outputs.pattern())).after(CLOCK_IN_SI))?;
        // Up to clock 18 the integrators are held in reset.
        self.clocks(scan, 1..RESET_CLOCKS, Marks::None, out)?;
        // The next exposure begins as clock 19 rises.
        self.clocks(scan, RESET_CLOCKS..self.clocks, Marks::Open, out)?;
        // Clock n + 1 ends the scan, and 20 µs pass before the next.
        out.play(fixed(last))
    }

    /// Plays `clocks`, as one train for each stretch that lies inside or outside of the window.
    fn clocks<'a>(
        &'a self,
        scan: Scan,
        mut clocks: Range<usize>,
        mut marks: Marks,
        out: &mut impl Steps<'a>,
    ) -> Flow {
        let [first, second] = self.windows(scan);
        while !clocks.is_empty() {
            let borders = [first.start, first.end, second.start, second.end];
            let end =
                borders.into_iter().filter(|&at| at > clocks.start).fold(clocks.end, Ord::min);
            let (outputs, step) = self.clock(scan, clocks.start);
            let step = step.repeat((end - clocks.start) as u32).marking(marks);
            match outputs {
                Outputs::None => out.train(Skip, step)?,
                Outputs::First => out.train(Read, step)?,
                Outputs::Second => out.train(ReadSecond, step)?,
                Outputs::Both => out.train(ReadBoth, step)?,
            }
            (clocks.start, marks) = (end, Marks::None);
        }
        Ok(())
    }

    /// The clocks at which AO1 and AO2 are sampled. Clock k shows pixel k on AO1, and in parallel
    /// wiring pixel n + k on AO2.
    fn windows(&self, scan: Scan) -> [Range<usize>; 2] {
        let Range { start, end } =
            if scan == Scan::Read { self.first_pixel..self.end_pixel } else { 0..0 };
        [start..end, start.saturating_sub(self.clocks)..end.saturating_sub(self.clocks)]
    }

    /// What `clock` samples, and a step with its waits and the place of its pixel in the line.
    fn clock(&self, scan: Scan, clock: usize) -> (Outputs, Step<'_>) {
        let into_line = |pixel: usize| Target::Line(pixel - self.first_pixel);
        let (outputs, times, target): (_, &[_], _) =
            match self.windows(scan).map(|window| window.contains(&clock)) {
                [false, false] => (Outputs::None, &self.skipping, Target::Discard),
                [true, false] => (Outputs::First, &self.reading, into_line(clock)),
                [false, true] => (Outputs::Second, &self.reading, into_line(self.clocks + clock)),
                [true, true] => (Outputs::Both, &self.reading, into_line(clock)),
            };
        (outputs, Step::timed(times).storing(target).reaching(self.clocks).watching(WATCH))
    }
}

impl Outputs {
    fn pattern(self) -> &'static [Op] {
        match self {
            Self::None => Skip::OPS,
            Self::First => Read::OPS,
            Self::Second => ReadSecond::OPS,
            Self::Both => ReadBoth::OPS,
        }
    }
}

/// One cycle of a pattern that takes the same time at any clock rate.
fn fixed(pattern: &[Op]) -> Step<'_> {
    Step::new(pattern, FIXED_TIMES).watching(WATCH)
}
