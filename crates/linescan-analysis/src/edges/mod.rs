//! Sub-pixel edges and the shadows between them.

mod speck;
mod swing;

use core::iter;

use self::swing::Swing;
use crate::profile::Profile;
use crate::{Quality, Signal};

/// Finds the edges between light and dark stretches of a line.
///
/// Rising and falling edges alternate. Each lies where the line is halfway between the levels just
/// beside it, so uneven lighting hardly moves it. Pixel response does: correct the line with a flat
/// first. An edge that cannot be placed with confidence says so in its [`quality`](Edge::quality).
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Edges {
    contrast: f32,
    saturation: Signal,
}

impl Edges {
    /// Looks for steps of at least `contrast` codes. Half the expected step is a good choice.
    pub const fn new(contrast: f32) -> Self {
        Self { contrast, saturation: Signal::SATURATED }
    }

    /// Counts codes from `code` up as saturated, for raw lines, which carry no marks.
    #[must_use]
    pub fn saturation(self, code: u16) -> Self {
        Self { saturation: code.into(), ..self }
    }

    /// The edges of a line, from left to right.
    pub fn find<T: Copy + Into<Signal>>(self, line: &[T]) -> impl Iterator<Item = Edge> {
        let profile = Profile::new(line, self.saturation);
        let contrast = self.contrast.max(f32::MIN_POSITIVE);
        // The first swing starts at whichever extreme the line first leaves by the contrast.
        let start = |sign: f32| {
            let summit = profile.summit(0, -sign, contrast);
            summit.left_at.map(|left_at| (left_at, summit.first, sign))
        };
        let earliest =
            start(1.0).into_iter().chain(start(-1.0)).min_by_key(|&(left_at, ..)| left_at);
        let mut next = earliest.map(|(_, from, sign)| (from, sign));
        iter::from_fn(move || {
            let (from, sign) = next?;
            let summit = profile.summit(from, sign, contrast);
            next = summit.left_at.map(|_| (summit.first, -sign));
            Some(Edge::in_swing(
                &Swing { profile: &profile, from, to: summit.first, sign },
                contrast,
            ))
        })
    }

    /// The dark stretches that have an edge on both sides, from left to right.
    pub fn shadows<T: Copy + Into<Signal>>(self, line: &[T]) -> impl Iterator<Item = Shadow> {
        let mut edges = self.find(line).skip_while(Edge::is_rising);
        iter::from_fn(move || Some(Shadow { start: edges.next()?, end: edges.next()? }))
    }
}

/// One edge. Pixel `i` spans `i - 0.5` to `i + 0.5`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Edge {
    /// The last pixel before the crossing.
    index: usize,
    /// That pixel and the next, and the pair outside them if the line has both, less the half level.
    inner: [f32; 2],
    outer: Option<[f32; 2]>,
    levels: (f32, f32),
    rising: bool,
    quality: Quality,
}

impl Edge {
    fn in_swing<T: Copy + Into<Signal>>(swing: &Swing<'_, T>, contrast: f32) -> Self {
        let (profile, step) = (swing.profile, swing.step(contrast));
        let half = step.levels.0.midpoint(step.levels.1);
        let index = swing.crossing_near(step.middle, half, Profile::at).unwrap_or(step.middle);
        let pair = |left, right| [profile.at(left) - half, profile.at(right) - half];
        let quality = match profile.quality(step.first..=step.last) {
            Quality::Good if swing.rests_on_one_pixel(contrast) => Quality::Speck,
            Quality::Good if speck::spoils(profile, &step, contrast) => Quality::Speck,
            Quality::Good if !step.is_distinct => Quality::Indistinct,
            quality => quality,
        };
        Self {
            index,
            inner: pair(index, index + 1),
            outer: (index > 0 && index + 2 < profile.len()).then(|| pair(index - 1, index + 2)),
            levels: step.levels,
            rising: swing.sign > 0.0,
            quality,
        }
    }

    /// Where the edge is, in pixels.
    pub fn position(&self) -> f32 {
        self.position_on(|pixel| pixel as f32)
    }

    /// Where the edge is on a scale that gives each pixel's centre, such as micrometres along a
    /// sensor with gaps between its dies.
    pub fn position_on(&self, scale: impl Fn(usize) -> f32) -> f32 {
        let origin = scale(self.index);
        let pitch = scale(self.index + 1) - origin;
        let [y0, y1] = self.inner;
        // Newton's form of the cubic through the four pixels, with the inner two at 0 and 1.
        let (x2, bend, twist) = self.outer.map_or((0.0, 0.0, 0.0), |[y2, y3]| {
            let [x2, x3] = [self.index - 1, self.index + 2].map(|at| (scale(at) - origin) / pitch);
            let bend = |x: f32, y: f32| ((y - y0) / x - (y1 - y0)) / (x - 1.0);
            (x2, bend(x2, y2), (bend(x3, y3) - bend(x2, y2)) / (x3 - x2))
        });
        let cubic = |x: f32| y0 + x * (y1 - y0 + (x - 1.0) * (bend + (x - x2) * twist));
        let (mut x, mut step) = (0.5, 0.25);
        for _ in 0..20 {
            x += if (cubic(x) < 0.0) == (y0 < 0.0) { step } else { -step };
            step /= 2.0;
        }
        origin + x * pitch
    }

    /// Whether the line goes from dark to light.
    pub fn is_rising(&self) -> bool {
        self.rising
    }

    /// The levels before and after the edge. One that slopes is continued up to the edge.
    pub const fn levels(&self) -> (f32, f32) {
        self.levels
    }

    /// Whether a pixel of the edge or of its levels is saturated, bad or a speck, or the edge is not
    /// one whole step.
    pub const fn quality(&self) -> Quality {
        self.quality
    }
}

/// A dark stretch between a falling edge and a rising one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Shadow {
    start: Edge,
    end: Edge,
}

impl Shadow {
    /// The falling edge and the rising one.
    pub const fn edges(&self) -> (Edge, Edge) {
        (self.start, self.end)
    }

    /// The width in pixels.
    pub fn width(&self) -> f32 {
        self.end.position() - self.start.position()
    }

    /// The width on a scale, as for [`Edge::position_on`].
    pub fn width_on(&self, scale: impl Fn(usize) -> f32) -> f32 {
        self.end.position_on(&scale) - self.start.position_on(&scale)
    }

    /// That of the first edge with a saturated or bad pixel, or else of the first which is not good.
    pub fn quality(&self) -> Quality {
        match (self.start.quality, self.end.quality) {
            (start @ (Quality::Saturated | Quality::Bridged), _) => start,
            (Quality::Good, end) | (_, end @ (Quality::Saturated | Quality::Bridged)) => end,
            (start, _) => start,
        }
    }
}
