//! The peaks of a lamp's spectrum, and how well each is placed.

use linescan_analysis::{Peak, Peaks, Quality, Signal};

/// Fainter peaks than the brightest so many add little, and tables leave most of them out.
pub(super) const MOST_PEAKS: usize = 40;
/// A peak must stand out by so many standard deviations of the noise.
const ABOVE_NOISE: f64 = 8.0;

/// A peak of the spectrum.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seen {
    pub(crate) pixel: f64,
    pub(crate) is_saturated: bool,
    /// The standard deviation of `pixel`.
    pub(super) doubt: f64,
    width: f64,
    rise: f64,
}

pub(super) struct Spectrum {
    pub(super) pixels: usize,
    /// The brightest first.
    pub(super) peaks: Vec<Seen>,
    /// The width of a single line at half its height, in pixels.
    pub(super) line_width: f64,
}

impl Spectrum {
    pub(super) fn of(line: &[Signal]) -> Self {
        let values = Vec::from_iter(line.iter().filter_map(|pixel| pixel.to_f32()).map(f64::from));
        let (noise, floor) = (noise(&values), quantile(values.clone(), 0.05));
        let least = (ABOVE_NOISE * noise).max((quantile(values, 1.0) - floor) / 2000.0);
        // Noise grows with the light, and would otherwise split the tops of wide lines.
        let stands_out =
            |peak: &Peak| f64::from(peak.prominence()) > (f64::from(peak.height()) - floor) / 12.0;
        let found = Vec::from_iter(Peaks::new(least as f32).find(line).filter(stands_out));

        let valley = |pair: &[Peak]| {
            let between = *pair[0].top().end()..*pair[1].top().start();
            between.filter(|&pixel| line[pixel] != Signal::BAD).min_by_key(|&pixel| line[pixel])
        };
        let valleys = found.windows(2).filter_map(valley);
        let bounds =
            Vec::from_iter([0].into_iter().chain(valleys).chain([line.len().saturating_sub(1)]));
        let mut peaks = Vec::from_iter(
            bounds.windows(2).filter_map(|ends| measure(line, ends[0], ends[1], noise)),
        );
        // Of two clipped peaks, the wider is the brighter.
        let rank = |peak: &Seen| {
            (peak.is_saturated, if peak.is_saturated { peak.width } else { peak.rise })
        };
        peaks.sort_by(|a, b| rank(b).partial_cmp(&rank(a)).unwrap_or(std::cmp::Ordering::Equal));
        peaks.truncate(MOST_PEAKS);

        let line_width = line_width(&peaks);
        for peak in &mut peaks {
            // Pixels are coarse, and no line is quite symmetrical.
            let lopsided = peak.width.max(line_width) * if peak.is_saturated { 0.08 } else { 0.03 };
            peak.doubt = peak.doubt.hypot(lopsided).hypot(0.08);
        }
        Self { pixels: line.len(), peaks, line_width }
    }
}

/// The peak between two valleys. Measuring it above those keeps its neighbours out of its centre.
fn measure(line: &[Signal], first: usize, last: usize, noise: f64) -> Option<Seen> {
    let peaks = Peaks::new((ABOVE_NOISE * noise / 2.0) as f32).find(line.get(first..=last)?);
    let peak = peaks.max_by(|a, b| a.prominence().total_cmp(&b.prominence()))?;
    let (width, rise) = (f64::from(peak.width()), f64::from(peak.prominence()));
    let bridged = if peak.quality() == Quality::Bridged { 0.5 } else { 0.0 };
    Some(Seen {
        pixel: first as f64 + f64::from(peak.centre()),
        is_saturated: peak.quality() == Quality::Saturated,
        doubt: (0.6 * width * noise / rise).hypot(bridged),
        width,
        rise,
    })
}

/// Blends and bands are wider than a line and hot pixels are narrower, so this is a little below
/// the middle one of the bright peaks.
fn line_width(peaks: &[Seen]) -> f64 {
    let is_clear = |peak: &&Seen| !peak.is_saturated;
    let clear = Vec::from_iter(peaks.iter().filter(is_clear).take(12).map(|peak| peak.width));
    let widths =
        if clear.len() >= 3 { clear } else { peaks.iter().map(|peak| peak.width).collect() };
    quantile(widths, 0.4).max(1.0)
}

/// The standard deviation of the quiet pixels, from the smaller bends of the line.
fn noise(values: &[f64]) -> f64 {
    /// Three tenths of the bends of normal noise are under this many deviations.
    const BEND: f64 = 0.944;
    let bends = values.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).abs());
    quantile(bends.collect(), 0.3) / BEND
}

/// The value that has `share` of the others below it, or zero if there are none.
fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    let at = (values.len().saturating_sub(1) as f64 * share).round() as usize;
    values.get(at).copied().unwrap_or(0.0)
}
