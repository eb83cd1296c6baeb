//! A finished line, with what its values and its positions stand for.

use std::ops::RangeInclusive;

use linescan_analysis::WavelengthAxis;

use crate::line::Line;

/// The flag of a line in the tool's own CSV that no longer holds raw codes.
pub(crate) const CORRECTED: &str = "CORRECTED";
/// The flag of a line that the strobe lit.
pub(crate) const LIT: &str = "LIT";
/// The flag of a raw line there that has saturated pixels. The lowest saturated code follows it.
pub(crate) const SATURATED_FROM: &str = "SATURATED_FROM_";

/// What the values of a line are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Quantity {
    /// The numbers of a file that does not state their unit.
    #[default]
    #[value(skip)]
    Unknown,
    #[value(skip)]
    Codes,
    /// The share of the reference's light that passes, where 1 is all
    Transmittance,
    /// The negative of its logarithm to base 10
    Absorbance,
}

impl Quantity {
    pub(crate) const RATIOS: [Self; 2] = [Self::Transmittance, Self::Absorbance];

    pub(crate) fn is_ratio(self) -> bool {
        Self::RATIOS.contains(&self)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Unknown => "value",
            Self::Codes => "codes",
            Self::Transmittance => "transmittance",
            Self::Absorbance => "absorbance",
        }
    }

    /// The flag that marks a ratio in the tool's own CSV.
    pub(crate) fn flag(self) -> Option<String> {
        self.is_ratio().then(|| self.name().to_uppercase())
    }
}

/// The wavelength of each pixel.
#[derive(Clone, Debug)]
pub(crate) struct Wavelengths {
    pub(crate) axis: WavelengthAxis,
    /// The pixel that is the axis's pixel 0.
    pub(crate) origin: usize,
    /// The positions on the axis between which it can be trusted.
    pub(crate) trusted: RangeInclusive<f32>,
}

impl Wavelengths {
    pub(crate) fn nm(&self, pixel: f64) -> f64 {
        self.axis.at((pixel - self.origin as f64) as f32)
    }

    pub(crate) fn trusts(&self, pixel: f64) -> bool {
        self.trusted.contains(&((pixel - self.origin as f64) as f32))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Spectrum {
    pub(crate) line: Line,
    pub(crate) quantity: Quantity,
    pub(crate) wavelengths: Option<Wavelengths>,
}

impl Spectrum {
    pub(crate) fn nm(&self, pixel: f64) -> Option<f64> {
        self.wavelengths.as_ref().map(|wavelengths| wavelengths.nm(pixel))
    }

    /// Where a pixel lies on a plot: at its wavelength if that is known.
    pub(crate) fn place(&self, pixel: f64) -> f64 {
        self.nm(pixel).unwrap_or(pixel)
    }
}
