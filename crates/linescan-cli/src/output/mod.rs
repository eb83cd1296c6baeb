//! Everything that the tool writes: files, plots and messages.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};

pub(crate) mod csv;
pub(crate) mod curve;
pub(crate) mod file;
pub(crate) mod image;
mod jcamp;
mod plot;
pub(crate) mod record;
pub(crate) mod sheet;
pub(crate) mod terminal;

/// Prints a result. A reader that has seen enough, such as `head`, is no error.
pub(crate) fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other.context("cannot write to standard output"),
    }
}

/// Prints an error, a warning or a note on standard error.
pub(crate) fn remark(kind: &str, text: impl Display) {
    // There is nowhere left to report a failure.
    let _ = writeln!(io::stderr(), "{kind}: {text}");
}

/// A bar on standard error, if that is a terminal. `amount` is its template for what is done.
pub(crate) fn progress(total: u64, amount: &str) -> Result<ProgressBar> {
    let style = ProgressStyle::with_template(&format!("{{wide_bar}} {amount}, {{eta}} left"))?;
    let bar = ProgressBar::new(total).with_style(style);
    let bar = bar.with_finish(indicatif::ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(250));
    }
    Ok(bar)
}
