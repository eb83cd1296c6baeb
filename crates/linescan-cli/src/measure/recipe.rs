//! The steps from a raw line to a spectrum: crop, dark, calibration, flat and ratio, in that order.

use std::ops::Range;

use anyhow::{Context, Result, ensure};
use linescan_analysis::Ratio;

use super::companion::Companion;
use super::flat;
use super::options::{Named, Options};
use super::stored::Stored;
use super::subject::Subject;
use crate::input::lines::{cannot_use, name};
use crate::line::{Line, crop};
use crate::output::remark;
use crate::quantity::counted;
use crate::spectrum::{Quantity, Spectrum, Wavelengths};

pub(crate) struct Recipe {
    part: Range<usize>,
    /// In these three, NaN marks a pixel that cannot be corrected.
    dark: Option<Vec<f64>>,
    gains: Option<Vec<f64>>,
    reference: Option<Vec<f64>>,
    stored: Option<Stored>,
    quantity: Quantity,
    wavelengths: Option<Wavelengths>,
}

impl Recipe {
    /// Reads the files that the options name.
    pub(crate) fn new(options: &Options, subject: &Subject) -> Result<Self> {
        let owner = subject.owner;
        ensure!(
            !subject.corrected || (options.dark.is_none() && options.flat.is_none()),
            "{owner} is corrected already; leave out --dark and --flat"
        );
        ensure!(
            !subject.quantity.is_ratio() || options.reference.is_none(),
            "{owner} is a ratio already; leave out --reference"
        );
        let part = crop(&subject.pixels, options.reading.pixels)?;
        let load = |file: &Named| Companion::load(file, &options.reading, subject, &part);
        let stored = Stored::load(options.calibration.as_deref(), subject, &part)?;
        let mut recipe = Self {
            part: part.clone(),
            dark: None,
            gains: None,
            reference: None,
            wavelengths: stored.as_ref().and_then(Stored::wavelengths),
            stored: stored.filter(|stored| stored.corrects() && !subject.corrected),
            quantity: subject.quantity,
        };

        if let Some(file) = options.dark_file() {
            let dark = load(&file)?;
            subject.compare_exposure(&name(file.path), dark.exposure, "its dark current");
            recipe.set_dark(&dark.line).with_context(|| cannot_use(file.path))?;
        } else if !subject.corrected {
            recipe.assume_dark(options, subject);
        }
        if let Some(file) = options.flat_file() {
            let gains = flat::gains(&recipe.corrected(load(&file)?.line)?);
            recipe.gains = Some(gains.with_context(|| cannot_use(file.path))?);
        }
        recipe.warn_of_bad_pixels()?;
        if let Some(file) = options.reference_file() {
            let reference = load(&file)?;
            subject.compare_exposure(&name(file.path), reference.exposure, "the ratio");
            let lit = Vec::from_iter(recipe.corrected(reference.line)?.marked());
            ensure!(
                lit.iter().any(|value| value.is_finite() && *value > 0.0),
                "cannot use {}: every pixel of it is saturated, bad or not above the dark",
                name(file.path)
            );
            recipe.reference = Some(lit);
            recipe.quantity = options.quantity.unwrap_or(Quantity::Transmittance);
        }
        Ok(recipe)
    }

    /// Whether it does more than crop a line and give it wavelengths.
    pub(crate) fn corrects(&self) -> bool {
        [&self.dark, &self.gains, &self.reference].iter().any(|step| step.is_some())
            || self.stored.is_some()
    }

    pub(crate) fn apply(&self, whole: &Line) -> Result<Spectrum> {
        let Range { start, end } = self.part;
        let pixels = whole.pixels[start - whole.first..end - whole.first].to_vec();
        let mut line = self.corrected(Line { first: start, pixels })?;
        if let Some(reference) = &self.reference {
            line = combined(&line, reference, |sample, lit| ratio(sample, lit, self.quantity));
        }
        Ok(Spectrum { line, quantity: self.quantity, wavelengths: self.wavelengths.clone() })
    }

    fn corrected(&self, mut line: Line) -> Result<Line> {
        if let Some(dark) = &self.dark {
            line = combined(&line, dark, |value, dark| value - dark);
        }
        if let Some(stored) = &self.stored {
            line = stored.apply(&line)?;
        }
        if let Some(gains) = &self.gains {
            line = combined(&line, gains, |value, gain| value * gain);
        }
        Ok(line)
    }

    fn set_dark(&mut self, dark: &Line) -> Result<()> {
        let usable = |value: f64| if value.is_finite() { value } else { f64::NAN };
        let mut levels = Vec::from_iter(dark.marked().map(usable));
        let bad = levels.iter().filter(|level| level.is_nan()).count();
        ensure!(2 * bad < levels.len(), "the dark line is saturated or bad at {bad} pixels");
        // It takes the place of the calibration's, which is subtracted later.
        let replaced = self.stored.iter().filter_map(Stored::dark).flatten();
        levels.iter_mut().zip(replaced).for_each(|(level, stored)| *level -= usable(stored));
        self.dark = Some(levels);
        Ok(())
    }

    /// Without `--dark`, a gain or a ratio needs the calibration's dark line or the nominal level.
    fn assume_dark(&mut self, options: &Options, subject: &Subject) {
        if let Some(stored) = self.stored.as_ref().filter(|stored| stored.dark().is_some()) {
            subject.compare_exposure(&stored.name, stored.record.exposure(), "its dark current");
        } else if self.stored.is_some() || options.flat.is_some() || options.reference.is_some() {
            self.dark = subject.dark.map(|level| vec![level; self.part.len()]);
            if subject.dark.is_none() || options.reference.is_some() {
                let level = subject.dark.unwrap_or(0.0);
                remark("warning", format!("without --dark, the dark level is taken to be {level}"));
            }
        }
    }

    fn warn_of_bad_pixels(&self) -> Result<()> {
        let probe = self.corrected(Line::new(self.part.start, vec![0.0; self.part.len()]))?;
        let bad = Vec::from_iter(probe.numbered().filter(|(_, pixel)| pixel.value.is_nan()));
        if let Some((first, _)) = bad.first() {
            let pixels = counted(bad.len(), "pixel");
            remark("warning", format!("{pixels} cannot be corrected, from pixel {first} on"));
        }
        Ok(())
    }
}

fn combined(line: &Line, other: &[f64], combine: impl Fn(f64, f64) -> f64) -> Line {
    Line::new(line.first, line.marked().zip(other).map(|(value, &other)| combine(value, other)))
}

/// NaN where there is none, and infinite where it is too high to be measured.
fn ratio(sample: f64, reference: f64, quantity: Quantity) -> f64 {
    let is_lit = reference.is_finite() && reference > 0.0;
    let single = match (Ratio::new(sample as f32, reference as f32), quantity) {
        (Ok(ratio), Quantity::Absorbance) => ratio.absorbance().unwrap_or(f32::INFINITY),
        (Ok(ratio), _) => ratio.transmittance(),
        (Err(_), Quantity::Transmittance) if is_lit && sample == f64::INFINITY => f32::INFINITY,
        (Err(_), _) => f32::NAN,
    };
    crate::quantity::widened(single)
}
