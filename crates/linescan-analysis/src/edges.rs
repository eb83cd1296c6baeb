//! Sub-pixel edges and the shadows between them.

use core::iter;

use crate::profile::Profile;
use crate::{Quality, Signal};

/// Finds the edges between light and dark stretches of a line.
///
/// Rising and falling edges alternate, so a staircase is one edge. Each lies where the line is
/// halfway between the levels just beside it, so uneven lighting hardly moves it. Pixel
/// response does: correct the line with a flat first.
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
        let starts = [1.0, -1.0].map(|sign| (extreme(&profile, 0, -sign, contrast), sign));
        let [rising, falling] = starts.map(|((from, left), sign)| (left, from, sign));
        let (_, from, sign) = if rising.0 <= falling.0 { rising } else { falling };
        let mut next = (rising.0.min(falling.0) < line.len()).then_some((from, sign));
        iter::from_fn(move || {
            let (from, sign) = next?;
            let (to, left) = extreme(&profile, from, sign, contrast);
            next = (left < line.len()).then_some((to, -sign));
            Some(Edge::between(&profile, from, to))
        })
        .flatten()
    }

    /// The dark stretches that have an edge on both sides, from left to right.
    pub fn shadows<T: Copy + Into<Signal>>(self, line: &[T]) -> impl Iterator<Item = Shadow> {
        let mut edges = self.find(line).skip_while(Edge::is_rising);
        iter::from_fn(move || Some(Shadow { start: edges.next()?, end: edges.next()? }))
    }
}

/// The highest point of `sign` times the line from `from` on, and the pixel at which the line has
/// dropped from it by `contrast`, or else the line's length.
fn extreme<T>(profile: &Profile<'_, T>, from: usize, sign: f32, contrast: f32) -> (usize, usize)
where
    T: Copy + Into<Signal>,
{
    let (mut best, mut highest) = (from, f32::NEG_INFINITY);
    for index in from..profile.len() {
        let height = sign * profile.at(index);
        if height > highest {
            (best, highest) = (index, height);
        } else if highest - height >= contrast {
            return (best, index);
        }
    }
    (best, profile.len())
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
    quality: Quality,
}

impl Edge {
    /// The edge between two extremes of the line.
    fn between<T: Copy + Into<Signal>>(
        profile: &Profile<'_, T>,
        from: usize,
        to: usize,
    ) -> Option<Self> {
        let crossings = |height: f32| {
            (from..to).filter(move |&at| (profile.at(at) < height) != (profile.at(at + 1) < height))
        };
        let nearest = |height, pixel: usize| crossings(height).min_by_key(|at| at.abs_diff(pixel));
        let part = |part: f32| profile.at(from) + part * (profile.at(to) - profile.at(from));
        let mean = |first: usize, last: usize| {
            let (first, last) = (first.clamp(from, to), last.clamp(from, to));
            (first..=last).map(|at| profile.at(at)).sum::<f32>() / (last - first + 1) as f32
        };

        // The extremes give the edge's place and softness roughly, and those say where it has ended.
        let rough = crossings(part(0.5)).nth(crossings(part(0.5)).count() / 2)?;
        let softness = nearest(part(0.75), rough)?.abs_diff(nearest(part(0.25), rough)?);
        let (near, far) = (2 * softness + 1, 4 * softness + 4);
        let (first, last) = (rough.saturating_sub(far).max(from), (rough + 1 + far).min(to));
        let levels = (mean(first, rough.saturating_sub(near)), mean(rough + 1 + near, last));

        let half = levels.0.midpoint(levels.1);
        let index = nearest(half, rough).unwrap_or(rough);
        let pair = |left, right| [profile.at(left) - half, profile.at(right) - half];
        Some(Self {
            index,
            inner: pair(index, index + 1),
            outer: (index > 0 && index + 2 < profile.len()).then(|| pair(index - 1, index + 2)),
            levels,
            quality: profile.quality(first..=last),
        })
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
        self.levels.1 > self.levels.0
    }

    /// The levels before and after the edge.
    pub const fn levels(&self) -> (f32, f32) {
        self.levels
    }

    /// Whether a pixel of the edge or of its levels is saturated or bad.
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

    /// That of the first edge which is not good.
    pub fn quality(&self) -> Quality {
        if self.start.quality == Quality::Good { self.end.quality } else { self.start.quality }
    }
}
