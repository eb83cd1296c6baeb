//! The files that a run writes.

use anyhow::{Context, Result};
use linescan_core::LineInfo;

use super::args::Args;
use crate::output::csv::Csv;
use crate::output::file::{Reserved, cannot_write};
use crate::output::image::Image;
use crate::output::sheet::{Format, Sheet};
use crate::spectrum::Spectrum;

#[derive(Default)]
pub(super) struct Sinks {
    tables: Vec<Csv>,
    pictures: Vec<(Reserved, Image)>,
    /// For the last line alone.
    spectra: Vec<Reserved>,
}

impl Sinks {
    /// Makes sure that every file can be written, and changes none.
    pub(super) fn reserve(args: &Args, corrected: bool) -> Result<Self> {
        let mut sinks = Self::default();
        for path in &args.output {
            match (Format::of(path)?, Reserved::new(path)?) {
                (Format::Csv, file) => sinks.tables.push(Csv::new(file, corrected)),
                (Format::Png, file) => sinks.pictures.push((file, Image::new(path)?)),
                (Format::Jcamp, file) => sinks.spectra.push(file),
            }
        }
        Ok(sinks)
    }

    pub(super) fn push(
        &mut self,
        number: u64,
        info: &LineInfo,
        is_lit: bool,
        spectrum: &Spectrum,
    ) -> Result<()> {
        for table in &mut self.tables {
            table.push(number, info, is_lit, spectrum)?;
        }
        for (target, image) in &mut self.pictures {
            image.push(&spectrum.line).with_context(|| cannot_write(target.path()))?;
        }
        Ok(())
    }

    /// Completes each file, whatever becomes of the others, and returns the failures.
    pub(super) fn finish(self, last: &Sheet) -> Vec<anyhow::Error> {
        let save = |file: &mut Reserved, image: Image| -> Result<()> {
            image.save(last.title, file.claim()?)?;
            Ok(file.complete()?)
        };
        let pictures = self.pictures.into_iter().map(|(mut file, image)| match image.height() {
            0 => Ok(()),
            1 => last.save(Format::Png, &mut file),
            _ => save(&mut file, image).with_context(|| cannot_write(file.path())),
        });
        let spectra = self.spectra.into_iter().map(|mut file| last.save(Format::Jcamp, &mut file));
        pictures.chain(spectra).filter_map(Result::err).collect()
    }
}
