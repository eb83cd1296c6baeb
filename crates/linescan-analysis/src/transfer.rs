//! Photon transfer after EMVA 1288.

use core::ops::RangeInclusive;
use core::time::Duration;

use num_traits::Float;

use crate::fit::{Polynomial, span};
use crate::statistics::{Statistics, check, number};
use crate::{Error, Signal};

/// Below this variance in codes², EMVA 1288 holds that quantisation hides the dark noise.
const LEAST_DARK_VARIANCE: f64 = 0.24;
const QUANTISATION_VARIANCE: f64 = 1.0 / 12.0;

/// The mean and the temporal variance of two lines taken alike.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Moments {
    mean: f64,
    variance: f64,
}

impl Moments {
    /// Measures a pair of lines, leaving out bad pixels. Taking their difference removes the fixed
    /// pattern. Give saturated lines as raw codes, since their variance shows where saturation is.
    ///
    /// # Errors
    ///
    /// If the lines differ in length, have a pixel marked saturated, or have under two good pixels.
    pub fn of_pair<T: Copy + Into<Signal>>(first: &[T], second: &[T]) -> Result<Self, Error> {
        check([first, second].into_iter())?;
        let pairs = first.iter().zip(second).filter_map(|(&a, &b)| number(a).zip(number(b)));
        let level: Statistics = pairs.clone().map(|(a, b)| a.midpoint(b)).collect();
        let difference: Statistics = pairs.map(|(a, b)| a - b).collect();
        Ok(Self { mean: level.mean, variance: difference.squares / difference.count / 2.0 })
    }

    /// The mean, in codes.
    pub const fn mean(&self) -> f64 {
        self.mean
    }

    /// The temporal variance of one pixel, in codes².
    pub const fn variance(&self) -> f64 {
        self.variance
    }
}

/// One light level of a photon transfer series.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Step {
    seconds: f64,
    photons: f64,
    bright: Moments,
    dark: Moments,
}

impl Step {
    /// An evenly lit pair and a dark pair of the same `exposure`, with the mean `photons` per pixel.
    ///
    /// Without a calibrated source, give any number in proportion to the light. Only the figures
    /// that mention photons then lose their meaning.
    pub const fn new(exposure: Duration, photons: f64, bright: Moments, dark: Moments) -> Self {
        Self { seconds: exposure.as_secs_f64(), photons, bright, dark }
    }

    fn signal(&self) -> f64 {
        self.bright.mean - self.dark.mean
    }
}

/// A sensor's gain, noise, capacity and linearity, by the photon transfer method of EMVA 1288.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct PhotonTransfer {
    /// K, in codes per electron.
    pub gain: f64,
    /// R, in codes per photon.
    pub responsivity: f64,
    /// Electrons per photon.
    pub quantum_efficiency: f64,
    /// The temporal noise at zero exposure, in codes rms.
    pub dark_noise_codes: f64,
    /// The same without quantisation, in electrons rms.
    pub dark_noise: f64,
    /// In electrons a second. `None` if all steps have one exposure.
    pub dark_current: Option<f64>,
    /// The photons at the step of greatest variance.
    pub saturation_photons: f64,
    /// The electrons at that step.
    pub saturation_capacity: f64,
    /// The signal-to-noise ratio at that step.
    pub max_snr: f64,
    /// The photons at which the signal equals the noise.
    pub threshold_photons: f64,
    /// The photons at saturation over those at the threshold.
    pub dynamic_range: f64,
    /// The least and the greatest [`deviation`](Self::deviation) over the linearity steps.
    pub linearity_error: (f64, f64),
    /// The index of the step of greatest variance.
    pub saturation_step: usize,
    /// The steps up to 70 % of saturation, which give the gain and the responsivity.
    pub gain_steps: RangeInclusive<usize>,
    /// The steps from 5 to 95 % of saturation, which give the linearity.
    pub linearity_steps: RangeInclusive<usize>,
    response: Polynomial,
}

