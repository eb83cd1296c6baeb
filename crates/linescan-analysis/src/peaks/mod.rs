//! Peaks, with their prominence, width and sub-pixel centre.

mod bases;

use core::iter;
use core::ops::RangeInclusive;

use self::bases::Bases;
use crate::profile::{Profile, Summit};
use crate::{Quality, Signal};

/// Finds peaks by prominence, with the definitions of SciPy's `find_peaks` and `peak_widths`.
///
/// A peak is a pixel, or a run of equal ones, with a lower pixel on each side. Its prominence is its
/// height above the higher of its two bases, the lowest points between it and higher ground.
///
/// Unlike SciPy, it never reports one peak twice. Tops of just the same height are one top if the
/// dip between them is less than the prominence asked for. If the dip is deeper, yet does not reach
/// halfway down, they share their flanks, and the first stands for both.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Peaks {
    prominence: f32,
    saturation: Signal,
}

impl Peaks {
    /// Looks for peaks with a prominence of at least so many codes. Ten times the noise rejects it.
    pub const fn new(prominence: f32) -> Self {
        Self { prominence, saturation: Signal::SATURATED }
    }

    /// Counts codes from `code` up as saturated, for raw lines, which carry no marks.
    #[must_use]
    pub fn saturation(self, code: u16) -> Self {
        Self { saturation: code.into(), ..self }
    }

    /// The peaks of a line, from left to right.
    pub fn find<T: Copy + Into<Signal>>(self, line: &[T]) -> impl Iterator<Item = Peak> {
        let profile = Profile::new(line, self.saturation);
        let least = self.prominence.max(f32::MIN_POSITIVE);
        let (mut bases, mut next) = (Bases::default(), 0);
        // A peak is prominent enough just if the line climbs that far to it, and drops that far after.
        iter::from_fn(move || {
            let climbed = profile.summit(next, -1.0, least).left_at?;
            let summit = profile.summit(climbed, 1.0, least);
            next = summit.left_at?;
            Some(Peak::at(&profile, summit, &mut bases))
        })
        .flatten()
    }
}

/// One peak. Positions are in pixels, and pixel `i` spans `i - 0.5` to `i + 0.5`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Peak {
    top: (usize, usize),
    bases: (usize, usize),
    flanks: (f32, f32),
    height: f32,
    prominence: f32,
    vertex: Option<f32>,
    quality: Quality,
}

impl Peak {
    fn at<T>(profile: &Profile<'_, T>, summit: Summit, bases: &mut Bases) -> Option<Self>
    where
        T: Copy + Into<Signal>,
    {
        let Summit { first, last, .. } = summit;
        let height = profile.at(first);
        let (left, right) = bases.of(profile, first, last)?;
        let prominence = height - profile.at(left).max(profile.at(right));
        let half = height - prominence / 2.0;
        let is_twin = |index| profile.at(index) == height;
        let rise = (left..first).rfind(|&index| profile.at(index) <= half || is_twin(index))?;
        if is_twin(rise) {
            return None;
        }
        let fall = (last + 1..=right).find(|&index| profile.at(index) <= half)?;
        let drops = [first - 1, first + 1].map(|side| height - profile.at(side));
        let offset = (drops[0] - drops[1]) / (2.0 * (drops[0] + drops[1]));
        Some(Self {
            top: (first, last),
            bases: (left, right),
            flanks: (profile.crossing(rise, half), profile.crossing(fall - 1, half)),
            height,
            prominence,
            vertex: (last - first < 2).then_some(first as f32 + offset),
            quality: profile.quality(rise..=fall),
        })
    }

    /// Midway between the [`flanks`](Self::flanks): the best centre for most lines, clipped or not.
    pub fn centre(&self) -> f32 {
        self.flanks.0.midpoint(self.flanks.1)
    }

    /// The [`centre`](Self::centre) on a scale that gives each pixel's centre, such as micrometres
    /// along a sensor with gaps between its dies.
    pub fn centre_on(&self, scale: impl Fn(usize) -> f32) -> f32 {
        let place = |flank: f32| {
            let (pixel, part) = (flank as usize, flank % 1.0);
            if part > 0.0 {
                scale(pixel) + part * (scale(pixel + 1) - scale(pixel))
            } else {
                scale(pixel)
            }
        };
        place(self.flanks.0).midpoint(place(self.flanks.1))
    }

    /// The vertex of the parabola through the three top pixels, unless the top is wider than two. It is
    /// noisier than [`centre`](Self::centre), but a neighbouring peak pulls it less.
    pub const fn vertex(&self) -> Option<f32> {
        self.vertex
    }

    /// The full width at half prominence.
    pub fn width(&self) -> f32 {
        self.flanks.1 - self.flanks.0
    }

    /// Where the line crosses half the prominence, on the left and on the right.
    pub const fn flanks(&self) -> (f32, f32) {
        self.flanks
    }

    /// The highest pixel, or the middle of a flat top, rounded down.
    pub const fn index(&self) -> usize {
        (self.top.0 + self.top.1) / 2
    }

    /// The pixels of the top: one, unless it is flat or tied.
    pub const fn top(&self) -> RangeInclusive<usize> {
        self.top.0..=self.top.1
    }

    /// The value at the top. If that is marked saturated, one more than the line's highest number.
    pub const fn height(&self) -> f32 {
        self.height
    }

    /// The height above the higher base.
    pub const fn prominence(&self) -> f32 {
        self.prominence
    }

    /// The lowest pixel on each side before higher ground or the end of the line.
    pub const fn bases(&self) -> (usize, usize) {
        self.bases
    }

    /// Whether a pixel from flank to flank is saturated or bad.
    pub const fn quality(&self) -> Quality {
        self.quality
    }
}

/// The centre of mass of what lies above `baseline` within `reach` pixels of pixel `index`.
///
/// `None` if nothing does, or if one of those pixels is marked.
///
/// ```
/// assert_eq!(linescan_analysis::centroid(&[10_u16, 40, 20, 9], 1, 2, 10.0), Some(1.25));
/// ```
pub fn centroid<T>(line: &[T], index: usize, reach: usize, baseline: f32) -> Option<f32>
where
    T: Copy + Into<Signal>,
{
    let window = index.saturating_sub(reach)..=index.saturating_add(reach);
    let (mut mass, mut moment) = (0.0, 0.0);
    for (at, &pixel) in window.clone().zip(line.get(*window.start()..)?) {
        let weight = (pixel.into().to_f32()? - baseline).max(0.0);
        mass += weight;
        moment += weight * (at as f32 - index as f32);
    }
    (mass > 0.0).then(|| index as f32 + moment / mass)
}
