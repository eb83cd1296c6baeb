//! From the likeliest readings to one axis, or to a refusal.

use std::ops::RangeInclusive;

use anyhow::{Context, Result, ensure};
use linescan_analysis::WavelengthAxis;

use super::belief::{Belief, Place};
use super::blends::Blend;
use super::search::Reading;
use super::spectrum::{Seen, Spectrum};

/// The least odds on the lamp against peaks that lie at random. Such peaks reach any odds at most
/// once in so many tries.
const LEAST_ODDS: f64 = 3000.0;
/// A match counts if the readings that make it hold this share of the likelihood.
const SURE_OF_MATCH: f64 = 0.9;
/// The axis is trusted where the readings that agree with it hold this share.
const SURE_OF_AXIS: f64 = 0.995;
pub(super) const FEWEST_LINES: usize = 4;
/// The axis is judged at so many steps between its outermost lines.
const STEPS: u32 = 64;

/// A lamp's spectrum, identified.
pub(crate) struct Identified {
    pub(crate) axis: WavelengthAxis,
    /// From left to right.
    pub(crate) matches: Vec<(Seen, Blend)>,
    /// How many peaks were looked at.
    pub(crate) peaks: usize,
    /// The pixels between which the axis is right to within `tolerance` pixels.
    pub(crate) trusted: RangeInclusive<f64>,
    pub(crate) tolerance: f64,
}

/// A pixel position at which the axis is judged.
type Step = (f64, Place);

/// The readings, each with its share of the likelihood.
struct Jury<'a>(Vec<(&'a Reading<'a>, f64)>);

/// `readings` must have the best first. Without a `degree`, the lines choose it.
pub(super) fn reach(
    spectrum: &Spectrum,
    readings: &[Reading],
    degree: Option<usize>,
) -> Result<Identified> {
    let best = readings.first().context("it has no peaks")?;
    let total: f64 = readings.iter().map(|reading| (reading.evidence - best.evidence).exp()).sum();
    ensure!(
        best.evidence + total.ln() >= LEAST_ODDS.ln(),
        "its {} peaks fit the lamp's lines little better than chance would",
        spectrum.peaks.len()
    );
    let share = |reading: &Reading| (reading.evidence - best.evidence).exp() / total;
    let jury = Jury(readings.iter().map(|reading| (reading, share(reading))).collect());

    let (mut belief, mut matches) = (best.guess, Vec::new());
    for (index, peak) in spectrum.peaks.iter().enumerate() {
        let place = Place::of(peak.pixel, spectrum.pixels);
        if let Some(blend) = best.blend_of(index).filter(|blend| jury.makes_match(index, blend)) {
            belief.learn(&place, blend.nm, best.scatter(peak, &place, blend));
            matches.push((*peak, blend.clone()));
        }
    }
    const AMBIGUOUS: &str = "its peaks fit the lamp's lines in more than one way";
    ensure!(matches.len() >= FEWEST_LINES, AMBIGUOUS);
    matches.sort_by(|a, b| a.0.pixel.total_cmp(&b.0.pixel));

    let (first, last) = (matches[0].0.pixel, matches[matches.len() - 1].0.pixel);
    let steps = (0..=STEPS).map(|step| first + (last - first) * f64::from(step) / f64::from(STEPS));
    let steps = Vec::from_iter(steps.map(|pixel| (pixel, Place::of(pixel, spectrum.pixels))));
    let degrees = degree.map_or(1..=(matches.len() - 2).min(5), |degree| degree..=degree);
    ensure!(
        *degrees.end() < matches.len(),
        "its {} lines are too few for that degree",
        matches.len()
    );
    let axis = simplest(&belief, &steps, degrees, spectrum.pixels)?;

    let lines_in = |run: &RangeInclusive<f64>| {
        let reach = (last - first) / f64::from(STEPS);
        let near = run.start() - reach..run.end() + reach;
        matches.iter().filter(|(peak, _)| near.contains(&peak.pixel)).count()
    };
    let spans = jury.trusted_spans(&axis, &steps, (spectrum.line_width / 2.0).max(1.0));
    let trusted = spans.into_iter().max_by_key(|(span, _)| lines_in(span));
    let trusted = trusted.filter(|(span, _)| lines_in(span) >= FEWEST_LINES - 1);
    let (trusted, tolerance) = trusted.context(match degree {
        Some(_) => "an axis of that degree does not follow its lines",
        None => "its lines do not fix the axis well enough",
    })?;
    Ok(Identified { axis, matches, peaks: spectrum.peaks.len(), trusted, tolerance })
}

