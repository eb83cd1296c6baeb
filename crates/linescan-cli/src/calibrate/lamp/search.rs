//! Weighing the ways in which a spectrum's peaks could be a lamp's lines.
//!
//! The peaks are taken from the brightest down. Each is either foreign, or one of the lines that a
//! reading has not used yet, the brighter ones more likely. A match is as likely as the reading's
//! axis says that the line should be there, and it then narrows that axis. Only the likeliest
//! readings are kept from one peak to the next.

use std::f64::consts::TAU;

use super::belief::{Belief, Place};
use super::blends::Blend;
use super::spectrum::{MOST_PEAKS, Seen, Spectrum};

const MOST_READINGS: usize = 4000;
/// A reading is dropped once the natural logarithm of its odds against the best is below minus this.
const FURTHEST_BEHIND: f64 = 18.0;
/// No line is tried that is more standard deviations than this from where it should be.
const FURTHEST_OFF: f64 = 4.5;
/// The weight of a foreign peak, as a share of that of all the lines on the sensor. It doubles after
/// each foreign peak and halves after each match, since faint peaks are foreign in long runs.
const FOREIGN: f64 = 0.08;
/// Factors on the doubt of each peak, and how likely each is: some optics are worse than they look.
const ROUGHNESSES: [(f64, f64); 2] = [(1.0, 0.95), (3.0, 0.05)];

/// One way of reading the peaks so far.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading<'a> {
    /// The natural logarithm of its odds against peaks that lie at random.
    pub(super) evidence: f64,
    pub(super) axis: Belief,
    /// The axis before any peak was matched.
    pub(super) guess: Belief,
    blends: &'a [Blend],
    /// For each peak, the index of its blend.
    matches: [Option<u8>; MOST_PEAKS],
    roughness: f64,
    foreign: f64,
}

/// A way for a reading to go on.
struct Choice {
    reading: usize,
    blend: Option<usize>,
    evidence: f64,
}

/// The likeliest readings of the spectrum, best first. `makes` are the lamp's possible tables, and
/// `range` is the guess at the wavelengths of the sensor's two ends, in either order.
pub(super) fn readings<'a>(
    spectrum: &Spectrum,
    makes: &'a [Vec<Blend>],
    range: (f64, f64),
) -> Vec<Reading<'a>> {
    let mut readings = beginnings(makes, range);
    let ends = [0, spectrum.pixels - 1].map(|end| Place::of(end as f64, spectrum.pixels));
    for (index, peak) in spectrum.peaks.iter().enumerate() {
        let (place, chance) = (Place::of(peak.pixel, spectrum.pixels), chance(spectrum, index));
        let mut choices = Vec::new();
        for (at, reading) in readings.iter().enumerate() {
            reading.weigh(peak, &place, &ends, chance, |blend, odds| {
                choices.push(Choice { reading: at, blend, evidence: reading.evidence + odds.ln() });
            });
        }
        keep_best(&mut choices);
        readings = Vec::from_iter(choices.iter().map(|choice| {
            let mut reading = Reading { evidence: choice.evidence, ..readings[choice.reading] };
            reading.take(index, peak, &place, choice.blend);
            reading
        }));
    }
    readings.sort_by(|a, b| b.evidence.total_cmp(&a.evidence));
    readings
}

fn beginnings(makes: &[Vec<Blend>], (low, high): (f64, f64)) -> Vec<Reading<'_>> {
    let mut readings = Vec::new();
    for blends in makes {
        for guess in [Belief::guessed(low, high), Belief::guessed(high, low)] {
            readings.extend(ROUGHNESSES.map(|(roughness, likelihood)| Reading {
                evidence: (likelihood / 2.0 / makes.len() as f64).ln(),
                axis: guess,
                guess,
                blends,
                matches: [None; MOST_PEAKS],
                roughness,
                foreign: FOREIGN,
            }));
        }
    }
    readings
}

fn keep_best(choices: &mut Vec<Choice>) {
    let best = choices.iter().map(|choice| choice.evidence).fold(f64::MIN, f64::max);
    choices.retain(|choice| choice.evidence >= best - FURTHEST_BEHIND);
    if choices.len() > MOST_READINGS {
        choices.select_nth_unstable_by(MOST_READINGS, |a, b| b.evidence.total_cmp(&a.evidence));
        choices.truncate(MOST_READINGS);
    }
}

