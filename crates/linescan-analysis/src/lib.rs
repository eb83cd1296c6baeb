//! Measurements on the lines of a linear image sensor, without `std` or an allocator.
//!
//! Everything takes plain slices of raw codes or of [`Signal`], the output of
//! [`linescan_core::pipeline`]. A result that rests on a saturated or bad pixel says so.
//!
//! # Find peaks
//!
//! ```
//! use linescan_analysis::{Peaks, Quality};
//!
//! let line = [10_u16, 12, 410, 810, 410, 10, 4095, 4095, 11];
//! let peaks: Vec<_> = Peaks::new(100.0).saturation(4095).find(&line).collect();
//! assert_eq!((peaks[0].centre(), peaks[0].width()), (3.0, 2.0));
//! assert_eq!(peaks[1].quality(), Quality::Saturated);
//! ```
//!
//! # Calibrate a spectrometer
//!
//! ```
//! use linescan_analysis::WavelengthAxis;
//!
//! let mercury = [(101.3, 404.656), (253.9, 435.833), (802.6, 546.074), (958.4, 576.960)];
//! let axis = WavelengthAxis::fit(&mercury, 2)?;
//! assert!(axis.residuals(&mercury).all(|nm| nm.abs() < 0.05));
//! assert!((axis.at(500.0) - 485.6).abs() < 0.1);
//! # Ok::<(), linescan_analysis::Error>(())
//! ```
//!
//! The [`record`] module stores the axis, with the dark and the flat, in a file or in flash.
//!
//! # Measure absorbance
//!
//! ```
//! use linescan_analysis::Reference;
//!
//! let (dark, blank, sample) = ([100_u16, 100], [2100_u16, 300], [300_u16, 300]);
//! let ratios = Reference::new(&blank).dark(&dark).saturation(4095).ratios(&sample)?;
//! assert!(ratios.map(|ratio| ratio.ok()?.absorbance()).eq([Some(1.0), Some(0.0)]));
//! # Ok::<(), linescan_analysis::Error>(())
//! ```
//!
//! # Measure a shadow
//!
//! ```
//! use linescan_analysis::Edges;
//!
//! let line = [900_u16, 900, 900, 500, 100, 100, 100, 100, 900, 900, 900];
//! let shadow = Edges::new(400.0).shadows(&line).next().unwrap();
//! assert!((shadow.width() - 4.5).abs() < 0.01);
//! assert!((shadow.width_on(|pixel| 63.5 * pixel as f32) - 285.75).abs() < 0.5);
//! ```
//!
//! # Characterise a sensor
//!
//! [`PhotonTransfer`] and [`Uniformity`] follow EMVA 1288; [`datasheet`] has the makers' own figures.
//!
//! ```
//! use core::time::Duration;
//! use linescan_analysis::{Moments, PhotonTransfer, Step};
//!
//! # // Two codes an electron, with a pattern that has the variance of shot noise.
//! # let capture = |ms: u64, lit: bool, second: bool| -> Vec<u16> {
//! #     let electrons = if lit { 200.0 * ms as f64 } else { 0.0 };
//! #     let noise = |pixel| if (pixel % 2 == 0) == second { 2.0 * electrons.sqrt() } else { 0.0 };
//! #     let code = |pixel| 100.0 + 2.0 * electrons + noise(pixel) * 2f64.sqrt();
//! #     (0..64).map(|pixel| code(pixel).min(4095.0) as u16).collect()
//! # };
//! let mut steps = Vec::new();
//! for ms in 1..=12 {
//!     let pair = |lit| Moments::of_pair(&capture(ms, lit, false), &capture(ms, lit, true));
//!     let photons = 400.0 * ms as f64;
//!     steps.push(Step::new(Duration::from_millis(ms), photons, pair(true)?, pair(false)?));
//! }
//! let sensor = PhotonTransfer::fit(&steps)?;
//! assert!((sensor.gain - 2.0).abs() < 0.1);
//! # Ok::<(), linescan_analysis::Error>(())
//! ```

#![no_std]

pub mod datasheet;
mod edges;
mod fit;
mod peaks;
mod profile;
mod ratio;
pub mod record;
mod statistics;
mod transfer;
mod uniformity;
mod wavelength;

pub use edges::{Edge, Edges, Shadow};
pub use linescan_core::pipeline::{Error, Signal};
pub use peaks::{Peak, Peaks, centroid};
pub use profile::Quality;
pub use ratio::{NoRatio, Ratio, Reference};
pub use transfer::{Moments, PhotonTransfer, Step};
pub use uniformity::Uniformity;
pub use wavelength::WavelengthAxis;
