//! The calibration record: a sensor's dark line, flat, bad pixels, linearity and wavelengths, in
//! bytes that are the same in a file and in flash.
//!
//! A [`Draft`] writes one. A [`Record`] checks one and uses it where it lies, at any alignment,
//! without copying it to RAM.
//!
//! ```
//! use linescan_analysis::record::{Draft, Record};
//! use linescan_analysis::{Signal, WavelengthAxis};
//!
//! let dark = [100, 120, 110].map(Signal::from);
//! let axis = WavelengthAxis::from_coefficients(&[400.0, 2.5])?;
//! let mut page = [0xff; 256];
//! Draft::new("TSL1401CL", 3).dark(&dark).wavelengths(axis, 0.0..=2.0).write(&mut page)?;
//!
//! let record = Record::open(&page)?.for_sensor("TSL1401CL", 3)?;
//! let mut line = [Signal::ZERO; 3];
//! record.apply(&[600_u16, 620, 4095], 4095, &mut line)?;
//! assert_eq!(line, [500.into(), 500.into(), Signal::SATURATED]);
//! assert_eq!(record.wavelengths().map(|axis| axis.at(2.0)), Some(405.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Format 1
//!
//! Numbers are little-endian, and nothing is padded or aligned. A *signal* is an `i32` in 1/256
//! codes, whose least value marks a bad pixel and whose greatest a saturated one.
//!
//! | Offset | Type | Holds |
//! |---|---|---|
//! | 0 | 8 bytes | `LINESCAL` |
//! | 8 | `u32` | The format: 1 |
//! | 12 | `u32` | The record's length in bytes, with its checksum |
//! | 16 | `u32` | The number of pixels, from 1 to 1,048,576 |
//! | 20 | `u16` | The parts that follow: 1 for wavelengths, plus 2 for a dark line, plus 4 for gains |
//! | 22 | `u16` | The number of linearity points: 0, or from 2 to 32 |
//! | 24 | `u64` | The dark line's exposure in nanoseconds, or 0 if it is unknown |
//! | 32 | 32 bytes | The sensor's name in UTF-8, filled up with zeros; empty if it is unknown |
//! | 64 | 6 `f64`, 2 `f32` | Wavelengths: nanometres as a polynomial in the pixel's index from 0, constant first; then the first and last pixel position at which it can be trusted |
//! | then | a signal a pixel | The dark line. A pixel that is marked here is bad. |
//! | then | a `u16` a pixel | Gains, in 1/8192. A pixel whose gain is 0 is bad. |
//! | then | 2 signals a point | Linearity: what was measured above the dark level, and what it should have been |
//! | last | `u32` | The CRC-32 of all before it, as zlib computes it |
//!
//! A part that is absent takes no bytes. Whatever follows the checksum, such as the rest of a flash
//! page, is ignored. Every later format will keep the first 16 bytes and the checksum as they are,
//! so that a reader can tell a newer record from a damaged one.

mod draft;
mod error;
mod fields;
mod layout;
mod stored;

pub use draft::Draft;
pub use error::RecordError;
pub use layout::{FORMAT, MAX_KNOTS, MAX_NAME, MAX_PIXELS};
pub use stored::Record;
