//! Auto-exposure.

use core::fmt;
use core::ops::Range;
use core::time::Duration;

use super::Error;
use super::brightest::brightest;
use crate::time::nanoseconds;
use crate::{LineInfo, LineSensor, Schedule};

/// The longest exposure tried unless another is asked for, so that darkness does not take an hour.
const PATIENCE_NS: u64 = 10_000_000_000;
/// The most that one step multiplies the exposure by.
const LEAP: u64 = 1024;
/// For this many lines after one at the least exposure, a dim line is taken to be dim, not blinded.
const SEARCH_LINES: u8 = 16;
/// How many lines a stream may deliver before a new exposure shows. If it still does not, the board
/// can do no better.
const STALE_LINES: u8 = 3;

/// What [`AutoExposure`] makes of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Verdict {
    /// The line is within 5 % of the target.
    Settled,
    /// The line is not, and another exposure is to be tried.
    Adjusting,
    /// The least exposure overshoots the target, or the output collapses before it gets there.
    TooBright,
    /// The longest exposure falls short of the target. A sensor that reads zero even at its least
    /// exposure, because it is blinded, cannot be told from one in the dark.
    TooDark,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Settled => "settled",
            Self::Adjusting => "adjusting",
            Self::TooBright => "too bright for the least exposure",
            Self::TooDark => "too dark for the longest exposure",
        })
    }
}

