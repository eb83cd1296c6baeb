//! Why a pipeline refused its input.

use core::fmt;

/// Why a pipeline refused its input. The refused call has changed nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// Two buffers that describe the same line differ in length.
    Length {
        /// The pixels in the line.
        expected: usize,
        /// The pixels in the odd buffer.
        actual: usize,
    },
    /// There are more reads than were planned or than the arithmetic can hold.
    TooManyReads {
        /// The most reads allowed.
        limit: usize,
    },
    /// There are too few reads for a result.
    TooFewReads {
        /// The fewest reads that give one.
        needed: usize,
        /// The reads given.
        actual: usize,
    },
    /// The calibration data cannot give a correction, for the stated reason.
    Calibration(&'static str),
    /// A setting breaks the stated rule.
    Setting(&'static str),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Length { expected, actual } => {
                write!(f, "a buffer has {actual} pixels, but the line has {expected}")
            }
            Self::TooManyReads { limit } => write!(f, "too many reads: the limit is {limit}"),
            Self::TooFewReads { needed, actual } => {
                write!(f, "too few reads: {actual} given, {needed} needed")
            }
            Self::Calibration(reason) => write!(f, "unusable calibration: {reason}"),
            Self::Setting(rule) => write!(f, "invalid setting: {rule}"),
        }
    }
}

impl core::error::Error for Error {}

pub(super) fn same_length(expected: usize, actual: usize) -> Result<(), Error> {
    if expected == actual { Ok(()) } else { Err(Error::Length { expected, actual }) }
}

pub(super) fn at_least(needed: usize, actual: usize) -> Result<(), Error> {
    if actual >= needed { Ok(()) } else { Err(Error::TooFewReads { needed, actual }) }
}

pub(super) fn at_most(limit: usize, actual: usize) -> Result<(), Error> {
    if actual <= limit { Ok(()) } else { Err(Error::TooManyReads { limit }) }
}

/// The length that 2 to `most` stored reads all have.
pub(super) fn common_length<T, R: AsRef<[T]>>(reads: &[R], most: usize) -> Result<usize, Error> {
    at_least(2, reads.len())?;
    at_most(most, reads.len())?;
    let pixels = reads.first().map_or(0, |read| read.as_ref().len());
    reads.iter().try_for_each(|read| same_length(pixels, read.as_ref().len()))?;
    Ok(pixels)
}
