//! One line as a plot in Braille characters.

use std::io::{self, IsTerminal};

use linescan_core::pipeline::Signal;
use textplots::{Chart, Plot, Shape};

use super::Curve;

/// The columns that the labels and the axis take on the left.
const GUTTER: usize = 8;

/// The terminal's columns and rows, or a usual size if the output goes elsewhere.
pub(crate) fn size() -> (usize, usize) {
    let size = io::stdout().is_terminal().then(crossterm::terminal::size).and_then(Result::ok);
    let (columns, rows) = size.filter(|size| size.0 > 0 && size.1 > 0).unwrap_or((80, 24));
    (columns.into(), rows.into())
}

/// The rows of a plot that fits in `columns` by `rows`, axes included, unless that is tiny.
pub(crate) fn plot(line: &[Signal], columns: usize, rows: usize) -> Vec<String> {
    let Curve { points, low, high } = Curve::of(line);
    let (width, height) =
        (columns.saturating_sub(GUTTER + 1).max(17), rows.saturating_sub(2).max(3));
    let last = line.len() - 1;
    let shape = Shape::Lines(&points);
    // A character has two dots by four, and the chart includes both its ends.
    let dots = (2 * width as u32 - 1, 4 * height as u32 - 1);
    let mut chart = Chart::new_with_y_range(dots.0, dots.1, 0.0, last as f32, low, high);
    let chart = chart.lineplot(&shape);
    chart.figures();

    let mut rows = Vec::new();
    for (row, dots) in chart.frame().replace('\u{2800}', " ").lines().enumerate() {
        let value = high - (high - low) * row as f32 / (height - 1) as f32;
        let labelled = row == height - 1 || (row % 4 == 0 && row + 2 < height);
        let label = if labelled { format!("{value:.0} ┤") } else { "│".into() };
        rows.push(format!("{label:>GUTTER$}{}", dots.trim_end()));
    }

    let mut steps = (0..5).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
    let step = steps.find(|step| step * width >= 8 * last).unwrap_or(last);
    let (mut axis, mut labels) = (vec!['─'; width], String::new());
    for pixel in (0..=last).step_by(step) {
        let (column, label) = (pixel * (2 * width - 1) / last / 2, pixel.to_string());
        axis[column] = '┬';
        let end = GUTTER + (column + 1 + label.len() / 2).min(width);
        labels += &format!("{label:>0$}", end.saturating_sub(labels.len()));
    }
    rows.push(format!("{:>GUTTER$}{}", '└', String::from_iter(axis)));
    rows.push(labels);
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_peak_of_one_pixel_reaches_the_top_above_its_label() {
        let mut line = [Signal::from(100); 2048];
        line[1000] = 3000.into();
        let rows = plot(&line, 80, 18);
        assert_eq!(rows.len(), 18);
        assert!(rows.iter().all(|row| row.chars().count() < 80));
        assert!(rows[0].starts_with("  3000 ┤"));
        assert_eq!(rows[0].chars().count() - 1, rows[17].find("1000").unwrap() + 1);
    }

    #[test]
    fn any_line_fits_any_terminal() {
        for pixel in [Signal::BAD, Signal::SATURATED, Signal::ZERO, Signal::from(-500)] {
            assert_eq!(plot(&[pixel; 128], 0, 0).len(), 5);
            assert_eq!(plot(&[pixel; 128], 500, 200).len(), 200);
        }
    }
}
