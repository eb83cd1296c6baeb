//! Writing a record.

use core::ops::RangeInclusive;
use core::time::Duration;

use linescan_core::pipeline::{Coefficients, Knot, U3F13};

use super::error::RecordError;
use super::layout::{
    self, CHECKSUM, CHECKSUM_BYTES, FORMAT, GAIN_BYTES, HAS_DARK, HAS_GAINS, HAS_WAVELENGTHS,
    HEADER_BYTES, KNOT_BYTES, MAGIC, MAX_KNOTS, SIGNAL_BYTES, WAVELENGTH_BYTES, require,
};
use crate::{Signal, WavelengthAxis};

/// The parts of a calibration, gathered to be written as a record. Every part is optional.
#[derive(Clone, Debug)]
#[must_use]
pub struct Draft<'a> {
    sensor: &'a str,
    pixels: usize,
    exposure: Duration,
    wavelengths: Option<(WavelengthAxis, RangeInclusive<f32>)>,
    dark: Option<&'a [Signal]>,
    gains: Option<&'a [U3F13]>,
    /// Stands in for whichever of those two is not given.
    table: Option<&'a [Coefficients]>,
    knots: &'a [Knot],
}

impl<'a> Draft<'a> {
    /// An empty calibration for a sensor. An empty name fits any sensor with so many pixels.
    pub const fn new(sensor: &'a str, pixels: usize) -> Self {
        Self {
            sensor,
            pixels,
            exposure: Duration::ZERO,
            wavelengths: None,
            dark: None,
            gains: None,
            table: None,
            knots: &[],
        }
    }

    /// Notes the exposure of the dark line.
    pub const fn exposure(self, exposure: Duration) -> Self {
        Self { exposure, ..self }
    }

    /// Adds an axis in nanometres, and the pixel positions between which it can be trusted. Those
    /// are usually its outermost lines.
    pub const fn wavelengths(self, axis: WavelengthAxis, trusted: RangeInclusive<f32>) -> Self {
        Self { wavelengths: Some((axis, trusted)), ..self }
    }

    /// Adds a dark line. A pixel that is marked in it is bad.
    pub const fn dark(self, dark: &'a [Signal]) -> Self {
        Self { dark: Some(dark), ..self }
    }

    /// Adds each pixel's gain. A pixel whose gain is zero is bad.
    pub const fn gains(self, gains: &'a [U3F13]) -> Self {
        Self { gains: Some(gains), ..self }
    }

    /// Takes the dark line and the gains, unless they are given apart, from the table of a
    /// [`Correction`](linescan_core::pipeline::Correction).
    pub const fn correction(self, table: &'a [Coefficients]) -> Self {
        Self { table: Some(table), ..self }
    }

    /// Adds the points of a [`Linearity`](linescan_core::pipeline::Linearity) table, in codes above
    /// the dark level.
    pub const fn linearity(self, knots: &'a [Knot]) -> Self {
        Self { knots, ..self }
    }

    /// The bytes that the record takes.
    pub fn size(&self) -> usize {
        let pixel_bytes = usize::from(self.has_dark()) * SIGNAL_BYTES
            + usize::from(self.has_gains()) * GAIN_BYTES;
        let axis_bytes = usize::from(self.wavelengths.is_some()) * WAVELENGTH_BYTES;
        let rest = HEADER_BYTES + axis_bytes + self.knots.len() * KNOT_BYTES + CHECKSUM_BYTES;
        self.pixels.saturating_mul(pixel_bytes).saturating_add(rest)
    }

