//! The peaks and edges of a line in any unit.

use linescan_analysis::{Edges, Peaks, Quality};
use linescan_core::pipeline::Signal;

use super::options::Options;
use crate::line::Line;
use crate::output::curve::Mark;
use crate::quantity::widened;
use crate::spectrum::{Quantity, Spectrum};

/// The least heights, as shares of the line's range. That of an edge lets one count where a lens
/// dims the ends of the line.
const PEAK_SHARE: f64 = 0.05;
const EDGE_SHARE: f64 = 0.15;
/// A slope must span this share to count as an edge.
const SLOPE_SHARE: f64 = 0.5;

pub(super) struct Peak {
    pub(super) pixel: f64,
    pub(super) flanks: (f64, f64),
    pub(super) height: f64,
    pub(super) prominence: f64,
    pub(super) quality: Quality,
}

pub(super) struct Edge {
    pub(super) pixel: f64,
    pub(super) rising: bool,
    pub(super) levels: (f64, f64),
    pub(super) quality: Quality,
}

/// All of one kind that reach the least height.
pub(super) struct Found<T> {
    pub(super) least: f64,
    pub(super) items: Vec<T>,
}

/// What the options ask to be found in a line.
#[derive(Default)]
pub(crate) struct Features {
    pub(super) peaks: Option<Found<Peak>>,
    pub(super) edges: Option<Found<Edge>>,
}

impl Features {
    pub(crate) fn find(spectrum: &Spectrum, options: &Options) -> Self {
        let threshold = Threshold::of(spectrum);
        let least = |share| options.threshold.unwrap_or(threshold.at(share));
        let line = &spectrum.line;
        let slope = least(SLOPE_SHARE);
        Self {
            peaks: (options.peaks || options.json).then(|| peaks(line, least(PEAK_SHARE))),
            edges: (options.edges || options.json).then(|| edges(line, least(EDGE_SHARE), slope)),
        }
    }

    /// The points to mark on a plot, highest first.
    pub(crate) fn marks(&self, options: &Options) -> Vec<Mark> {
        let peaks = self.peaks.iter().filter(|_| options.peaks).flat_map(|found| &found.items);
        let edges = self.edges.iter().filter(|_| options.edges).flat_map(|found| &found.items);
        let peaks = peaks.map(|peak| Mark { pixel: peak.pixel, value: peak.height });
        let edges = edges
            .map(|edge| Mark { pixel: edge.pixel, value: edge.levels.0.midpoint(edge.levels.1) });
        let mut marks = Vec::from_iter(peaks.chain(edges));
        marks.sort_by(|a, b| b.value.total_cmp(&a.value));
        marks
    }
}

fn peaks(line: &Line, least: f64) -> Found<Peak> {
    let codes = Codes::of(line, least);
    let finder = Peaks::new(codes.code(least)).saturation(codes.saturation);
    let items = finder.find(&codes.signals).map(|peak| Peak {
        pixel: codes.pixel(peak.centre()),
        flanks: (codes.pixel(peak.flanks().0), codes.pixel(peak.flanks().1)),
        height: line.pixels[peak.index()].number().unwrap_or(codes.value(peak.height())),
        prominence: codes.value(peak.prominence()),
        quality: peak.quality(),
    });
    Found { least, items: items.collect() }
}

fn edges(line: &Line, least: f64, least_slope: f64) -> Found<Edge> {
    let codes = Codes::of(line, least);
    let finder = Edges::new(codes.code(least)).saturation(codes.saturation);
    let pixels = line.pixels.len();
    let judged = |edge: linescan_analysis::Edge| {
        let levels = (codes.value(edge.levels().0), codes.value(edge.levels().1));
        let step = (levels.1 - levels.0).abs();
        let is_steep = |reach: usize| codes.rise_across(edge.position(), reach.max(3)) > step / 2.0;
        let quality = match edge.quality() {
            // The slope of a lens's shading, over a quarter of the line or more.
            Quality::Good if !is_steep(pixels / 16) => Quality::Indistinct,
            quality => quality,
        };
        let counts = match quality {
            _ if step >= least_slope => true,
            _ if !is_steep(pixels / 50) => false,
            Quality::Indistinct | Quality::Speck => step >= least,
            // Two stray pixels may swing far enough, but leave the levels on either side alike.
            _ => step > least / 2.0,
        };
        let pixel = codes.pixel(edge.position());
        counts.then_some(Edge { pixel, rising: edge.is_rising(), levels, quality })
    };
    Found { least, items: finder.find(&codes.signals).filter_map(judged).collect() }
}

