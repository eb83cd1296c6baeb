//! Reading a record where it lies.

use core::ops::RangeInclusive;
use core::time::Duration;

use linescan_core::pipeline::{Coefficients, I24F8, Knot, U3F13};

use super::error::RecordError;
use super::fields::Fields;
use super::layout::{
    self, GAIN_BYTES, HAS_DARK, HAS_GAINS, HAS_WAVELENGTHS, KNOT_BYTES, MAX_KNOTS, MAX_NAME,
    SIGNAL_BYTES, require,
};
use crate::{Error, Signal, WavelengthAxis};

/// A calibration that has been checked, and that borrows its bytes from a file's buffer or flash.
#[derive(Clone, Debug)]
pub struct Record<'a> {
    bytes: &'a [u8],
    sensor: &'a str,
    pixels: usize,
    exposure: Duration,
    wavelengths: Option<(WavelengthAxis, RangeInclusive<f32>)>,
    // Each of these is empty if the part is absent.
    dark: &'a [u8],
    gains: &'a [u8],
    knots: &'a [u8],
}

impl<'a> Record<'a> {
    /// Checks the record at the start of `bytes`. Go on with [`for_sensor`](Self::for_sensor).
    ///
    /// # Errors
    ///
    /// If there is no record, or it is cut short, damaged, newer than this library or invalid.
    pub fn open(bytes: &'a [u8]) -> Result<Self, RecordError> {
        let (bytes, mut fields) = Fields::of_record(bytes)?;
        let pixels = usize::try_from(u32::from_le_bytes(fields.array()?)).unwrap_or(usize::MAX);
        let parts = u16::from_le_bytes(fields.array()?);
        let knots = usize::from(u16::from_le_bytes(fields.array()?));
        let exposure = Duration::from_nanos(u64::from_le_bytes(fields.array()?));
        let sensor = core::str::from_utf8(fields.take(MAX_NAME)?)
            .map_err(|_| RecordError::Invalid("the sensor's name is not UTF-8"))?
            .trim_end_matches('\0');
        layout::check_sensor(sensor, pixels)?;
        require(parts & !(HAS_WAVELENGTHS | HAS_DARK | HAS_GAINS) == 0, "it has an unknown part")?;

        let has = |part: u16| parts & part != 0;
        let wavelengths = has(HAS_WAVELENGTHS).then(|| fields.wavelengths(pixels)).transpose()?;
        let dark = fields.take(if has(HAS_DARK) { pixels * SIGNAL_BYTES } else { 0 })?;
        let gains = fields.take(if has(HAS_GAINS) { pixels * GAIN_BYTES } else { 0 })?;
        let knots = fields.take(knots.saturating_mul(KNOT_BYTES))?;
        require(fields.is_empty(), "it is longer than its parts")?;

        let record = Self { bytes, sensor, pixels, exposure, wavelengths, dark, gains, knots };
        layout::linearity(record.linearity(), &mut [Knot::default(); MAX_KNOTS])
            .map_err(layout::invalid)?;
        Ok(record)
    }

    /// This record, if it was made for the sensor. Names are compared without regard to ASCII case,
    /// and an empty one on either side fits any.
    ///
    /// # Errors
    ///
    /// [`RecordError::OtherLength`] or [`RecordError::OtherSensor`].
    pub fn for_sensor(self, name: &str, pixels: usize) -> Result<Self, RecordError> {
        if pixels != self.pixels {
            return Err(RecordError::OtherLength { recorded: self.pixels, actual: pixels });
        }
        let fits =
            name.is_empty() || self.sensor.is_empty() || name.eq_ignore_ascii_case(self.sensor);
        if fits { Ok(self) } else { Err(RecordError::OtherSensor) }
    }

