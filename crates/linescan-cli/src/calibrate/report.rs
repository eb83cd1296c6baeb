//! What `linescan calibrate` prints. `first` is always the number of the line's first pixel.

use linescan_analysis::record::Record;

use super::wavelengths::Wavelengths;
use crate::input::text::printable;
use crate::quantity::{counted, time};

const MOST_BAD_LISTED: usize = 20;

/// Each line with its residual, and where the axis can be trusted.
pub(super) fn axis(found: &Wavelengths, first: f64) -> String {
    let Wavelengths { axis, trusted, origin, lines, tolerance } = found;
    let mut text = format!("{origin}\n");
    if !lines.is_empty() {
        text += "    pixel         nm   residual\n";
    }
    let mut squares = 0.0;
    for &((pixel, nm), ref remark) in lines {
        let residual = nm - axis.at(pixel);
        squares += residual * residual;
        let row = format!("{:9.2} {nm:10.3} {residual:+10.3}  {remark}", first + f64::from(pixel));
        text.extend([row.trim_end(), "\n"]);
    }
    text += &format!(
        "degree {}",
        axis.coefficients().iter().rposition(|&term| term != 0.0).unwrap_or(0)
    );
    if !lines.is_empty() {
        text += &format!(", residuals {:.3} nm rms", (squares / lines.len() as f64).sqrt());
    }
    let [from, to] = [*trusted.start(), *trusted.end()]
        .map(|pixel| format!("{:.0} ({:.1} nm)", first + f64::from(pixel), axis.at(pixel)));
    text += &format!("\ntrusted from pixel {from} to {to}");
    if let Some(tolerance) = tolerance {
        let (start, end) = (*trusted.start(), *trusted.end());
        let nm = tolerance * ((axis.at(end) - axis.at(start)) / f64::from(end - start)).abs();
        text += &format!(", to within about {nm:.2} nm");
    }
    text + "\n"
}

/// What the file holds now.
pub(super) fn summary(name: &str, record: &Record, first: usize) -> String {
    let mut text = format!("wrote {name}, for {}", counted(record.pixels(), "pixel"));
    if !record.sensor().is_empty() {
        text += &format!(" of a {}", printable(record.sensor()));
    }
    let ends =
        record.wavelengths().map(|axis| (axis.at(0.0), axis.at((record.pixels() - 1) as f32)));
    let bad = Vec::from_iter(record.bad_pixels().map(|pixel| (first + pixel).to_string()));
    let more = if bad.len() > MOST_BAD_LISTED { ", ..." } else { "" };
    let listed = bad[..bad.len().min(MOST_BAD_LISTED)].join(", ") + more;
    let exposure =
        record.exposure().map_or(String::new(), |exposure| format!(" of {}", time(exposure)));
    let parts = [
        ends.map(|(one, other)| format!("wavelengths from {one:.1} nm to {other:.1} nm")),
        record.dark().map(|_| format!("a dark line{exposure}")),
        record.gains().map(|_| "gains".into()),
        record.linearity().next().map(|_| "a linearity table".into()),
        (!bad.is_empty()).then(|| format!("{}: {listed}", counted(bad.len(), "bad pixel"))),
    ];
    text.extend(parts.into_iter().flatten().map(|part| format!("\n  {part}")));
    text + "\n"
}
