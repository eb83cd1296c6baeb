//! From volts and indices to physical quantities. [`Scale`](crate::adc::Scale) gives the volts of a
//! code.

use core::time::Duration;

use crate::chip::{self, Part};

/// The luminous exposure in lx·s that takes a TCD1304's pixel `volts` from its dark level.
///
/// It uses the typical saturation, 0.6 V at 0.004 lx·s.
pub const fn luminous_exposure(volts: f32) -> f32 {
    volts / chip::SENSITIVITY
}

/// The typical dark signal in volts of a TCD1304's worst pixel after `exposure` at `celsius`: 2 mV in
/// 10 ms at 25 °C, doubling with about every 10 °C. Devices reach 5 mV.
pub fn dark_signal(exposure: Duration, celsius: f32) -> f32 {
    let doublings = (celsius - chip::DARK_CELSIUS) / chip::DARK_DOUBLING;
    chip::DARK_SIGNAL * exposure.as_secs_f32() * num_traits::Float::exp2(doublings)
}

impl Part {
    /// How far a pixel's centre lies from that of pixel 0, in micrometres.
    pub const fn position_um(self, pixel: usize) -> f32 {
        pixel as f32 * self.pitch_um()
    }
}
