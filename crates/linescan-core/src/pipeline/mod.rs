//! From raw codes to corrected lines.
//!
//! The pipelines take plain slices, so they serve any sensor, and work in integers on buffers that
//! the caller owns. Raw lines are `u16` or `u8` codes that rise with light. Results are lines of
//! [`Signal`], in which a saturated or bad pixel is marked. Wherever a `saturation` is asked for,
//! it is the lowest code that cannot be trusted.
//!
//! On x86-64, the feature `simd` picks AVX2 code at run time where the processor has it. The results
//! are the same.
//!
//! | Task | Use |
//! |---|---|
//! | Remove the reset level | [`cds`] |
//! | Average lines | [`Average`] |
//! | Beat read noise with non-destructive reads | [`Fowler`], [`Ramp`], [`fit_ramp`], [`OptimalRamp`] |
//! | Choose among those | [`Noise`] |
//! | Remove the fixed pattern | [`Correction`], [`Dark`] |
//! | Find and hide bad pixels | [`mark_outliers`], [`repair`] |
//! | Notice clipping where the converter is unknown | [`clip_level`] |
//! | Straighten the response | [`Linearity`] |
//! | Join two gains or exposures | [`Merge`] |
//! | Choose the exposure | [`AutoExposure`] |

mod average;
mod bad_pixels;
mod block;
mod brightest;
mod cds;
mod clipping;
mod correction;
mod dark;
mod error;
mod exposure;
mod factor;
mod fowler;
mod linearity;
mod merge;
mod moments;
mod noise;
mod optimal;
mod ramp;
mod signal;
mod stored;
mod sums;
mod sweep;
mod totals;
mod weights;

pub use average::Average;
pub use bad_pixels::{mark_outliers, repair};
pub use cds::cds;
pub use clipping::clip_level;
pub use correction::{Coefficients, Correction};
pub use dark::Dark;
pub use error::Error;
pub use exposure::{AutoExposure, Verdict};
pub use fixed::types::{I17F15, I24F8, U3F13};
pub use fowler::Fowler;
pub use linearity::{Knot, Linearity};
pub use merge::Merge;
pub use noise::Noise;
pub use optimal::{OptimalFit, OptimalRamp};
pub use ramp::{Ramp, RampCell, RampFit};
pub use signal::Signal;
pub use stored::fit_ramp;
pub use sums::MAX_READS;
