//! The members of the family, and their analog facts.

use crate::{Array, Physics};

/// TAOS043E, Description. Figure 11 gives the pixels at a die's edge a layout of their own, so the
/// gap between dies is assumed not to add to it.
const PITCH_UM: f64 = 63.5;

/// Typical values at 5 V: TAOS043E, Electrical Characteristics.
const DARK_VOLTS: f64 = 0.1;
const SATURATION_VOLTS: f64 = 4.8;
const NOISE_VOLTS: f64 = 1e-3;
/// Assumed: the photons of the 155 nJ/cm² saturation exposure, at a quantum efficiency near 0.6.
const FULL_WELL: f64 = 1e7;

/// A member of the family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// One section of 128 pixels, with neither HOLD nor SO.
    Tsl1401cl,
    /// Two sections of 128 pixels, without HOLD.
    Tsl1402r,
    /// Two sections of 384 pixels.
    Tsl1406r,
    /// Two sections of 640 pixels.
    Tsl1410r,
    /// Two sections of 768 pixels.
    Tsl1412s,
}

impl Part {
    pub(super) const fn name(self) -> &'static str {
        match self {
            Self::Tsl1401cl => "TSL1401CL",
            Self::Tsl1402r => "TSL1402R",
            Self::Tsl1406r => "TSL1406R",
            Self::Tsl1410r => "TSL1410R",
            Self::Tsl1412s => "TSL1412S",
        }
    }

    pub(super) const fn section_pixels(self) -> usize {
        match self {
            Self::Tsl1401cl | Self::Tsl1402r => 128,
            Self::Tsl1406r => 384,
            Self::Tsl1410r => 640,
            Self::Tsl1412s => 768,
        }
    }

    pub(super) const fn sections(self) -> usize {
        if matches!(self, Self::Tsl1401cl) { 1 } else { 2 }
    }

    pub(super) const fn has_hold(self) -> bool {
        !matches!(self, Self::Tsl1401cl | Self::Tsl1402r)
    }
}

/// A row of `pixels` pixels.
pub(super) fn array(pixels: usize) -> Array {
    let gain = (SATURATION_VOLTS - DARK_VOLTS) / FULL_WELL;
    let physics = Physics {
        dark_level: DARK_VOLTS,
        read_noise: NOISE_VOLTS / gain,
        // Assumed: half of the 20 % limit at three sigma.
        prnu: 0.1 / 3.0,
        // The typical 0.05 V from least to greatest is six sigma.
        dsnu: 0.05 / 6.0,
        image_lag: 0.005,
        // Assumed: a tenth is lost in 100 ms.
        droop: 1.0,
        ..Physics::new(FULL_WELL, gain)
    };
    Array::new((0..pixels).map(|pixel| pixel as f64 * PITCH_UM), physics)
}