impl Jury<'_> {
    fn makes_match(&self, peak: usize, blend: &Blend) -> bool {
        // Another make of the lamp may have the same line in a slightly different blend.
        let is_same =
            |other: &Blend| (other.nm - blend.nm).abs() <= 2.0 * (other.doubt + blend.doubt) + 1e-9;
        self.share(|reading| reading.blend_of(peak).is_some_and(is_same)) >= SURE_OF_MATCH
    }

    /// The spans in which the axis is right to within `tolerance` pixels, each with that. Where gaps
    /// between lines would cut it into several, up to twice the tolerance is allowed to keep it whole.
    fn trusted_spans(
        &self,
        axis: &WavelengthAxis,
        steps: &[Step],
        tolerance: f64,
    ) -> Vec<(RangeInclusive<f64>, f64)> {
        let fails = |(pixel, place): &Step, tolerance| {
            !self.bears_out(axis.at(*pixel as f32), place, tolerance)
        };
        let runs = steps.split(|step| fails(step, tolerance));
        let spans = Vec::from_iter(
            runs.filter_map(|run| Some((run.first()?.0..=run.last()?.0, tolerance))),
        );
        let [(left, _), .., (right, _)] = &spans[..] else { return spans };
        let whole = *left.start()..=*right.end();
        let holds =
            |&wider: &f64| !steps.iter().any(|step| whole.contains(&step.0) && fails(step, wider));
        match [1.5 * tolerance, 2.0 * tolerance].into_iter().find(holds) {
            Some(wider) => vec![(whole, wider)],
            None => spans,
        }
    }

    /// Whether the wavelength at a place is `nm`, to within `tolerance` pixels.
    fn bears_out(&self, nm: f64, place: &Place, tolerance: f64) -> bool {
        let agrees = |&Reading { axis, .. }: &Reading| {
            let furthest = (axis.nm(place) - nm).abs() + 2.0 * axis.variance(place).sqrt();
            furthest <= tolerance * axis.nm_per_pixel(place).abs()
        };
        self.share(agrees) >= SURE_OF_AXIS
    }

    fn share(&self, holds: impl Fn(&Reading) -> bool) -> f64 {
        self.0.iter().filter(|(reading, _)| holds(reading)).map(|(_, share)| share).sum()
    }
}

/// The polynomial of the lowest degree that stays within a standard deviation of the belief at each
/// step, or else of the highest. It must run one way over all the sensor's pixels.
fn simplest(
    belief: &Belief,
    steps: &[Step],
    degrees: RangeInclusive<usize>,
    pixels: usize,
) -> Result<WavelengthAxis> {
    let points =
        Vec::from_iter(steps.iter().map(|(pixel, place)| (*pixel as f32, belief.nm(place))));
    let follows = |axis: &&WavelengthAxis| {
        let variances = steps.iter().map(|(_, place)| belief.variance(place));
        axis.residuals(&points).zip(variances).all(|(off, variance)| off * off <= variance)
    };
    let fit = |degree| WavelengthAxis::fit(&points, degree).ok()?.across(pixels).ok();
    let sound = Vec::from_iter(degrees.filter_map(fit));
    let axis = sound.iter().find(follows).or(sound.last());
    axis.copied().context("the axis through its lines turns back on the sensor")
}
