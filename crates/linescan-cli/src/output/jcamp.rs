//! One spectrum in JCAMP-DX 4.24, the exchange format of spectroscopy programs.
//!
//! Pixels are unevenly spaced in wavelength, so each point is a pair of numbers.

use std::fmt::Write;

use anyhow::{Result, bail};

use crate::spectrum::{Quantity, Spectrum};

/// The format allows 80 characters in a row.
const TITLE_BYTES: usize = 70;

pub(super) fn text(spectrum: &Spectrum, title: &str) -> Result<String> {
    let point = |(number, pixel): (usize, crate::line::Pixel)| {
        let x = (spectrum.place(number as f64) * 1e5).round() / 1e5;
        Some((x, pixel.number()?))
    };
    let points = Vec::from_iter(spectrum.line.numbered().filter_map(point));
    let (Some(&(first_x, first_y)), Some(&(last_x, _))) = (points.first(), points.last()) else {
        bail!("no pixel has a value");
    };
    let x_units = if spectrum.wavelengths.is_some() { "NANOMETERS" } else { "PIXELS" };
    let y_units = match spectrum.quantity {
        Quantity::Transmittance => "TRANSMITTANCE",
        Quantity::Absorbance => "ABSORBANCE",
        Quantity::Codes | Quantity::Unknown => "ARBITRARY UNITS",
    };
    let mut text = String::new();
    for (label, value) in [
        ("TITLE", &*as_text(title)),
        ("JCAMP-DX", "4.24"),
        ("DATA TYPE", "UV/VIS SPECTRUM"),
        ("ORIGIN", concat!("linescan ", env!("CARGO_PKG_VERSION"))),
        ("OWNER", "UNKNOWN"),
        ("XUNITS", x_units),
        ("YUNITS", y_units),
        ("XFACTOR", "1"),
        ("YFACTOR", "1"),
        ("FIRSTX", &number(first_x)),
        ("LASTX", &number(last_x)),
        ("FIRSTY", &number(first_y)),
        ("NPOINTS", &points.len().to_string()),
        ("XYPOINTS", "(XY..XY)"),
    ] {
        writeln!(text, "##{label}={value}")?;
    }
    for (x, y) in points {
        writeln!(text, "{}, {}", number(x), number(y))?;
    }
    Ok(text + "##END=\n")
}

fn number(value: f64) -> String {
    let plain = value.to_string();
    if plain.len() > 24 { format!("{value:E}") } else { plain }
}

/// The title in short rows, without the `##` that begins a label or the `$$` that begins a comment.
fn as_text(title: &str) -> String {
    let (mut text, mut row_start) = (String::new(), 0);
    for c in title.chars().map(|c| if c.is_control() { ' ' } else { c }) {
        if text.len() - row_start + c.len_utf8() > TITLE_BYTES {
            text.push('\n');
            row_start = text.len();
        }
        if matches!(c, '#' | '$') && text.ends_with(c) {
            text.push(' ');
        }
        text.push(c);
    }
    text
}
