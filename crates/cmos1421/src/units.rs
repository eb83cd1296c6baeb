//! From volts to physical quantities. [`Scale`](crate::adc::Scale) gives the volts of a code.

use crate::Gain;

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
