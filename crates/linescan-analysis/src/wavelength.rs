//! The wavelength of each pixel.

use crate::Error;
use crate::fit::{Polynomial, TERMS, span};

/// A polynomial from pixel position to wavelength, in whatever unit it was given.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct WavelengthAxis(Polynomial);

impl WavelengthAxis {
    /// The least-squares polynomial of `degree` 1 to 5 through `(pixel, wavelength)` pairs.
    ///
    /// With only `degree + 1` lines the residuals are zero and prove nothing. Beyond the outermost
    /// lines the error grows quickly, the more so the higher the degree, so check the result with
    /// [`across`](Self::across).
    ///
    /// # Errors
    ///
    /// [`Error::Setting`] for another degree. [`Error::Calibration`] if there are no more distinct
    /// pixels than the degree, a value is not finite, or the axis turns back between the lines, as it
    /// does when they are wrongly matched.
    pub fn fit(lines: &[(f32, f64)], degree: usize) -> Result<Self, Error> {
        if !(1..TERMS).contains(&degree) {
            return Err(Error::Setting("the degree must be from 1 to 5"));
        }
        let points = lines.iter().map(|&(pixel, wavelength)| (f64::from(pixel), wavelength, 1.0));
        let curve = Polynomial::fit(points.clone(), degree)?;

        let (first, last) = span(points.map(|(pixel, ..)| pixel));
        if !runs_one_way(&curve, first, last) {
            return Err(Error::Calibration("the wavelengths do not run one way along the line"));
        }
        Ok(Self(curve))
    }

    /// This axis, if it is sound from end to end of a sensor with so many pixels. A curve of a high
    /// degree can pass through every line and still turn back beyond them.
    ///
    /// ```
    /// use linescan_analysis::WavelengthAxis;
    ///
    /// let lines = [(100.0, 400.0), (200.0, 490.0), (300.0, 560.0)];
    /// let axis = WavelengthAxis::fit(&lines, 2)?;
    /// assert!(axis.across(512).is_ok());
    /// assert!(axis.across(1024).is_err());
    /// # Ok::<(), linescan_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Calibration`] if the axis turns back on the sensor, or gives a pixel a wavelength
    /// that is not a positive number.
    pub fn across(self, pixels: usize) -> Result<Self, Error> {
        let last = pixels.saturating_sub(1).max(1) as f64;
        if !runs_one_way(&self.0, 0.0, last) {
            return Err(Error::Calibration(
                "the wavelengths turn back or stand still on the sensor",
            ));
        }
        if ![0.0, last].map(|end| self.0.at(end)).iter().all(|&at| at > 0.0 && at.is_finite()) {
            return Err(Error::Calibration("a wavelength on the sensor is not a positive number"));
        }
        Ok(self)
    }

    /// An axis from stored [`coefficients`](Self::coefficients), or from an instrument's own.
    ///
    /// # Errors
    ///
    /// [`Error::Calibration`] unless there are two to six, all finite, and the axis is not constant.
    pub fn from_coefficients(coefficients: &[f64]) -> Result<Self, Error> {
        let mut terms = [0.0; TERMS];
        match terms.get_mut(..coefficients.len()) {
            Some(used @ [_, _, ..]) if coefficients.iter().all(|term| term.is_finite()) => {
                if coefficients.iter().skip(1).all(|&term| term == 0.0) {
                    return Err(Error::Calibration("the coefficients give a constant wavelength"));
                }
                used.copy_from_slice(coefficients);
                Ok(Self(Polynomial::from_powers(terms)))
            }
            _ => Err(Error::Calibration("an axis needs two to six finite coefficients")),
        }
    }

    /// The coefficients of the powers of the pixel index, from the constant up.
    pub fn coefficients(&self) -> [f64; 6] {
        self.0.powers()
    }

    /// The wavelength at a pixel position.
    pub fn at(&self, pixel: f32) -> f64 {
        self.0.at(pixel.into())
    }

    /// Each line's known wavelength less the one that the axis gives it.
    pub fn residuals(&self, lines: &[(f32, f64)]) -> impl ExactSizeIterator<Item = f64> {
        lines.iter().map(|&(pixel, wavelength)| wavelength - self.at(pixel))
    }
}

fn runs_one_way(curve: &Polynomial, first: f64, last: f64) -> bool {
    const STEPS: u16 = 1024;
    let at = |step: u16| curve.at(first + (last - first) * f64::from(step) / f64::from(STEPS));
    let (least, most) = span((0..STEPS).map(|step| at(step + 1) - at(step)));
    least > 0.0 || most < 0.0
}
