//! Finds the layout from raw lines.

use core::fmt;
use core::ops::Range;

use crate::Layout;
use crate::chip::{DARK_CELLS, PIXELS, SLOTS, WHITE_CELLS};

/// How many pixels at an end of the line stand for its level there.
const NEIGHBOURS: usize = 64;
/// How far above the noise the light must lie.
const LEAST_CONTRAST: i32 = 16;

/// Why [`Layout::find`] found none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum LayoutError {
    /// A line has this length, and so is not raw.
    Length(usize),
    /// The lines do not differ clearly on both outputs and at both ends.
    Unlit,
    /// What responds to light is not a run of 2048 slots with room for dark cells beside it.
    NoRun,
}

impl fmt::Display for LayoutError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Length(length) => {
                write!(f, "a raw line has {SLOTS} slots, not {length}: use `Config::raw`")
            }
            Self::Unlit => f.write_str(
                "the lit line is too like the dark one: light the sensor evenly to both ends, \
                 and check both outputs",
            ),
            Self::NoRun => f.write_str(
                "no run of 2048 slots responds to light: check the phase and polarity of the clocks",
            ),
        }
    }
}

impl core::error::Error for LayoutError {}

impl Layout {
    /// Finds the layout from two [raw](crate::Config::raw) lines of the same exposure: one evenly
    /// lit to at least half of saturation, and one dark.
    ///
    /// Pixels are the run of slots that responds to light. Dark cells are those that read like a
    /// dark pixel in both lines, so the exposure should be long enough for the dark signal to stand
    /// out from the noise. The white reference reads bright in both, if it is enabled.
    pub fn find(lit: &[u16], dark: &[u16]) -> Result<Self, LayoutError> {
        if let Some(line) = [lit, dark].iter().find(|line| line.len() != SLOTS) {
            return Err(LayoutError::Length(line.len()));
        }
        let total: i32 = lit.iter().zip(dark).map(|(&lit, &dark)| lit as i32 - dark as i32).sum();
        let lines = Lines { lit, dark, sign: total.signum() };
        let first = best(0..SLOTS, PIXELS, |slot| lines.response(slot)).unwrap_or(0);
        let end = first + PIXELS;
        let ends = [first..first + NEIGHBOURS, end - NEIGHBOURS..end];

        let mut signal = i32::MAX;
        for (near, parity) in ends.iter().flat_map(|near| [(near, 0), (near, 1)]) {
            let noise = mean(near, parity, |slot| lines.ripple(slot).abs());
            signal = signal.min(mean(near, parity, |slot| lines.response(slot)));
            if signal < LEAST_CONTRAST * noise.max(1) {
                return Err(LayoutError::Unlit);
            }
        }
        let is_sharp = |inside: usize, outside: usize| {
            lines.response(inside) > signal / 2 && lines.response(outside) < lines.response(inside)
        };
        if !is_sharp(first, first.wrapping_sub(2)) || !is_sharp(end - 1, end + 1) {
            return Err(LayoutError::NoRun);
        }

        let [before, after] = [(0..first, &ends[0]), (end..SLOTS, &ends[1])].map(|(side, near)| {
            let levels = [0, 1].map(|parity| mean(near, parity, |slot| lines.level(slot)));
            let glow = |slot: usize| lines.level(slot) - levels[slot % 2];
            let unlike = |slot| glow(slot).abs() + lines.response(slot).abs();
            let white = best(side.clone(), WHITE_CELLS, glow)
                .filter(|&slot| glow(slot).min(glow(slot + 1)) > signal / 2);
            (best(side, DARK_CELLS, |slot| -unlike(slot)), white)
        });
        let (Some(leading), Some(trailing)) = (before.0, after.0) else {
            return Err(LayoutError::NoRun);
        };
        let mut layout = Self::new(first, [leading, trailing]);
        if let Some(white) = after.1.or(before.1) {
            layout = layout.with_white(white);
        }
        layout.check().map_err(|_overlap| LayoutError::NoRun)?;
        Ok(if total > 0 { layout.positive_going() } else { layout })
    }
}

/// The two lines, turned so that light reads high. Slots past their ends read 0.
struct Lines<'a> {
    lit: &'a [u16],
    dark: &'a [u16],
    sign: i32,
}

impl Lines<'_> {
    fn read(&self, line: &[u16], slot: usize) -> i32 {
        line.get(slot).map_or(0, |&code| self.sign * i32::from(code))
    }

    fn level(&self, slot: usize) -> i32 {
        self.read(self.dark, slot)
    }

    fn response(&self, slot: usize) -> i32 {
        self.read(self.lit, slot) - self.level(slot)
    }

    /// How a dark pixel differs from its output's neighbouring one, on the side of the middle.
    fn ripple(&self, slot: usize) -> i32 {
        self.level(slot) - self.level(if slot < SLOTS / 2 { slot + 2 } else { slot - 2 })
    }
}

/// The mean of `value` over one output's share of `slots`.
fn mean(slots: &Range<usize>, parity: usize, value: impl Fn(usize) -> i32) -> i32 {
    let sum: i32 = slots.clone().filter(|slot| slot % 2 == parity).map(value).sum();
    sum / (NEIGHBOURS as i32 / 2)
}

/// The start of the run of `length` within `slots` that has the highest `score` in all.
fn best(slots: Range<usize>, length: usize, score: impl Fn(usize) -> i32) -> Option<usize> {
    let starts = slots.start..(slots.end + 1).saturating_sub(length);
    starts.max_by_key(|&start| (start..start + length).map(&score).sum::<i32>())
}