/// Finds and keeps the exposure that puts a line's brightest feature at a target code.
///
/// It gets within 5 % in at most six lines from any start, for exposures up to a million times the
/// least if a dark line is within 0.2 % of the target of the stated dark level, or 100,000 times if
/// within 1 %. A stream's line that was begun before a change is passed over and not counted.
///
/// Whenever a line is saturated or nearly dark, the search starts again from the least exposure and
/// climbs by steps that cannot overshoot. So an output that falls to zero far above saturation is
/// not taken for darkness. Only a sudden light that lands the output on its way down, and right at
/// the target, goes unseen. Lone hot pixels are ignored; peaks from 1.5 pixels wide count in full.
///
/// [`settle`](Self::settle) drives a blocking sensor. In a stream, an async task or a polling loop,
/// call [`update`](Self::update) on each line and set the [`exposure`](Self::exposure):
///
/// ```
/// use linescan_core::LineSensor;
/// use linescan_core::pipeline::{AutoExposure, Verdict};
///
/// fn watch(sensor: &mut impl LineSensor, line: &mut [u16]) -> Option<()> {
///     let mut auto = AutoExposure::new(sensor.schedule(), 80..3900, 3000).ok()?;
///     loop {
///         let info = sensor.next_line(line).ok()?;
///         if auto.update(line, &info) == Verdict::Settled {
///             println!("{line:?}");
///         } else {
///             sensor.set_exposure(auto.exposure()).ok()?;
///         }
///     }
/// }
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct AutoExposure {
    dark: u16,
    // Levels count from the dark level.
    target: u64,
    saturation: u64,
    least_ns: u64,
    longest_ns: u64,
    limit_ns: u64,
    asked_ns: u64,
    /// The exposure of the latest line that was judged.
    seen_ns: u64,
    /// The latest reading that was believed.
    last: Option<Reading>,
    search_lines: u8,
    stale_lines: u8,
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
struct Reading {
    ns: u64,
    level: u64,
}

impl AutoExposure {
    /// Aims at the code `target` within the limits of `schedule`, and at most 10 s.
    ///
    /// `codes` runs from what the sensor reads in the dark to where it saturates. If in doubt, state
    /// the dark level too low: that only costs lines.
    ///
    /// # Errors
    ///
    /// [`Error::Setting`] unless `target` is at least 32 codes above the dark level and more than
    /// 5 % below saturation.
    pub fn new(schedule: Schedule, codes: Range<u16>, target: u16) -> Result<Self, Error> {
        let above_dark = |code: u16| u64::from(code.saturating_sub(codes.start));
        let (target, saturation) = (above_dark(target), above_dark(codes.end));
        if target < 32 {
            return Err(Error::Setting(
                "the target must be at least 32 codes above the dark level",
            ));
        }
        if target + target / 20 >= saturation {
            return Err(Error::Setting("the target must be more than 5 % below saturation"));
        }
        let least_ns = nanoseconds(schedule.min_exposure());
        let limit_ns = nanoseconds(schedule.max_exposure());
        Ok(Self {
            dark: codes.start,
            target,
            saturation,
            least_ns,
            longest_ns: PATIENCE_NS.min(limit_ns).max(least_ns),
            limit_ns,
            asked_ns: least_ns,
            seen_ns: nanoseconds(schedule.exposure()),
            last: None,
            search_lines: 0,
            stale_lines: STALE_LINES,
        })
    }

    /// Tries exposures up to `longest`, as far as the sensor allows, instead of up to 10 s.
    #[must_use]
    pub fn longest(self, longest: Duration) -> Self {
        let longest_ns = nanoseconds(longest).min(self.limit_ns).max(self.least_ns);
        Self { longest_ns, asked_ns: self.asked_ns.min(longest_ns), ..self }
    }

    /// The exposure to set for the next line.
    pub const fn exposure(&self) -> Duration {
        Duration::from_nanos(self.asked_ns)
    }

    /// Judges a raw line by the exposure that it really had, and chooses the next exposure.
    pub fn update<T: Copy + Into<u16>>(&mut self, line: &[T], info: &LineInfo) -> Verdict {
        let ns = info.exposure_ns();
        if self.stale_lines > 0 && ns.abs_diff(self.seen_ns) < ns.abs_diff(self.asked_ns) {
            self.stale_lines -= 1;
            return Verdict::Adjusting;
        }
        self.seen_ns = ns;
        let level = brightest(line, self.dark, self.target as u32 / 16).into();
        let (verdict, next_ns) = self.judge(Reading { ns, level });
        let next_ns = next_ns.min(self.longest_ns).max(self.least_ns);
        self.stale_lines = if next_ns == self.asked_ns { 0 } else { STALE_LINES };
        self.asked_ns = next_ns;
        verdict
    }

    /// Captures lines until there is a verdict, and leaves the last of them in `line`.
    ///
    /// It gives up with [`Verdict::Adjusting`] after 16 lines, if the light does not hold still or
    /// the sensor's steps of exposure are too coarse.
    ///
    /// # Errors
    ///
    /// The sensor's own, also if its limits are no longer those given to [`new`](Self::new).
    pub fn settle<S: LineSensor + ?Sized>(
        &mut self,
        sensor: &mut S,
        line: &mut [u16],
    ) -> Result<(Verdict, LineInfo), S::Error> {
        crate::sensor::check_length(sensor.pixels(), line)?;
        let mut lines = 0;
        loop {
            sensor.set_exposure(self.exposure())?;
            let info = sensor.capture(line)?;
            // A capture is never stale.
            self.stale_lines = 0;
            let verdict = self.update(line, &info);
            lines += 1;
            if verdict != Verdict::Adjusting || lines == SEARCH_LINES {
                return Ok((verdict, info));
            }
        }
    }

    fn judge(&mut self, now: Reading) -> (Verdict, u64) {
        let at_least = self.asked_ns <= self.least_ns;
        self.search_lines =
            if at_least { SEARCH_LINES } else { self.search_lines.saturating_sub(1) };
        let searching = self.search_lines > 0;
        let before = self.last.replace(now).filter(|_| !at_least);
        // 4 % leaves room for the error of the level itself.
        if now.level.abs_diff(self.target) <= self.target / 25 {
            self.search_lines = 0;
            return (Verdict::Settled, self.asked_ns);
        }
        if now.level > self.target && at_least {
            return (Verdict::TooBright, 0);
        }
        if now.level >= self.saturation {
            // A climb overshoots only if the dark level was stated too high. Halve that step.
            self.last = before.filter(|before| searching && before.ns < now.ns / 2);
            return (
                Verdict::Adjusting,
                self.last.map_or(0, |low| low.ns.isqrt() * now.ns.isqrt()),
            );
        }
        if now.level > self.target {
            let is_stuck = before.is_some_and(|before| near(now.ns, before.ns))
                && !near(now.ns, self.asked_ns);
            return (Verdict::Adjusting, if is_stuck { 0 } else { self.aim(before, now) });
        }
        let collapsed = before.is_some_and(|before| {
            now.ns > before.ns
                && !near(now.ns, before.ns)
                && now.level + self.target / 8 < before.level
        });
        if collapsed {
            (if searching { Verdict::TooBright } else { Verdict::Adjusting }, 0)
        } else if now.level < self.target / 8 && !searching {
            (Verdict::Adjusting, 0)
        } else if self.asked_ns >= self.longest_ns {
            (Verdict::TooDark, self.longest_ns)
        } else {
            (Verdict::Adjusting, self.aim(before, now))
        }
    }

    /// The bolder of two estimates, neither of which passes the target: one in proportion, and one
    /// along the line through two readings, which sees through an offset in the level or the time.
    fn aim(&self, before: Option<Reading>, now: Reading) -> u64 {
        let ns = now.ns.max(1);
        let in_proportion = ns.saturating_mul(self.target) / (now.level + 1);
        let step = before.map_or(0, |before| {
            let (short, long) = if before.ns < now.ns { (before, now) } else { (now, before) };
            // Noise may have hidden some of the rise.
            let rise = long.level.saturating_sub(short.level) + self.target / 32;
            (long.ns - short.ns).saturating_mul(now.level.abs_diff(self.target)) / rise
        });
        let wanted_ns = if now.level < self.target {
            in_proportion.max(ns.saturating_add(step)).min(ns.saturating_mul(LEAP))
        } else {
            in_proportion.min(ns.saturating_sub(step))
        };
        // What the board added to this exposure, it will add to the next.
        wanted_ns.saturating_add(self.asked_ns).saturating_sub(now.ns)
    }
}

/// Whether two exposures are the same but for rounding and jitter.
fn near(a: u64, b: u64) -> bool {
    a.abs_diff(b) <= b / 32
}
