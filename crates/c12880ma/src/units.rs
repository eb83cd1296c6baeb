//! From volts and indices to physical quantities. [`Scale`](crate::adc::Scale) gives the volts of a
//! code.

use linescan_analysis::{Error, WavelengthAxis};

use crate::chip::{self, PIXELS};

/// The wavelengths in nanometres, from A0 and B1 to B5 of the unit's inspection sheet.
///
/// Hamamatsu counts pixels from 1. The axis takes the index of a line, which counts from 0, and so
/// its own [`coefficients`](WavelengthAxis::coefficients) differ.
///
/// # Errors
///
/// If a coefficient is not finite, or the wavelengths do not run one way along the line.
pub fn wavelengths(mut coefficients: [f64; 6]) -> Result<WavelengthAxis, Error> {
    // Horner's scheme, once for each power, turns p(x) into p(x + 1).
    for lowest in 0..coefficients.len() {
        let mut sum = 0.0;
        for coefficient in coefficients.iter_mut().skip(lowest).rev() {
            sum += *coefficient;
            *coefficient = sum;
        }
    }
    WavelengthAxis::from_coefficients(&coefficients)?.across(PIXELS)
}

/// The charge in electrons that raises Video by `volts`, at the typical 50 µV for each.
pub const fn electrons(volts: f32) -> f32 {
    volts / chip::VOLTS_PER_ELECTRON
}
