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
    Deadline, Flow, Marks, Read, Signals, Skip, Step, Steps, Target, Watch,
};

use crate::Timing;
use crate::chip::{self, RESET_CLOCKS};
use crate::patterns::{
    BlindLastClock, ClockInSi, EndRead, EndReadBoth, EndReadSecond, EndSkip, FIXED_TIMES,
    LastClock, LowerAll, RaiseSi, ReadBoth, ReadSecond,
};

/// The clock has a least rate from SI to clock n + 1, and may stop between scans.
const WATCH: Watch = Watch::Period(chip::MIN_CLOCK.period());

/// A step that takes the same time at any clock rate.
const FIXED: Step<'static> = Step::timed(FIXED_TIMES).watching(WATCH);

/// What a scan is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scan {
    /// To discard old charge, or to push out an old SI pulse.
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
        // An engine may sample as soon as the output has settled, which is the leeway.
        Signals::new(if self.config.parallel { 2 } else { 1 })
            .inverting(self.config.full_scale)
            .with_leeway(self.reading[usize::from(SAMPLE)].minus(self.config.settling))
            .exposing_at_most(chip::MAX_EXPOSURE)
    }

    fn reset<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        // A pause of no length: the clock may have stood still since the last scan.
        out.pause(Deadline::Exposure(0))?;
        out.once(LowerAll, FIXED)?;
        // A scan with no SI pulse pushes out one that an earlier scan left on its way.
        self.pixel_clocks(Scan::Flush, WATCH, out)?;
        out.once(BlindLastClock, FIXED)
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
    pub(crate) fn scan<'a>(&'a self, scan: Scan, out: &mut impl Steps<'a>) -> Flow {
        let (exposure_ns, marks) = match scan {
            Scan::Flush => (0, Marks::None),
            Scan::Read => (self.config.settings.exposure_ns, Marks::Close),
        };
        // The exposure runs until SI rises. The clock stands still for that, and is not watched.
        out.pause(Deadline::Exposure(exposure_ns))?;
        out.once(RaiseSi, FIXED.marking(marks))?;
        self.clock_out(scan, WATCH, out)
    }

    /// The clocks that follow the rise of SI. `first` watches the time up to clock 1.
    #[inline(always)]
    pub(crate) fn clock_out<'a>(
        &'a self,
        scan: Scan,
        first: Watch,
        out: &mut impl Steps<'a>,
    ) -> Flow {
        self.pixel_clocks(scan, first, out)?;
        // Clock n + 1 ends the scan, and 20 µs pass before the next.
        out.once(LastClock, FIXED)
    }

    /// Clocks 1 to n, each of which puts out a pixel.
    fn pixel_clocks<'a>(&'a self, scan: Scan, first: Watch, out: &mut impl Steps<'a>) -> Flow {
        // Clock 1 takes SI in. SI falls before clock 2.
        let (outputs, target) = self.outputs(scan, 0);
        let step = self.storing(target);
        out.once(ClockInSi, step.watching(first))?;
        match outputs {
            Outputs::None => out.once(EndSkip, step)?,
            Outputs::First => out.once(EndRead, step)?,
            Outputs::Second => out.once(EndReadSecond, step)?,
            Outputs::Both => out.once(EndReadBoth, step)?,
        }
        // Up to clock 18 the integrators are held in reset.
        self.trains(scan, 1..RESET_CLOCKS, Marks::None, out)?;
        // The next exposure begins as clock 19 rises.
        self.trains(scan, RESET_CLOCKS..self.clocks, Marks::Open, out)
    }

    /// Plays `clocks`, as one train for each stretch that lies inside or outside of the window.
    fn trains<'a>(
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
            let (outputs, target) = self.outputs(scan, clocks.start);
            let step = self.storing(target).repeat((end - clocks.start) as u32).marking(marks);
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

    /// What `clock` samples, and the place of its pixel in the line.
    fn outputs(&self, scan: Scan, clock: usize) -> (Outputs, Target) {
        let [first, second] = self.windows(scan);
        let into_line = |pixel: usize| Target::Line(pixel - self.first_pixel);
        match (first.contains(&clock), second.contains(&clock)) {
            (false, false) => (Outputs::None, Target::Discard),
            (true, false) => (Outputs::First, into_line(clock)),
            (false, true) => (Outputs::Second, into_line(self.clocks + clock)),
            (true, true) => (Outputs::Both, into_line(clock)),
        }
    }

    /// A step whose clocks store AO1 into `target`, and AO2 a section further on if both are read.
    #[inline(always)]
    fn storing(&self, target: Target) -> Step<'_> {
        let times: &[_] = if target == Target::Discard { &self.skipping } else { &self.reading };
        Step::timed(times).storing(target).reaching(self.clocks).watching(WATCH)
    }
}
