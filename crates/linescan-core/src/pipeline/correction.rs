//! Dark and flat correction in one pass.

use core::borrow::Borrow;
use core::ops::RangeInclusive;

use fixed::types::U3F13;

use super::clipping::clip_level;
use super::error::same_length;
use super::signal::{code, divide_rounded, shift_rounded};
use super::sweep::{rarely, sweep};
use super::{Error, Signal};

// These three keep `code * gain - bias` within 32 bits, all that a Cortex-M0 multiplies.
const GAIN_BITS: u32 = 13;
const GAINS: RangeInclusive<i64> = (1 << GAIN_BITS) / 3..=3 << GAIN_BITS;
const DARKS: RangeInclusive<i64> = -16384 * 256..=65535 * 256;

/// One pixel's entry in the table of a [`Correction`]: 8 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Coefficients {
    /// Zero if the flat showed the pixel to be bad, and negated while its dark level is unusable.
    gain: i32,
    /// The dark level times the gain, which keeps the dark's fraction at no cost.
    bias: i32,
}

impl Coefficients {
    /// The entry that changes nothing, to fill a new table with.
    pub const IDENTITY: Self = Self { gain: 1 << GAIN_BITS, bias: 0 };

    /// The entry for a pixel's dark level and gain. The pixel is bad if the gain is not from a third
    /// to three, or while the dark level is marked or outside -16,384 to 65,535 codes.
    pub fn new(dark: Signal, gain: U3F13) -> Self {
        let gain = gain.to_bits();
        Self { gain: if GAINS.contains(&i64::from(gain)) { gain.into() } else { 0 }, bias: 0 }
            .with_dark(dark)
    }

    /// The dark level, which is [`Signal::BAD`] if the pixel is bad for any reason.
    pub fn dark(&self) -> Signal {
        match self.gain {
            ..=0 => Signal::BAD,
            gain => Signal::narrow(divide_rounded(i64::from(self.bias) << 8, gain.into())),
        }
    }

    /// The gain, which is zero if the flat showed the pixel to be bad.
    pub const fn gain(&self) -> U3F13 {
        U3F13::from_bits(self.gain.unsigned_abs() as u16)
    }

    fn with_dark(self, dark: Signal) -> Self {
        let gain = self.gain.abs();
        match dark.wide().filter(|dark| DARKS.contains(dark)) {
            Some(dark) => Self { gain, bias: shift_rounded(dark * i64::from(gain), 8) as i32 },
            None => Self { gain: -gain, bias: 0 },
        }
    }
}

impl Default for Coefficients {
    fn default() -> Self {
        Self::IDENTITY
    }
}

/// Dark and flat correction in one pass: `(code - dark) * gain`, with each pixel's own dark level
/// and gain.
///
/// The result is within 1/128 code plus 1/16,000 of `code - dark`.
///
/// ```
/// use linescan_core::pipeline::{Coefficients, Correction, Signal};
///
/// let dark = [100, 120, 110].map(Signal::from);
/// let flat = [900, 1720, 110].map(Signal::from);
///
/// let mut table = [Coefficients::IDENTITY; 3];
/// let mut correction = Correction::new(&mut table, 4095);
/// correction.set_flat(&flat, &dark)?;
///
/// let mut line = [Signal::ZERO; 3];
/// correction.apply(&[500_u16, 920, 111], &mut line)?;
/// assert_eq!(line, [600.into(), 600.into(), Signal::BAD]);
/// # Ok::<(), linescan_core::pipeline::Error>(())
/// ```
#[derive(Debug)]
pub struct Correction<'a> {
    table: &'a mut [Coefficients],
    saturation: u16,
}

impl<'a> Correction<'a> {
    /// Corrects with `table`, which may be new or hold an earlier calibration.
    pub fn new(table: &'a mut [Coefficients], saturation: u16) -> Self {
        Self { table, saturation }
    }

