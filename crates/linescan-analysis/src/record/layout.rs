//! What the writer and the reader must agree on.

use core::ops::RangeInclusive;

use crc::{CRC_32_ISO_HDLC, Crc};
use linescan_core::pipeline::{I24F8, Knot, Linearity};

use super::error::RecordError;
use crate::{Error, Signal, WavelengthAxis};

/// The format that this library writes, and the latest that it reads.
pub const FORMAT: u32 = 1;
/// The most pixels in a record.
pub const MAX_PIXELS: usize = 1 << 20;
/// The most points in a record's linearity table.
pub const MAX_KNOTS: usize = 32;
/// The most bytes in a sensor's name.
pub const MAX_NAME: usize = 32;

pub(super) const MAGIC: [u8; 8] = *b"LINESCAL";
pub(super) static CHECKSUM: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

pub(super) const HAS_WAVELENGTHS: u16 = 1;
pub(super) const HAS_DARK: u16 = 2;
pub(super) const HAS_GAINS: u16 = 4;

pub(super) const HEADER_BYTES: usize = 64;
pub(super) const WAVELENGTH_BYTES: usize = 56;
pub(super) const SIGNAL_BYTES: usize = 4;
pub(super) const GAIN_BYTES: usize = 2;
pub(super) const KNOT_BYTES: usize = 2 * SIGNAL_BYTES;
pub(super) const CHECKSUM_BYTES: usize = 4;

pub(super) fn encode(signal: Signal) -> [u8; SIGNAL_BYTES] {
    let mark = if signal == Signal::BAD { I24F8::MIN } else { I24F8::MAX };
    signal.value().unwrap_or(mark).to_le_bytes()
}

pub(super) fn decode(bytes: [u8; SIGNAL_BYTES]) -> Signal {
    Signal::new(I24F8::from_le_bytes(bytes))
}

pub(super) fn require(holds: bool, rule: &'static str) -> Result<(), RecordError> {
    if holds { Ok(()) } else { Err(RecordError::Invalid(rule)) }
}

pub(super) fn check_sensor(name: &str, pixels: usize) -> Result<(), RecordError> {
    require((1..=MAX_PIXELS).contains(&pixels), "a record holds 1 to 1,048,576 pixels")?;
    require(name.len() <= MAX_NAME, "a sensor's name may take 32 bytes at most")?;
    require(!name.contains(char::is_control), "the sensor's name has a control character")
}

/// The axis of these coefficients, if it and its trusted span suit the sensor.
pub(super) fn checked_axis(
    coefficients: &[f64],
    trusted: RangeInclusive<f32>,
    pixels: usize,
) -> Result<WavelengthAxis, RecordError> {
    let (first, last) = trusted.into_inner();
    let on_sensor = -0.5 <= first && first <= last && last <= pixels as f32 - 0.5;
    require(on_sensor, "the trusted span must run from left to right on the sensor")?;
    WavelengthAxis::from_coefficients(coefficients)
        .and_then(|axis| axis.across(pixels))
        .map_err(invalid)
}

/// Prepares a linearity table in `memory`. `None` if there are no points.
pub(super) fn linearity(
    knots: impl ExactSizeIterator<Item = Knot>,
    memory: &mut [Knot; MAX_KNOTS],
) -> Result<Option<Linearity<'_>>, Error> {
    let too_many = Error::Calibration("a record holds 32 linearity points at most");
    let used = memory.get_mut(..knots.len()).ok_or(too_many)?;
    used.iter_mut().zip(knots).for_each(|(place, knot)| *place = knot);
    if used.is_empty() { Ok(None) } else { Linearity::new(used).map(Some) }
}

pub(super) fn invalid(error: Error) -> RecordError {
    match error {
        Error::Calibration(rule) | Error::Setting(rule) => RecordError::Invalid(rule),
        _ => RecordError::Invalid("a part is of the wrong length"),
    }
}
