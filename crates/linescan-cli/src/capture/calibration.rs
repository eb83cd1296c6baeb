//! `--dark` and `--flat`.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use linescan_core::pipeline::{Coefficients, Correction, Signal};

use super::args::Args;
use crate::board::Levels;
use crate::input::lines::{self, Wanted};
use crate::output::remark;
use crate::quantity::{counted, time};

/// Turns raw codes into the line that is shown and saved.
pub(super) struct Calibration {
    /// None leaves the codes as they are, saturated or not.
    table: Option<Vec<Coefficients>>,
    saturation: u16,
}

impl Calibration {
    pub(super) fn new(
        args: &Args,
        pixels: usize,
        levels: Levels,
        exposure: Duration,
    ) -> Result<Self> {
        let saturation = levels.saturation;
        if args.dark.is_none() && args.flat.is_none() {
            return Ok(Self { table: None, saturation });
        }
        let wanted = |column, option| {
            let shared = args.wanted(pixels);
            Option::as_deref(column).map_or(shared, |name| Wanted {
                column: Some(name),
                option,
                ..shared
            })
        };
        let mut table = vec![Coefficients::IDENTITY; pixels];
        let mut correction = Correction::new(&mut table, saturation);
        let mut dark = vec![Signal::from(levels.dark); pixels];
        if let Some(path) = &args.dark {
            let taken_at;
            (dark, taken_at) = load(path, &wanted(&args.dark_column, "--dark-column"), saturation)?;
            if let Some(other) = taken_at.filter(|other| other.abs_diff(exposure) > exposure / 20) {
                let (path, other, exposure) = (path.display(), time(other), time(exposure));
                remark(
                    "warning",
                    format!(
                        "{path} was exposed for {other}, not {exposure}, so its dark current is off"
                    ),
                );
            }
        }
        correction.set_dark(&dark)?;
        if let Some(path) = &args.flat {
            let (flat, _) = load(path, &wanted(&args.flat_column, "--flat-column"), saturation)?;
            correction
                .set_flat(&flat, &dark)
                .with_context(|| format!("cannot use {}", path.display()))?;
        }

        let mut probe = vec![Signal::ZERO; pixels];
        correction.apply_in_place(&mut probe)?;
        if let Some(first) = probe.iter().position(|pixel| pixel.is_marked()) {
            let bad = probe.iter().filter(|pixel| pixel.is_marked()).count();
            ensure!(2 * bad < pixels, "the dark line is saturated or out of range at {bad} pixels");
            remark(
                "warning",
                format!("{} cannot be corrected, from pixel {first} on", counted(bad, "pixel")),
            );
        }
        Ok(Self { table: Some(table), saturation })
    }

    pub(super) fn corrects(&self) -> bool {
        self.table.is_some()
    }

    pub(super) fn apply(&mut self, raw: &[u16], line: &mut [Signal]) -> Result<()> {
        match &mut self.table {
            Some(table) => Correction::new(table, self.saturation).apply(raw, line)?,
            None => line.iter_mut().zip(raw).for_each(|(pixel, &code)| *pixel = code.into()),
        }
        Ok(())
    }
}

/// A file's mean line, and its exposure if it has one.
fn load(path: &Path, wanted: &Wanted, saturation: u16) -> Result<(Vec<Signal>, Option<Duration>)> {
    let lines = lines::load(path, wanted)?;
    ensure!(
        !lines.corrected,
        "cannot use {}: it is corrected already; take it without --dark and --flat",
        path.display()
    );
    // Only the tool's own files are known to come from this converter.
    let own = lines.exposure.is_some();
    let signal = |&code: &f64| match own && code >= f64::from(saturation) {
        true => Signal::SATURATED,
        false => Signal::from_f32(code as f32),
    };
    Ok((lines.mean.iter().map(signal).collect(), lines.exposure))
}
