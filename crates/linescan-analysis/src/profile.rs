//! A line as a curve with a height at every pixel, marked or not.

use core::cell::Cell;
use core::ops::RangeInclusive;

use crate::Signal;

/// Whether a result can be trusted, and if not, why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Quality {
    /// Nothing speaks against it.
    Good,
    /// A pixel is saturated, so heights are too low and positions are rough.
    Saturated,
    /// A pixel is bad, and the straight line between its neighbours stood in for it.
    Bridged,
    /// One pixel of an edge stands out from its neighbours, as under dust, and may have moved it.
    Speck,
    /// An edge is not one whole step: it runs off the line, or it is one step of a staircase.
    Indistinct,
}

/// The highest ground of a stretch of the line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Summit {
    /// The first pixel of the greatest height.
    pub(crate) first: usize,
    /// The last pixel of that height.
    pub(crate) last: usize,
    /// The pixel at which the line has dropped far enough from it, unless the line ends first.
    pub(crate) left_at: Option<usize>,
}

#[derive(Debug)]
pub(crate) struct Profile<'a, T> {
    line: &'a [T],
    saturation: Signal,
    /// Stands in for a pixel that is marked saturated: just above every number in the line.
    ceiling: f32,
    /// The run of bad pixels met last, from its first to the pixel after it. A walk along a long run
    /// would otherwise look for its ends at every step.
    bad_run: Cell<(usize, usize)>,
}

impl<'a, T: Copy + Into<Signal>> Profile<'a, T> {
    pub(crate) fn new(line: &'a [T], saturation: Signal) -> Self {
        let highest = line.iter().filter_map(|&pixel| pixel.into().to_f32()).reduce(f32::max);
        Self { line, saturation, ceiling: highest.unwrap_or(0.0) + 1.0, bad_run: Cell::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.line.len()
    }

    pub(crate) fn last(&self) -> usize {
        self.len().saturating_sub(1)
    }

    /// The height at a pixel. Beyond the line it is that of the last one.
    pub(crate) fn at(&self, index: usize) -> f32 {
        self.known(index).unwrap_or_else(|| self.bridged(index))
    }

    /// The middle one of a pixel's height and its neighbours', which no single pixel can move far.
    pub(crate) fn median_at(&self, index: usize) -> f32 {
        let (left, right) = (self.at(index.saturating_sub(1)), self.at(index + 1));
        self.at(index).max(left.min(right)).min(left.max(right))
    }

    fn bridged(&self, index: usize) -> f32 {
        let index = index.min(self.last());
        if let Some(height) = self.known(index) {
            return height;
        }
        let (mut start, mut end) = self.bad_run.get();
        if !(start..end).contains(&index) {
            let is_known = |&index: &usize| self.known(index).is_some();
            start = (0..index).rfind(is_known).map_or(0, |before| before + 1);
            end = (index..self.len()).find(is_known).unwrap_or(self.len());
            self.bad_run.set((start, end));
        }
        match (start.checked_sub(1).and_then(|before| self.known(before)), self.known(end)) {
            (Some(before), Some(after)) => {
                before + (after - before) * (index + 1 - start) as f32 / (end + 1 - start) as f32
            }
            (before, after) => before.or(after).unwrap_or(0.0),
        }
    }

    /// Follows `sign` times the line from `from` on, until it has dropped from its highest by `drop`.
    pub(crate) fn summit(&self, from: usize, sign: f32, drop: f32) -> Summit {
        let mut summit = Summit { first: from, last: from, left_at: None };
        let mut highest = f32::NEG_INFINITY;
        for index in from..self.len() {
            let height = sign * self.at(index);
            if height > highest {
                (summit.first, summit.last, highest) = (index, index, height);
            } else if height == highest {
                summit.last = index;
            } else if highest - height >= drop {
                summit.left_at = Some(index);
                break;
            }
        }
        summit
    }

    /// Where the straight line from pixel `index` to the next is at `height`.
    pub(crate) fn crossing(&self, index: usize, height: f32) -> f32 {
        let (here, next) = (self.at(index), self.at(index + 1));
        index as f32 + if here == next { 0.0 } else { (height - here) / (next - here) }
    }

    pub(crate) fn quality(&self, pixels: RangeInclusive<usize>) -> Quality {
        let mut pixels = pixels.filter_map(|index| self.signal(index));
        if pixels.clone().any(|pixel| pixel >= self.saturation) {
            Quality::Saturated
        } else if pixels.any(|pixel| pixel == Signal::BAD) {
            Quality::Bridged
        } else {
            Quality::Good
        }
    }

    fn signal(&self, index: usize) -> Option<Signal> {
        self.line.get(index).map(|&pixel| pixel.into())
    }

    fn known(&self, index: usize) -> Option<f32> {
        let pixel = self.signal(index)?;
        if pixel == Signal::SATURATED { Some(self.ceiling) } else { pixel.to_f32() }
    }
}
