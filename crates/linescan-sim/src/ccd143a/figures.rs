//! The chip's analog figures.

use super::layout::PIXELS;
use crate::{Array, Physics};

const PITCH_UM: f64 = 13.0;
/// Assumed: the photons of the 0.67 µJ/cm² saturation exposure, at a quantum efficiency near 0.3.
const FULL_WELL: f64 = 1e6;
/// V_SAT is typically 2 V: CCD143A, Performance Characteristics.
const GAIN: f64 = 2.0 / FULL_WELL;
/// A dark signal of 1 mV in the datasheet's 1 ms, in electrons per second.
pub(super) const MILLIVOLT_DARK: f64 = 1.0 / GAIN;
/// The level that the datasheet measures PRNU and video mismatch at.
pub(super) const TEST_VOLTS: f64 = 0.8;
/// M_DC at most.
pub(super) const WORST_DC_MISMATCH: f64 = 2.0;
/// The temperature of the datasheet's figures.
pub(super) const ROOM_CELSIUS: f64 = 25.0;

/// What a CCD143A has beyond its [`Physics`]. The defaults are the datasheet's typical values.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Analog {
    /// The fraction of a packet that each stage of a register leaves behind: 1 − CTE.
    pub transfer_inefficiency: f64,
    /// B's dark level less A's, in volts. [`Physics::dark_level`] is their mean.
    pub dc_mismatch: f64,
    /// B's gain less A's, as a fraction of their mean, which is [`Physics::gain`].
    pub video_mismatch: f64,
    /// The dark current of a register cell, in electrons per second. Assumed: half a photosite's.
    pub register_dark_current: f64,
    /// The noise that an external reset leaves until the next, in electrons rms. Assumed.
    pub reset_noise: f64,
    /// The charge of a white cell, if enabled, as a fraction of a full well.
    pub white: f64,
    /// The fixed charge of an isolation cell, as a fraction of a full well. Assumed.
    pub isolation_offset: f64,
    /// The fraction of the nearest pixel's light that an isolation cell gathers. Assumed.
    pub isolation_light: f64,
}

impl Default for Analog {
    fn default() -> Self {
        Self {
            transfer_inefficiency: 1e-5,
            dc_mismatch: 0.5,
            video_mismatch: 0.01 / TEST_VOLTS,
            register_dark_current: MILLIVOLT_DARK / 2.0,
            reset_noise: 0.0,
            white: 0.8,
            isolation_offset: 0.03,
            isolation_light: 0.1,
        }
    }
}

/// Typical values: CCD143A, AC and Performance Characteristics.
pub(super) fn array() -> Array {
    let physics = Physics {
        // The lowest that keeps both outputs within V_O, and so wastes the least of an ADC.
        dark_level: 4.0 + WORST_DC_MISMATCH / 2.0,
        read_noise: FULL_WELL / 7500.0,
        dark_current: MILLIVOLT_DARK,
        // Single pixels stand out by as much again, which is three sigma.
        dark_current_spread: 1.0 / 3.0,
        // 60 mV from peak to peak is six sigma.
        prnu: 0.06 / TEST_VOLTS / 6.0,
        ..Physics::new(FULL_WELL, GAIN)
    };
    Array::new((0..PIXELS).map(|pixel| pixel as f64 * PITCH_UM), physics)
}
