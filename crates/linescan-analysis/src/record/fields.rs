//! Taking a record's bytes apart.

use core::ops::RangeInclusive;

use super::error::RecordError;
use super::layout::{self, CHECKSUM, CHECKSUM_BYTES, FORMAT, HEADER_BYTES, MAGIC, require};
use crate::WavelengthAxis;

/// The magic, the format and the length, which every format begins with.
const PREFIX_BYTES: usize = 16;

/// The bytes that are still to be read.
pub(super) struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    /// Checks what all formats share. Returns the record's bytes, and the fields after its length.
    pub(super) fn of_record(bytes: &'a [u8]) -> Result<(&'a [u8], Self), RecordError> {
        if bytes.is_empty() || !bytes.iter().zip(MAGIC).all(|(&byte, magic)| byte == magic) {
            return Err(RecordError::NotARecord);
        }
        let cut_short = |needed| RecordError::CutShort { needed, actual: bytes.len() };
        let prefix = bytes.get(MAGIC.len()..PREFIX_BYTES);
        let mut prefix = Self(prefix.ok_or(cut_short(HEADER_BYTES + CHECKSUM_BYTES))?);
        let format = u32::from_le_bytes(prefix.array()?);
        let length = usize::try_from(u32::from_le_bytes(prefix.array()?)).unwrap_or(usize::MAX);

        let record = bytes.get(..length).ok_or(cut_short(length))?;
        let (body, checksum) = record.split_last_chunk().ok_or(RecordError::Damaged)?;
        let fields = body.get(PREFIX_BYTES..).ok_or(RecordError::Damaged)?;
        if CHECKSUM.checksum(body) != u32::from_le_bytes(*checksum) {
            return Err(RecordError::Damaged);
        }
        if format > FORMAT {
            return Err(RecordError::Newer { format });
        }
        require(format > 0, "there is no format 0")?;
        Ok((record, Self(fields)))
    }

    pub(super) const fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn take(&mut self, length: usize) -> Result<&'a [u8], RecordError> {
        let (taken, rest) = self.0.split_at_checked(length).ok_or(TOO_SHORT)?;
        self.0 = rest;
        Ok(taken)
    }

    pub(super) fn array<const N: usize>(&mut self) -> Result<[u8; N], RecordError> {
        self.take(N)?.first_chunk().copied().ok_or(TOO_SHORT)
    }

    /// The axis of a sensor with so many pixels, and its trusted span.
    pub(super) fn wavelengths(
        &mut self,
        pixels: usize,
    ) -> Result<(WavelengthAxis, RangeInclusive<f32>), RecordError> {
        let mut coefficients = [0.0; 6];
        for coefficient in &mut coefficients {
            *coefficient = f64::from_le_bytes(self.array()?);
        }
        let trusted = f32::from_le_bytes(self.array()?)..=f32::from_le_bytes(self.array()?);
        Ok((layout::checked_axis(&coefficients, trusted.clone(), pixels)?, trusted))
    }
}

const TOO_SHORT: RecordError = RecordError::Invalid("it is shorter than its parts");