    /// The record's own bytes, without what followed them.
    pub const fn as_bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The sensor's name, which is empty if it is unknown.
    pub const fn sensor(&self) -> &'a str {
        self.sensor
    }

    /// The number of pixels.
    pub const fn pixels(&self) -> usize {
        self.pixels
    }

    /// The exposure of the dark line, if it is known. At another, the dark current is off.
    pub fn exposure(&self) -> Option<Duration> {
        Some(self.exposure).filter(|exposure| !exposure.is_zero())
    }

    /// The axis, in nanometres.
    pub fn wavelengths(&self) -> Option<WavelengthAxis> {
        self.wavelengths.as_ref().map(|&(axis, _)| axis)
    }

    /// The pixel positions between which the axis can be trusted.
    pub fn trusted(&self) -> Option<RangeInclusive<f32>> {
        self.wavelengths.as_ref().map(|(_, trusted)| trusted.clone())
    }

    /// Each pixel's dark level. A pixel that is marked here is bad.
    pub fn dark(&self) -> Option<impl ExactSizeIterator<Item = Signal> + use<'a>> {
        (!self.dark.is_empty()).then(|| items(self.dark).map(layout::decode))
    }

    /// Each pixel's gain. A pixel whose gain is zero is bad.
    pub fn gains(&self) -> Option<impl ExactSizeIterator<Item = U3F13> + use<'a>> {
        (!self.gains.is_empty()).then(|| items(self.gains).map(U3F13::from_le_bytes))
    }

    /// The points of the linearity table, if there are any.
    pub fn linearity(&self) -> impl ExactSizeIterator<Item = Knot> + use<'a> {
        self.knots.chunks_exact(KNOT_BYTES).map(|knot| {
            let (measured, ideal) = (item(knot, 0), item(knot, 1));
            Knot::new(
                measured.map_or(Signal::BAD, layout::decode),
                ideal.map_or(Signal::BAD, layout::decode),
            )
        })
    }

    /// The indices of the bad pixels.
    pub fn bad_pixels(&self) -> impl Iterator<Item = usize> {
        (0..self.pixels)
            .filter(|&pixel| self.dark_at(pixel).is_marked() || self.gain_at(pixel) == U3F13::ZERO)
    }

    /// The dark line and gains as the table of a [`Correction`](linescan_core::pipeline::Correction),
    /// which is faster than [`apply`](Self::apply) but takes RAM, and leaves out the linearity.
    pub fn coefficients(&self) -> impl ExactSizeIterator<Item = Coefficients> {
        (0..self.pixels).map(|pixel| Coefficients::new(self.dark_at(pixel), self.gain_at(pixel)))
    }

    /// Corrects a raw line, in which codes from `saturation` up are saturated.
    ///
    /// # Errors
    ///
    /// [`Error::Length`].
    pub fn apply<T: Copy + Into<u16>>(
        &self,
        raw: &[T],
        saturation: u16,
        out: &mut [Signal],
    ) -> Result<(), Error> {
        self.check_length(raw.len())?;
        self.check_length(out.len())?;
        for (out, &code) in out.iter_mut().zip(raw) {
            *out = Signal::from_code(code.into(), saturation);
        }
        self.apply_in_place(out)
    }

    /// Subtracts the dark line, straightens the response and multiplies by the gains, as far as the
    /// record has these. A bad pixel is marked bad whatever it reads, and other marks are kept.
    ///
    /// # Errors
    ///
    /// [`Error::Length`].
    pub fn apply_in_place(&self, line: &mut [Signal]) -> Result<(), Error> {
        self.check_length(line.len())?;
        for (pixel, signal) in line.iter_mut().enumerate() {
            *signal = match self.dark_at(pixel).value() {
                Some(dark) => changed(*signal, |value| value.saturating_sub(dark)),
                None => Signal::BAD,
            };
        }
        if let Some(table) = layout::linearity(self.linearity(), &mut [Knot::default(); MAX_KNOTS])?
        {
            table.apply(line);
        }
        for (signal, gain) in line.iter_mut().zip(self.gains().into_iter().flatten()) {
            *signal = if gain == U3F13::ZERO {
                Signal::BAD
            } else {
                changed(*signal, |value| times(value, gain))
            };
        }
        Ok(())
    }

    fn dark_at(&self, pixel: usize) -> Signal {
        item(self.dark, pixel).map_or(Signal::ZERO, layout::decode)
    }

    fn gain_at(&self, pixel: usize) -> U3F13 {
        item(self.gains, pixel).map_or(U3F13::ONE, U3F13::from_le_bytes)
    }

    fn check_length(&self, actual: usize) -> Result<(), Error> {
        if actual == self.pixels {
            Ok(())
        } else {
            Err(Error::Length { expected: self.pixels, actual })
        }
    }
}

fn changed(signal: Signal, change: impl FnOnce(I24F8) -> I24F8) -> Signal {
    signal.value().map_or(signal, |value| Signal::new(change(value)))
}

/// The product to the nearest step. One that is out of range lands on a mark.
fn times(value: I24F8, gain: U3F13) -> I24F8 {
    let product = i64::from(value.to_bits()) * i64::from(gain.to_bits());
    let rounded = (product + i64::from(U3F13::ONE.to_bits() / 2)) >> U3F13::FRAC_NBITS;
    I24F8::from_bits(rounded.clamp(i32::MIN.into(), i32::MAX.into()) as i32)
}

fn item<const N: usize>(bytes: &[u8], index: usize) -> Option<[u8; N]> {
    bytes.get(index * N..)?.first_chunk().copied()
}

fn items<const N: usize>(bytes: &[u8]) -> impl ExactSizeIterator<Item = [u8; N]> {
    bytes.chunks_exact(N).map(|chunk| chunk.try_into().unwrap_or([0; N]))
}
