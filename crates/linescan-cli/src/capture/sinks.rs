//! The files that a run writes.

use std::io::Write;

use anyhow::{Context, Result, bail};
use linescan_core::LineInfo;
use linescan_core::pipeline::Signal;

use super::args::Args;
use crate::output::csv::Csv;
use crate::output::file::{Reserved, cannot_write};
use crate::output::image::Image;
use crate::output::plot;

#[derive(Default)]
pub(super) struct Sinks {
    tables: Vec<Csv>,
    pictures: Vec<(Reserved, Image)>,
}

impl Sinks {
    /// Makes sure that every file can be written, and changes none.
    pub(super) fn reserve(args: &Args, corrected: bool) -> Result<Self> {
        let mut sinks = Self::default();
        for path in &args.output {
            match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
                Some("csv") => sinks.tables.push(Csv::new(Reserved::new(path)?, corrected)),
                Some("png") => sinks.pictures.push((Reserved::new(path)?, Image::new(path)?)),
                _ => bail!("--output {} must end in .csv or .png", path.display()),
            }
        }
        Ok(sinks)
    }

    pub(super) fn push(&mut self, number: u64, info: &LineInfo, line: &[Signal]) -> Result<()> {
        for table in &mut self.tables {
            table.push(number, info, line)?;
        }
        for (target, image) in &mut self.pictures {
            image.push(line).with_context(|| cannot_write(target.path()))?;
        }
        Ok(())
    }

    /// Completes each file, whatever becomes of the others, and returns the failures.
    pub(super) fn finish(
        self,
        last: &[Signal],
        title: &str,
        marks: &[(f32, f32)],
    ) -> Vec<anyhow::Error> {
        let draw = |target: &mut Reserved, image: Image| match image.height() {
            0 => Ok(()),
            1 => {
                plot::png(last, title, marks).and_then(|png| Ok(target.claim()?.write_all(&png)?))
            }
            _ => image.save(title, target.claim()?),
        };
        let pictures = self.pictures.into_iter().map(|(mut target, image)| {
            draw(&mut target, image).with_context(|| cannot_write(target.path()))
        });
        pictures.filter_map(Result::err).collect()
    }
}
