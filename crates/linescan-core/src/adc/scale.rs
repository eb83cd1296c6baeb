//! Codes to volts.

/// What one code of a converter is worth at the sensor's output.
///
/// ```
/// use linescan_core::adc::Scale;
///
/// // 12 bits and a 3.3 V reference, behind a divider that halves the signal.
/// const SCALE: Scale = Scale::new(12, 2.0 * 3.3);
/// assert_eq!(SCALE.volts(2048), 3.3);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Scale {
    volts_per_code: f32,
}

impl Scale {
    /// A converter of `bits` bits whose whole range spans `volts` at the sensor's output.
    pub const fn new(bits: u8, volts: f32) -> Self {
        Self { volts_per_code: volts / 2u128.saturating_pow(bits as u32) as f32 }
    }

    /// The voltage of a code, or of a difference of codes.
    pub const fn volts(self, codes: i32) -> f32 {
        codes as f32 * self.volts_per_code
    }
}
