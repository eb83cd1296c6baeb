//! Why a record was refused.

use core::fmt;

/// Why a record could not be read or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum RecordError {
    /// The bytes do not begin as a record does. Erased flash gives this.
    NotARecord,
    /// The bytes end before the record does, or the buffer to write it to is too small.
    CutShort {
        /// The bytes that the record takes, as far as that is known.
        needed: usize,
        /// The bytes given.
        actual: usize,
    },
    /// The checksum does not match.
    Damaged,
    /// The record is whole, but of a later format than this library knows.
    Newer {
        /// The record's format.
        format: u32,
    },
    /// The record names another sensor.
    OtherSensor,
    /// The record is for another number of pixels.
    OtherLength {
        /// The pixels in the record.
        recorded: usize,
        /// The pixels in the line.
        actual: usize,
    },
    /// The contents break the stated rule.
    Invalid(&'static str),
}

impl fmt::Display for RecordError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotARecord => f.write_str("this is not a calibration record"),
            Self::CutShort { needed, actual } => {
                write!(f, "the calibration is cut short: it needs {needed} bytes, and has {actual}")
            }
            Self::Damaged => f.write_str("the calibration is damaged: its checksum does not match"),
            Self::Newer { format } => {
                write!(f, "the calibration is of format {format}, which is newer than this reader")
            }
            Self::OtherSensor => f.write_str("the calibration was made for another sensor"),
            Self::OtherLength { recorded, actual } => write!(
                f,
                "the calibration was made for another sensor, of {recorded} pixels and not {actual}"
            ),
            Self::Invalid(rule) => write!(f, "invalid calibration: {rule}"),
        }
    }
}

impl core::error::Error for RecordError {}
