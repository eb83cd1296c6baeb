//! Transmittance and absorbance: a sample's light over a reference's.

use core::fmt;

use crate::{Error, Signal};

/// The line that samples are compared with: the lamp through a blank, or on a white tile.
///
/// Unlike a flat, it may be as uneven as a lamp's spectrum is. The reference, the dark line and each
/// sample must be of one exposure.
///
/// ```
/// use linescan_analysis::{NoRatio, Reference};
///
/// let (dark, blank) = ([100_u16; 3], [2100_u16, 4095, 100]);
/// let reference = Reference::new(&blank).dark(&dark).saturation(4095);
/// let ratios = reference.ratios(&[1100, 3000, 101])?;
/// let transmittances = ratios.map(|ratio| Ok(ratio?.transmittance()));
/// assert!(transmittances.eq([Ok(0.5), Err(NoRatio::Saturated), Err(NoRatio::Unlit)]));
/// # Ok::<(), linescan_analysis::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Reference<'a, T> {
    lit: &'a [T],
    dark: Option<&'a [T]>,
    saturation: Signal,
}

impl<'a, T: Copy + Into<Signal>> Reference<'a, T> {
    /// A reference line. Unless it and the samples are free of their dark level, add a
    /// [`dark`](Self::dark).
    pub const fn new(lit: &'a [T]) -> Self {
        Self { lit, dark: None, saturation: Signal::SATURATED }
    }

    /// Takes this line from the reference and from each sample.
    #[must_use]
    pub const fn dark(self, dark: &'a [T]) -> Self {
        Self { dark: Some(dark), ..self }
    }

    /// Counts codes from `code` up as saturated, for raw lines, which carry no marks.
    #[must_use]
    pub fn saturation(self, code: u16) -> Self {
        Self { saturation: code.into(), ..self }
    }

    /// Each pixel's ratio, or why it has none.
    ///
    /// # Errors
    ///
    /// [`Error::Length`] unless the lines are equally long.
    pub fn ratios(
        self,
        sample: &'a [T],
    ) -> Result<impl ExactSizeIterator<Item = Result<Ratio, NoRatio>>, Error> {
        let expected = self.lit.len();
        if let Some(odd) = self.dark.into_iter().chain([sample]).find(|line| line.len() != expected)
        {
            return Err(Error::Length { expected, actual: odd.len() });
        }
        Ok(sample.iter().zip(self.lit).enumerate().map(move |(pixel, (&sample, &lit))| {
            let dark = self.dark.and_then(|dark| dark.get(pixel));
            self.ratio(sample.into(), lit.into(), dark.map_or(Signal::ZERO, |&dark| dark.into()))
        }))
    }

    fn ratio(&self, sample: Signal, lit: Signal, dark: Signal) -> Result<Ratio, NoRatio> {
        if [sample, lit, dark].contains(&Signal::BAD) {
            return Err(NoRatio::Bad);
        }
        let number = |pixel: Signal| {
            let value = pixel.value().filter(|_| pixel < self.saturation);
            value.map(|value| i64::from(value.to_bits())).ok_or(NoRatio::Saturated)
        };
        let dark = number(dark)?;
        Ratio::new((number(sample)? - dark) as f32, (number(lit)? - dark) as f32)
    }
}

/// One pixel's light through the sample, over its light in the reference.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Ratio(f32);

impl Ratio {
    /// The ratio of two values in any one unit, each less the dark level.
    ///
    /// # Errors
    ///
    /// [`NoRatio::Unlit`] unless the reference is above zero, and [`NoRatio::Bad`] if a value or
    /// the ratio is not finite.
    pub fn new(sample: f32, reference: f32) -> Result<Self, NoRatio> {
        if reference <= 0.0 {
            return Err(NoRatio::Unlit);
        }
        let ratio = sample / reference;
        if ratio.is_finite() && reference.is_finite() { Ok(Self(ratio)) } else { Err(NoRatio::Bad) }
    }

    /// The share of the light that passed, where 1 is all. Noise can take it below 0 or above 1, and
    /// it is not clipped, so that means stay right.
    pub const fn transmittance(self) -> f32 {
        self.0
    }

    /// The negative of the transmittance's logarithm to base 10. `None` if no light passed.
    pub fn absorbance(self) -> Option<f32> {
        // Subtracting gives 0 for a clear sample, where negating would give -0.
        (self.0 > 0.0).then(|| 0.0 - num_traits::Float::log10(self.0))
    }
}

/// Why a pixel has no [`Ratio`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum NoRatio {
    /// It is saturated in one of the lines.
    Saturated,
    /// It is bad in one of the lines.
    Bad,
    /// The reference is not above the dark level there.
    Unlit,
}

impl fmt::Display for NoRatio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Saturated => "the pixel is saturated",
            Self::Bad => "the pixel is bad",
            Self::Unlit => "the reference is not above the dark level",
        })
    }
}

impl core::error::Error for NoRatio {}