    /// Writes the record at the start of `buffer`, and returns that part of it.
    ///
    /// # Errors
    ///
    /// Those of [`bytes`](Self::bytes), or [`RecordError::CutShort`] if the buffer is too small.
    /// The buffer is then unchanged.
    pub fn write<'b>(&self, buffer: &'b mut [u8]) -> Result<&'b [u8], RecordError> {
        let (bytes, needed, actual) = (self.bytes()?, self.size(), buffer.len());
        let record = buffer.get_mut(..needed).ok_or(RecordError::CutShort { needed, actual })?;
        record.iter_mut().zip(bytes).for_each(|(place, byte)| *place = byte);
        Ok(record)
    }

    /// The record byte by byte, so that it can go to flash a page at a time.
    ///
    /// # Errors
    ///
    /// [`RecordError::OtherLength`] unless each part has the sensor's number of pixels, and
    /// [`RecordError::Invalid`] for whatever else a reader would refuse.
    pub fn bytes(&self) -> Result<impl Iterator<Item = u8>, RecordError> {
        self.check()?;
        let mut checksum = CHECKSUM.digest();
        self.body().for_each(|byte| checksum.update(&[byte]));
        Ok(self.body().chain(checksum.finalize().to_le_bytes()))
    }

    fn check(&self) -> Result<(), RecordError> {
        layout::check_sensor(self.sensor, self.pixels)?;
        require(u64::try_from(self.exposure.as_nanos()).is_ok(), "the exposure is too long")?;
        let lengths =
            [self.dark.map(<[_]>::len), self.gains.map(<[_]>::len), self.table.map(<[_]>::len)];
        if let Some(actual) = lengths.into_iter().flatten().find(|&length| length != self.pixels) {
            return Err(RecordError::OtherLength { recorded: self.pixels, actual });
        }
        if let Some((axis, trusted)) = &self.wavelengths {
            layout::checked_axis(&axis.coefficients(), trusted.clone(), self.pixels)?;
        }
        let mut memory = [Knot::default(); MAX_KNOTS];
        layout::linearity(self.knots.iter().copied(), &mut memory)
            .map(drop)
            .map_err(layout::invalid)
    }

    const fn has_dark(&self) -> bool {
        self.dark.is_some() || self.table.is_some()
    }

    const fn has_gains(&self) -> bool {
        self.gains.is_some() || self.table.is_some()
    }

    fn body(&self) -> impl Iterator<Item = u8> {
        let wavelengths = self.wavelengths.iter().flat_map(|(axis, trusted)| {
            let ends = [*trusted.start(), *trusted.end()].into_iter().flat_map(f32::to_le_bytes);
            axis.coefficients().into_iter().flat_map(f64::to_le_bytes).chain(ends)
        });
        let dark = self.column(self.dark, Coefficients::dark).flat_map(layout::encode);
        let gains = self.column(self.gains, Coefficients::gain).flat_map(U3F13::to_le_bytes);
        let knots = self.knots.iter().flat_map(|knot| [knot.measured(), knot.ideal()]);
        self.header()
            .into_iter()
            .chain(wavelengths)
            .chain(dark)
            .chain(gains)
            .chain(knots.flat_map(layout::encode))
    }

    /// The values that were given apart, or else those of the table.
    fn column<V: Copy>(
        &self,
        given: Option<&'a [V]>,
        from_table: fn(&Coefficients) -> V,
    ) -> impl Iterator<Item = V> {
        let table = self.table.filter(|_| given.is_none()).unwrap_or_default();
        given.unwrap_or_default().iter().copied().chain(table.iter().map(from_table))
    }

    fn header(&self) -> [u8; HEADER_BYTES] {
        let flag = |present: bool, flag: u16| if present { flag } else { 0 };
        let parts = flag(self.wavelengths.is_some(), HAS_WAVELENGTHS)
            | flag(self.has_dark(), HAS_DARK)
            | flag(self.has_gains(), HAS_GAINS);
        let fields: [&[u8]; 8] = [
            &MAGIC,
            &FORMAT.to_le_bytes(),
            &(self.size() as u32).to_le_bytes(),
            &(self.pixels as u32).to_le_bytes(),
            &parts.to_le_bytes(),
            &(self.knots.len() as u16).to_le_bytes(),
            &(self.exposure.as_nanos() as u64).to_le_bytes(),
            self.sensor.as_bytes(),
        ];
        let mut header = [0; HEADER_BYTES];
        header
            .iter_mut()
            .zip(fields.into_iter().flatten())
            .for_each(|(place, &byte)| *place = byte);
        header
    }
}
