//! The chip's analog figures.

use super::Gain;
use super::layout::PIXELS;
use crate::{Array, Physics};

/// How much deeper the well is at low gain, and the gain less: Table 9.
const LOW_GAIN_RATIO: f64 = 10.0;
/// The read noise in RAI at high and low gain, in electrons: Table 10.
pub(super) const RAI_NOISE: f64 = 3.0;
const RAI_LOW_GAIN_NOISE: f64 = 10.0;
pub(super) const RESET_NOISE: f64 = 10.0;

/// What the CMOS 1421 has beyond the common [`Physics`]. Every default is an assumption.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flaws {
    /// The noise that a reset leaves in a pixel at high gain, in electrons rms: 10. P − N removes
    /// it, and so does the difference of two MRDI reads.
    pub reset_noise: f64,
    /// The spread of the offsets that double sampling removes, in volts rms: 0.01.
    pub fixed_pattern: f64,
    /// The exposure, in full wells, from which RAI reads zero: 50. The fall begins at half that.
    pub blackout: f64,
    /// How many pixels at the start of the line are saturated by undershoot on the digital
    /// inputs: 0. The datasheet tells of 50 to 100.
    pub undershoot: usize,
}

impl Default for Flaws {
    fn default() -> Self {
        Self { reset_noise: RESET_NOISE, fixed_pattern: 0.01, blackout: 50.0, undershoot: 0 }
    }
}

/// The photodiodes, with Table 9's and Table 10's figures for RAI at high gain.
pub(super) fn array() -> Array {
    let physics = Physics {
        // The board's pedestal, which keeps offsets and noise above 0 V.
        dark_level: 0.2,
        read_noise: RAI_NOISE,
        dark_current: 12e3,
        // Assumed: well within the limits of ±5 % and 5 mV.
        prnu: 0.008,
        dsnu: 1e-3,
        // Table 8.
        image_lag: 0.0025,
        ..Physics::new(5200.0, 270e-6)
    };
    Array::new((0..PIXELS).map(|pixel| pixel as f64 * 7.0), physics)
}

impl Gain {
    /// The electrons that make the signal of one electron at high gain.
    pub(super) fn divisor(self) -> f64 {
        if self == Self::Low { LOW_GAIN_RATIO } else { 1.0 }
    }

    /// The noise in electrons, against that at high gain. Only RAI's is given; the rest is assumed.
    pub(super) fn noise_ratio(self) -> f64 {
        if self == Self::Low { RAI_LOW_GAIN_NOISE / RAI_NOISE } else { 1.0 }
    }
}