    /// Sets the gains from an evenly lit line and the dark line of the same exposure, so that every
    /// pixel answers like the mean one. That dark line stays in use until [`set_dark`](Self::set_dark).
    ///
    /// A pixel is bad from then on if it is marked in either line, if it is at the flat's
    /// [`clip_level`], or if its response is under a third of the mean or over three times it.
    ///
    /// # Errors
    ///
    /// [`Error::Length`], or [`Error::Calibration`] unless more than half the pixels are usable.
    pub fn set_flat(&mut self, flat: &[Signal], dark: &[Signal]) -> Result<(), Error> {
        same_length(self.table.len(), flat.len())?;
        same_length(self.table.len(), dark.len())?;
        let clipped = clip_level(flat).map(Signal::from);
        let is_clipped = |pixel: &Signal| Some(*pixel) == clipped;
        if 2 * flat.iter().filter(|pixel| is_clipped(pixel)).count() >= flat.len().max(1) {
            return Err(Error::Calibration(
                "the flat is clipped: half of it or more is saturated at a converter's top code",
            ));
        }
        let responses = flat.iter().zip(dark).map(|(flat, dark)| {
            Some(flat.wide()? - dark.wide()?)
                .filter(|&response| response >= 256 && !is_clipped(flat))
        });
        let lit = responses.clone().flatten();
        let (sum, count) = lit.fold((0, 0), |(sum, count), response| (sum + response, count + 1));
        if 2 * count <= flat.len() as i64 {
            return Err(Error::Calibration("half the flat or more is dark, saturated or bad"));
        }
        let mean = ((i128::from(sum) << GAIN_BITS) / i128::from(count.max(1))) as i64;
        let gains = responses.map(|response| {
            Some(divide_rounded(mean, response?)).filter(|gain| GAINS.contains(gain))
        });
        if 2 * gains.clone().flatten().count() <= flat.len() {
            return Err(Error::Calibration("the flat is too unevenly lit"));
        }
        for (entry, gain) in self.table.iter_mut().zip(gains) {
            entry.gain = gain.unwrap_or(0) as i32;
        }
        self.set_dark(dark)
    }

    /// Sets the dark levels and keeps the gains. `dark` is a line, or [`Dark::at`](super::Dark::at)
    /// whenever the exposure changes.
    ///
    /// A pixel is bad while its dark level is marked or outside -16,384 to 65,535 codes.
    ///
    /// # Errors
    ///
    /// [`Error::Length`].
    pub fn set_dark<D>(&mut self, dark: D) -> Result<(), Error>
    where
        D: IntoIterator<Item: Borrow<Signal>, IntoIter: ExactSizeIterator>,
    {
        let dark = dark.into_iter();
        same_length(self.table.len(), dark.len())?;
        for (entry, dark) in self.table.iter_mut().zip(dark) {
            *entry = entry.with_dark(*dark.borrow());
        }
        Ok(())
    }

    /// Corrects a raw line. A bad pixel is marked bad whatever it reads.
    ///
    /// # Errors
    ///
    /// [`Error::Length`].
    pub fn apply<T: Copy + Into<u16>>(&self, raw: &[T], out: &mut [Signal]) -> Result<(), Error> {
        same_length(self.table.len(), raw.len())?;
        same_length(self.table.len(), out.len())?;
        let saturation = i32::from(self.saturation);
        sweep(self.table, raw, out, move |&Coefficients { gain, bias }, &raw, out| {
            let corrected = Signal((code(raw) * gain).wrapping_sub(bias) >> (GAIN_BITS - 8));
            let value = if code(raw) < saturation { corrected } else { rarely(Signal::SATURATED) };
            *out = if gain > 0 { value } else { rarely(Signal::BAD) };
        });
        Ok(())
    }

    /// Corrects the result of another pipeline, with a table built from results of the same kind.
    ///
    /// # Errors
    ///
    /// [`Error::Length`].
    pub fn apply_in_place(&self, line: &mut [Signal]) -> Result<(), Error> {
        same_length(self.table.len(), line.len())?;
        for (pixel, &Coefficients { gain, bias }) in line.iter_mut().zip(&*self.table) {
            let corrected = |signal| signal * i64::from(gain) - (i64::from(bias) << 8);
            *pixel = match gain {
                ..=0 => Signal::BAD,
                _ => pixel.map(|signal| shift_rounded(corrected(signal), GAIN_BITS)),
            };
        }
        Ok(())
    }
}
