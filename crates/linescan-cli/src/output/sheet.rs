//! One spectrum as a file, in the format that the file's name asks for.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result, bail};

use super::curve::Mark;
use super::file::{Reserved, cannot_write};
use super::{jcamp, plot};
use crate::spectrum::Spectrum;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Csv,
    Png,
    Jcamp,
}

impl Format {
    pub(crate) fn of(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("csv") => Ok(Self::Csv),
            Some("png") => Ok(Self::Png),
            Some("jdx" | "dx") => Ok(Self::Jcamp),
            _ => bail!("--output {} must end in .csv or .png, or in .jdx", path.display()),
        }
    }
}

pub(crate) struct Sheet<'a> {
    pub(crate) spectrum: &'a Spectrum,
    pub(crate) title: &'a str,
    /// The points to label on a plot, most important first.
    pub(crate) marks: Vec<Mark>,
}

impl Sheet<'_> {
    pub(crate) fn save(&self, format: Format, file: &mut Reserved) -> Result<()> {
        let bytes = match format {
            Format::Csv => table(self.spectrum).map(String::into_bytes),
            Format::Png => plot::png(self.spectrum, self.title, &self.marks),
            Format::Jcamp => jcamp::text(self.spectrum, self.title).map(String::into_bytes),
        };
        let bytes = bytes.with_context(|| cannot_write(file.path()))?;
        file.fill(&bytes)
    }
}

/// A row for each pixel. It holds no text of the user's, which a spreadsheet might obey.
fn table(spectrum: &Spectrum) -> Result<String> {
    let wavelength = if spectrum.wavelengths.is_some() { "wavelength_nm," } else { "" };
    let mut text = format!("pixel,{wavelength}value\n");
    for (number, pixel) in spectrum.line.numbered() {
        let nm = spectrum.nm(number as f64).map_or(String::new(), |nm| format!("{nm:.5},"));
        writeln!(text, "{number},{nm}{}", pixel.value)?;
    }
    Ok(text)
}
