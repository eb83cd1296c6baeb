//! The lowest ground on each side of a peak.

use crate::Signal;
use crate::profile::Profile;

/// A quiet line has peaks of only a few heights, and many of each.
const REMEMBERED: usize = 4;

/// Finds the bases of peaks, which must be given from left to right.
///
/// Peaks of one height between the same higher ground share a basin. It is remembered, or else each
/// of them would walk across all the others.
#[derive(Debug, Default)]
pub(super) struct Bases([Basin; REMEMBERED]);

/// A stretch in which nothing is higher than `height`, as seen from the latest peak in it.
#[derive(Clone, Copy, Debug, Default)]
struct Basin {
    height: f32,
    /// The first higher pixel to the right, or the line's length.
    end: usize,
    peak: usize,
    left_base: usize,
    right_base: usize,
}

impl Bases {
    /// The left and right base of the peak whose top is from `first` to `last`.
    pub(super) fn of<T: Copy + Into<Signal>>(
        &mut self,
        profile: &Profile<'_, T>,
        first: usize,
        last: usize,
    ) -> Option<(usize, usize)> {
        let height = profile.at(first);
        let holds_peak = |basin: &Basin| basin.height == height && first < basin.end;
        // Failing that, the basin which ends first is the cheapest to forget.
        let basin = self.0.iter_mut().min_by_key(|basin| (!holds_peak(basin), basin.end))?;
        let unbounded = f32::NEG_INFINITY;
        if holds_peak(basin) {
            let since = (basin.peak..first).rev().chain([basin.left_base]);
            basin.left_base = lowest(profile, since, unbounded)?;
            if basin.right_base <= last {
                let floor = profile.at(basin.right_base);
                basin.right_base = lowest(profile, last + 1..basin.end, floor)?;
            }
            basin.peak = first;
        } else {
            let is_higher = |&index: &usize| profile.at(index) > height;
            let start = (0..first).rfind(is_higher).map_or(0, |higher| higher + 1);
            let end = (last..profile.len()).find(is_higher).unwrap_or(profile.len());
            let left_base = lowest(profile, (start..first).rev(), unbounded)?;
            let right_base = lowest(profile, last + 1..end, unbounded)?;
            *basin = Basin { height, end, peak: first, left_base, right_base };
        }
        Some((basin.left_base, basin.right_base))
    }
}

/// The first of the lowest of `pixels`, none of which is below `floor`.
fn lowest<T: Copy + Into<Signal>>(
    profile: &Profile<'_, T>,
    pixels: impl Iterator<Item = usize>,
    floor: f32,
) -> Option<usize> {
    let (mut found, mut least) = (None, f32::INFINITY);
    for index in pixels {
        let height = profile.at(index);
        if height < least {
            (found, least) = (Some(index), height);
        }
        if height <= floor {
            break;
        }
    }
    found
}
