//! From volts to physical quantities. [`Scale`](crate::adc::Scale) gives the volts of a code.

use crate::chip::{self, Gain};

/// The electrons that raise a pixel by `volts` above its dark level, at the nominal conversion
/// gain.
pub const fn electrons(volts: f32, gain: Gain) -> f32 {
    volts * 1e6 / gain.response().0
}

/// The radiant exposure in µJ/cm² that raises a pixel by `volts` above its dark level, at the
/// nominal sensitivity.
pub const fn radiant_exposure(volts: f32, gain: Gain) -> f32 {
    volts / gain.response().1
}

/// How far a pixel's centre lies from that of pixel 0, in micrometres.
pub const fn position_um(pixel: usize) -> f32 {
    pixel as f32 * chip::PITCH_UM
}
