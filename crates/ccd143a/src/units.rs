//! From volts to physical quantities. [`Scale`](crate::adc::Scale) gives the volts of a code.

use core::time::Duration;

use crate::chip;

/// The radiant exposure in µJ/cm² that raises a pixel by `volts` above its dark level.
///
/// It uses the typical responsivity, 3 V/(µJ/cm²); devices range from 1.8 to 5.5.
pub const fn radiant_exposure(volts: f32) -> f32 {
    volts / chip::RESPONSIVITY
}

/// The typical dark signal in volts after `exposure`, with the package at `celsius`: 1 mV a
/// millisecond at 25 °C, doubling with every 5 °C. Devices reach twice that.
pub fn dark_signal(exposure: Duration, celsius: f32) -> f32 {
    doubling_every(chip::DARK_DOUBLING, exposure, celsius)
}

/// How far single pixels typically stand above [`dark_signal`], in volts. This doubles with every
/// 8 °C.
pub fn single_pixel_dark_signal(exposure: Duration, celsius: f32) -> f32 {
    doubling_every(chip::SINGLE_PIXEL_DOUBLING, exposure, celsius)
}

fn doubling_every(degrees: f32, exposure: Duration, celsius: f32) -> f32 {
    let doublings = (celsius - chip::DARK_CELSIUS) / degrees;
    chip::DARK_SIGNAL * exposure.as_secs_f32() * num_traits::Float::exp2(doublings)
}

/// How far a pixel's centre lies from that of pixel 0, in micrometres.
pub const fn position_um(pixel: usize) -> f32 {
    pixel as f32 * chip::PITCH_UM
}