/// How likely a peak is to be in its pixel by chance. Half of that goes by where the other peaks
/// are, or else any crowd of peaks would seem to fit any crowd of lines.
fn chance(spectrum: &Spectrum, index: usize) -> f64 {
    let (pixels, peak) = (spectrum.pixels as f64, &spectrum.peaks[index]);
    let others = spectrum.peaks.iter().take(index);
    let crowd: f64 =
        others.map(|other| normal(other.pixel - peak.pixel, (pixels / 16.0).powi(2))).sum();
    let even = 1.0 / pixels;
    even.midpoint((crowd + even) / (index + 1) as f64)
}

fn normal(off: f64, variance: f64) -> f64 {
    (-off * off / (2.0 * variance)).exp() / (TAU * variance).sqrt()
}

impl<'a> Reading<'a> {
    /// The blend that a peak is taken for, by the peak's index.
    pub(super) fn blend_of(&self, peak: usize) -> Option<&'a Blend> {
        self.matches[peak].map(|blend| &self.blends[usize::from(blend)])
    }

    /// The variance in wavelength between a peak and its blend, were the axis known.
    pub(super) fn scatter(&self, peak: &Seen, place: &Place, blend: &Blend) -> f64 {
        (self.roughness * peak.doubt * self.axis.nm_per_pixel(place)).powi(2) + blend.doubt.powi(2)
    }

    /// Offers each blend that the next peak could be, and none, with its odds against `chance`.
    fn weigh(
        &self,
        peak: &Seen,
        place: &Place,
        ends: &[Place; 2],
        chance: f64,
        mut offer: impl FnMut(Option<usize>, f64),
    ) {
        let weight_in_view = self.weight_in_view(ends);
        let all: f64 = self.blends.iter().map(&weight_in_view).sum();
        let used: f64 =
            (0..MOST_PEAKS).filter_map(|peak| self.blend_of(peak)).map(&weight_in_view).sum();
        let foreign = self.foreign * all.max(1.0);
        let total = foreign + (all - used).max(0.0);
        offer(None, foreign / total);

        let slope = self.axis.nm_per_pixel(place);
        if slope * self.guess.nm_per_pixel(place) <= 0.0 {
            return;
        }
        let (expected, spread) = (self.axis.nm(place), self.axis.variance(place));
        let own = (self.roughness * peak.doubt * slope).powi(2);
        for (index, blend) in self.blends.iter().enumerate() {
            let (off, variance) = (blend.nm - expected, spread + own + blend.doubt * blend.doubt);
            let is_near = off * off < FURTHEST_OFF * FURTHEST_OFF * variance;
            if is_near && !self.matches.contains(&Some(index as u8)) {
                offer(
                    Some(index),
                    blend.weight / total * normal(off, variance) * slope.abs() / chance,
                );
            }
        }
    }

    /// A blend's weight, times roughly how likely it is to fall on the sensor.
    fn weight_in_view(&self, ends: &[Place; 2]) -> impl Fn(&Blend) -> f64 {
        let [one, other] =
            ends.map(|end| (self.axis.nm(&end), 3.5 * self.axis.variance(&end).sqrt()));
        let ((low, low_blur), (high, high_blur)) =
            if one.0 < other.0 { (one, other) } else { (other, one) };
        move |blend| {
            let inside = ((blend.nm - low) / low_blur).min((high - blend.nm) / high_blur);
            blend.weight * (0.5 + inside).clamp(0.0, 1.0)
        }
    }

    fn take(&mut self, index: usize, peak: &Seen, place: &Place, blend: Option<usize>) {
        self.matches[index] = blend.map(|blend| blend as u8);
        match self.blend_of(index) {
            Some(blend) => {
                self.axis.learn(place, blend.nm, self.scatter(peak, place, blend));
                self.foreign = (self.foreign / 2.0).max(FOREIGN);
            }
            None => self.foreign *= 2.0,
        }
    }
}