impl PhotonTransfer {
    /// Evaluates a series that runs from dim to past saturation. The standard asks for 50 steps.
    ///
    /// # Errors
    ///
    /// [`Error::Calibration`] if the photons do not rise from step to step, the series stops short of
    /// saturation or has too few steps below it, or signal and variance do not rise with the light.
    pub fn fit(steps: &[Step]) -> Result<Self, Error> {
        if !steps.is_sorted_by(|a, b| 0.0 <= a.photons && a.photons < b.photons) {
            return Err(Error::Calibration("the photons must rise from step to step"));
        }
        let saturation_step = variance_peak(steps)
            .filter(|peak| peak + 1 < steps.len())
            .ok_or(Error::Calibration("the series must run from dim to past saturation"))?;
        let (top, unsaturated) = (steps[saturation_step], &steps[..=saturation_step]);
        let last_below =
            |part: f64| unsaturated.iter().rposition(|step| step.signal() <= part * top.signal());
        let first_lit = unsaturated.iter().position(|step| step.signal() >= 0.05 * top.signal());
        let (gain_steps, linearity_steps) = match (last_below(0.7), first_lit, last_below(0.95)) {
            (Some(gain @ 1..), Some(first), Some(last)) if first < last => (0..=gain, first..=last),
            _ => return Err(Error::Calibration("too few steps lie below saturation")),
        };

        let low = steps[gain_steps.clone()].iter();
        let gain =
            proportion(low.clone().map(|s| (s.signal(), s.bright.variance - s.dark.variance)));
        let responsivity = proportion(low.map(|step| (step.photons, step.signal())));
        if !(gain > 0.0 && responsivity > 0.0) {
            return Err(Error::Calibration("signal and variance must rise with the light"));
        }
        let linear = steps[linearity_steps.clone()].iter();
        let response =
            Polynomial::fit(linear.clone().map(|s| (s.photons, s.signal(), 1.0 / s.signal())), 1)?;

        let over_time = |of: fn(&Moments) -> f64| {
            Polynomial::line(steps.iter().map(|step| (step.seconds, of(&step.dark)))).ok()
        };
        let dark_variance = over_time(Moments::variance)
            .map_or(steps[0].dark.variance, |line| line.at(0.0))
            .max(LEAST_DARK_VARIANCE);
        let quantum_efficiency = responsivity / gain;
        let saturation_capacity = top.photons * quantum_efficiency;
        let threshold_photons = (Float::sqrt(dark_variance) / gain + 0.5) / quantum_efficiency;
        Ok(Self {
            gain,
            responsivity,
            quantum_efficiency,
            dark_noise_codes: Float::sqrt(dark_variance),
            dark_noise: Float::sqrt(dark_variance - QUANTISATION_VARIANCE) / gain,
            dark_current: over_time(Moments::mean).map(|line| line.powers()[1] / gain),
            saturation_photons: top.photons,
            saturation_capacity,
            max_snr: Float::sqrt(saturation_capacity),
            threshold_photons,
            dynamic_range: top.photons / threshold_photons,
            linearity_error: span(linear.map(|step| deviation(&response, step))),
            saturation_step,
            gain_steps,
            linearity_steps,
            response,
        })
    }

    /// How far a step's signal is above the fitted straight line, as a fraction of that line.
    pub fn deviation(&self, step: &Step) -> f64 {
        deviation(&self.response, step)
    }
}

fn deviation(response: &Polynomial, step: &Step) -> f64 {
    step.signal() / response.at(step.photons) - 1.0
}

/// The brightest step whose variance tops the two before it. Steps with under half the greatest
/// variance do not count: a full well leaves read noise, whose scatter has peaks of its own.
fn variance_peak(steps: &[Step]) -> Option<usize> {
    let (_, greatest) = span(steps.iter().map(|step| step.bright.variance));
    let peak = steps.windows(3).rposition(|three| {
        let [a, b, c] = [0, 1, 2].map(|index| three[index].bright.variance);
        c > a.max(b) && c >= greatest / 2.0
    });
    peak.map(|first| first + 2)
}

/// The slope of the least-squares line through the origin.
fn proportion(points: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (xy, xx) = points.fold((0.0, 0.0), |(xy, xx), (x, y)| (xy + x * y, xx + x * x));
    xy / xx
}
