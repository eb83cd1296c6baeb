//! A calibration record in words.

use linescan_analysis::record::Record;

use crate::input::text::printable;
use crate::quantity::{counted, time};

const MOST_BAD_LISTED: usize = 20;

/// What it holds. `first` is the number of the line's first pixel.
pub(crate) fn summary(record: &Record, first: usize) -> String {
    let mut text = format!("for {}", counted(record.pixels(), "pixel"));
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
