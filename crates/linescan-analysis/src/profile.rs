//! A line as a curve with a height at every pixel, marked or not.

use core::ops::RangeInclusive;

use crate::Signal;

/// Whether a result rests on pixels that could not be measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Quality {
    /// It does not.
    Good,
    /// A pixel is saturated, so heights are too low and positions are rough.
    Saturated,
    /// A pixel is bad, and the straight line between its neighbours stood in for it.
    Bridged,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Profile<'a, T> {
    line: &'a [T],
    saturation: Signal,
    /// Stands in for a pixel that is marked saturated: just above every number in the line.
    ceiling: f32,
}

impl<'a, T: Copy + Into<Signal>> Profile<'a, T> {
    pub(crate) fn new(line: &'a [T], saturation: Signal) -> Self {
        let highest = line.iter().filter_map(|&pixel| pixel.into().to_f32()).reduce(f32::max);
        Self { line, saturation, ceiling: highest.unwrap_or(0.0) + 1.0 }
    }

    pub(crate) fn len(&self) -> usize {
        self.line.len()
    }

    /// The height at a pixel. Beyond the line it is that of the last one.
    pub(crate) fn at(&self, index: usize) -> f32 {
        self.known(index).unwrap_or_else(|| {
            let known = |index| Some((index as f32, self.known(index)?));
            let before = (0..index.min(self.len())).rev().find_map(known);
            match (before, (index..self.len()).find_map(known)) {
                (Some((x0, y0)), Some((x1, y1))) => {
                    y0 + (y1 - y0) * (index as f32 - x0) / (x1 - x0)
                }
                (one, other) => one.or(other).map_or(0.0, |(_, height)| height),
            }
        })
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
