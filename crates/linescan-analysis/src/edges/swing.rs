//! Finding the step within a swing of the line, and the levels beside it.

use crate::Signal;
use crate::profile::Profile;

/// The line from one extreme to the next. Under uneven light, much of that is not the step.
pub(super) struct Swing<'a, T> {
    pub(super) profile: &'a Profile<'a, T>,
    pub(super) from: usize,
    pub(super) to: usize,
    /// 1 if the line rises, and -1 if it falls.
    pub(super) sign: f32,
}

/// A step, placed to about a pixel.
pub(super) struct Step {
    /// The first pixel of the level before it.
    pub(super) first: usize,
    /// The last pixel before it is halfway.
    pub(super) middle: usize,
    /// The last pixel of the level after it.
    pub(super) last: usize,
    pub(super) levels: (f32, f32),
    /// How far from the middle the levels begin and end, if no other edge is in the way.
    pub(super) level_distances: (usize, usize),
    /// In codes a pixel, over the middle half of its height.
    pub(super) steepness: f32,
    /// Whether it levels off within the line, and the swing has no other step like it.
    pub(super) is_distinct: bool,
}

impl<'a, T: Copy + Into<Signal>> Swing<'a, T> {
    pub(super) fn step(&self, contrast: f32) -> Step {
        let whole = self.gain(self.from, self.to);
        let seed_gain = contrast.max(whole / 8.0).min(whole / 2.0);
        let seed = self.steepest(self.from, self.to, seed_gain);
        let (start, end) = seed.map_or((self.from, self.to), |seed| self.widened(seed));

        // Where it is a quarter, half and three quarters done says where it has ended.
        let (before, after) = (self.profile.median_at(start), self.profile.median_at(end));
        let place = |share: f32, near: usize| {
            let height = before + share * (after - before);
            self.crossing_near(near, height, Profile::median_at).unwrap_or(near)
        };
        let middle = place(0.5, start + (end - start) / 2);
        let softness = place(0.75, middle).abs_diff(place(0.25, middle));
        let (near, far) = (2 * softness + 1, 4 * softness + 4);
        // A swing ends at an extreme. If that is only noise on a level, the level goes on beyond it.
        let (earliest, latest) =
            (middle.saturating_sub(far), self.profile.last().min(middle + 1 + far));
        let is_level = |first: usize, last: usize, height: f32| {
            let band = (after - before).abs() / 8.0;
            (first..last + 1).all(|pixel| (self.profile.median_at(pixel) - height).abs() < band)
        };
        let from = if is_level(earliest, self.from, before) { earliest } else { self.from };
        let to = if is_level(self.to, latest, after) { latest } else { self.to };
        let within = |pixel: usize| pixel.max(from).min(to);
        let (first, last) = (within(middle.saturating_sub(far)), within(middle + 1 + far));
        let levels = (
            self.level(first, within(middle.saturating_sub(near)), middle),
            self.level(within(middle + 1 + near), last, middle),
        );

        let steepness = (levels.1 - levels.0).abs() / (2 * softness).max(2) as f32;
        let stretch = softness / 2 + 1;
        let is_moving = |from| self.gain(from, from + stretch) > steepness / 3.0 * stretch as f32;
        let runs_off = (first == 0 && is_moving(0))
            || (last + 1 == self.profile.len() && is_moving(last.saturating_sub(stretch)));
        let has_rival = |from, to| {
            let rival = self.steepest(from, to, seed_gain);
            seed.zip(rival).is_some_and(|((a, b), (c, d))| d - c <= 2 * (b - a))
        };
        let is_distinct = !(runs_off || has_rival(self.from, start) || has_rival(end, self.to));
        Step { first, middle, last, levels, level_distances: (near, far), steepness, is_distinct }
    }

    /// Whether the swing is gone once single pixels are left out.
    pub(super) fn rests_on_one_pixel(&self, contrast: f32) -> bool {
        self.gain(self.from, self.to) < contrast / 2.0
    }

    /// The pixel nearest to `near` after which `curve` crosses `height`.
    pub(super) fn crossing_near(
        &self,
        near: usize,
        height: f32,
        curve: fn(&Profile<'a, T>, usize) -> f32,
    ) -> Option<usize> {
        let is_below = |pixel| curve(self.profile, pixel) < height;
        let crossings =
            (self.from..self.to).filter(|&pixel| is_below(pixel) != is_below(pixel + 1));
        crossings.min_by_key(|pixel| pixel.abs_diff(near))
    }

    /// How far the line goes the swing's way between two pixels, with specks left out.
    fn gain(&self, from: usize, to: usize) -> f32 {
        self.sign * (self.profile.median_at(to) - self.profile.median_at(from))
    }

    /// The ends of the shortest stretch between two pixels in which the line gains `gain`.
    fn steepest(&self, from: usize, to: usize, gain: f32) -> Option<(usize, usize)> {
        let (mut start, mut best) = (from, None);
        for end in from + 1..=to {
            while start + 1 < end && self.gain(start + 1, end) >= gain {
                start += 1;
            }
            let gained = self.gain(start, end);
            let beats = |(a, b)| (end - start, -gained) < (b - a, -self.gain(a, b));
            if gained >= gain && best.is_none_or(beats) {
                best = Some((start, end));
            }
        }
        best
    }

    /// Widens a stretch while the line beside it is a quarter as steep, and then by a margin for the
    /// step's tails. Each try is as long as the stretch, so that noise does not end it early.
    fn widened(&self, (mut start, mut end): (usize, usize)) -> (usize, usize) {
        let around = |start: usize, end: usize, margin| {
            (start.saturating_sub(margin).max(self.from), (end + margin).min(self.to))
        };
        loop {
            let (earlier, later) = around(start, end, end - start);
            let least = self.gain(start, end).max(0.0) / 4.0;
            let wider = (
                if self.gain(earlier, start) > least { earlier } else { start },
                if self.gain(end, later) > least { later } else { end },
            );
            if wider == (start, end) {
                return around(start, end, (end - start) / 2 + 1);
            }
            (start, end) = wider;
        }
    }

    /// The level of the pixels from `first` to `last`, as it would be just after pixel `middle`.
    ///
    /// Continuing a slope magnifies noise, so the slope counts only as far as it stands out from the
    /// pixels' scatter about it, and not at all if they are few and far away.
    fn level(&self, first: usize, last: usize, middle: usize) -> f32 {
        /// A slope of fewer standard errors than this is taken for none.
        const SIGNIFICANT: f32 = 5.0;
        let count = (last - first + 1) as f32;
        let centre = (first + last) as f32 / 2.0;
        let mean = (first..last + 1).map(|pixel| self.profile.at(pixel)).sum::<f32>() / count;
        let (mut xx, mut xy, mut yy) = (0.0, 0.0, 0.0);
        for pixel in first..last + 1 {
            let (x, y) = (pixel as f32 - centre, self.profile.at(pixel) - mean);
            (xx, xy, yy) = (xx + x * x, xy + x * y, yy + y * y);
        }
        let reach = middle as f32 + 0.5 - centre;
        if count < 4.0 || 2.0 * count < reach.abs() || xy == 0.0 {
            return mean;
        }
        let slope = xy / xx;
        let scatter = (yy - slope * xy).max(0.0) / (count - 2.0);
        let trust = (1.0 - SIGNIFICANT * SIGNIFICANT * scatter / (slope * xy)).max(0.0);
        mean + trust * slope * reach
    }
}