/// A line scaled to the codes that the finders take, with every saturated pixel at their top.
struct Codes {
    signals: Vec<Signal>,
    saturation: u16,
    /// A power of two, which changes no digit.
    scale: f64,
    first: usize,
}

impl Codes {
    const MOST: f64 = 65_000.0;

    fn of(line: &Line, least: f64) -> Self {
        let (low, mut high) = extremes(line);
        if line.pixels.iter().any(|pixel| pixel.value == f64::INFINITY) {
            // All that was lit may be saturated, and must still stand out.
            high = high.max(low + 2.0 * least);
        }
        let scale = (Self::MOST / high.max(-low).max(1e-200)).log2().floor().exp2();
        let saturation = (high * scale).floor() as u16 + 1;
        let signal = |value: f64| match value {
            f64::INFINITY => saturation.into(),
            _ => Signal::from_f32((value * scale) as f32),
        };
        let signals = line.marked().map(signal).collect();
        let is_saturated = line.pixels.iter().any(|pixel| pixel.saturated);
        let saturation = if is_saturated { saturation } else { u16::MAX };
        Self { signals, saturation, scale, first: line.first }
    }

    fn code(&self, value: f64) -> f32 {
        (value * self.scale) as f32
    }

    fn value(&self, code: f32) -> f64 {
        widened((f64::from(code) / self.scale) as f32)
    }

    /// How far the line moves within `reach` pixels of a position.
    fn rise_across(&self, position: f32, reach: usize) -> f64 {
        let at = position.round() as usize;
        let near = self.signals.iter().take(at + reach + 1).skip(at.saturating_sub(reach));
        let codes = || near.clone().filter_map(|signal| signal.to_f32());
        f64::from(codes().fold(f32::MIN, f32::max) - codes().fold(f32::MAX, f32::min)) / self.scale
    }

    fn pixel(&self, position: f32) -> f64 {
        ((self.first as f64 + f64::from(position)) * 1e4).round() / 1e4
    }
}

fn extremes(line: &Line) -> (f64, f64) {
    let numbers = || line.pixels.iter().filter_map(|pixel| pixel.number());
    (numbers().reduce(f64::min).unwrap_or(0.0), numbers().reduce(f64::max).unwrap_or(0.0))
}

/// The least step that counts, from the line itself.
struct Threshold {
    range: f64,
    /// What noise and rounding cannot reach.
    floor: f64,
}

impl Threshold {
    fn of(spectrum: &Spectrum) -> Self {
        let line = &spectrum.line;
        let values = Vec::from_iter(line.pixels.iter().filter_map(|pixel| pixel.number()));
        let mut steps = Vec::from_iter(values.windows(2).map(|pair| (pair[1] - pair[0]).abs()));
        steps.sort_by(f64::total_cmp);
        // The median step from pixel to pixel is about the noise, but on a short line crowded with
        // features it is signal.
        let at = if line.pixels.len() < 512 { steps.len() / 4 } else { steps.len() / 2 };
        let noise = steps.get(at).copied().unwrap_or(0.0);

        let (low, high) = extremes(line);
        let in_codes = match spectrum.quantity {
            Quantity::Unknown => values.iter().all(|value| value.fract() == 0.0),
            other => other == Quantity::Codes,
        };
        let rounding = if in_codes { 4.0 } else { 1e-5 * high.max(-low).max(1e-25) };
        Self { range: high - low, floor: (10.0 * noise).max(rounding) }
    }

    fn at(&self, share: f64) -> f64 {
        (share * self.range).max(self.floor)
    }
}
