//! One line as a plot in Braille characters.

use std::io::{self, IsTerminal};
use std::ops::Range;

use textplots::{Chart, Plot, Shape};

use super::curve::{Curve, label};
use crate::quantity::figures;
use crate::spectrum::Spectrum;

/// The columns that the labels and the axis take on the left.
const GUTTER: usize = 8;

/// The terminal's columns and rows, or a usual size if the output goes elsewhere.
pub(crate) fn size() -> (usize, usize) {
    let size = io::stdout().is_terminal().then(crossterm::terminal::size).and_then(Result::ok);
    let (columns, rows) = size.filter(|size| size.0 > 0 && size.1 > 0).unwrap_or((80, 24));
    (columns.into(), rows.into())
}

/// The rows of a plot that fits in `columns` by `rows`, axes included, unless that is tiny.
pub(crate) fn plot(spectrum: &Spectrum, columns: usize, rows: usize) -> Vec<String> {
    let Curve { strokes, x, y } = Curve::of(spectrum);
    let (width, height) =
        (columns.saturating_sub(GUTTER + 1).max(17), rows.saturating_sub(2).max(3));
    let share = |value: f64, range: &Range<f64>| (value - range.start) / (range.end - range.start);
    let placed = |point: &(f64, f64)| (share(point.0, &x) as f32, share(point.1, &y) as f32);
    // The first point is there twice, so that a lone one is drawn too.
    let strokes = strokes.iter().map(|it| Vec::from_iter(it[..1].iter().chain(it).map(placed)));
    let strokes = Vec::from_iter(strokes);
    let shapes = Vec::from_iter(strokes.iter().map(|stroke| Shape::Lines(stroke)));
    // A character has two dots by four, and the chart includes both its ends.
    let dots = (2 * width as u32 - 1, 4 * height as u32 - 1);
    let mut chart = Chart::new_with_y_range(dots.0, dots.1, 0.0, 1.0, 0.0, 1.0);
    let chart = shapes.iter().fold(&mut chart, |chart, shape| chart.lineplot(shape));
    chart.figures();

    let mut rows = Vec::new();
    let frame = chart.frame().replace('\u{2800}', " ");
    for (row, dots) in frame.lines().chain(std::iter::repeat("")).take(height).enumerate() {
        let value = y.start + (y.end - y.start) * (height - 1 - row) as f64 / (height - 1) as f64;
        let value = if y.end - y.start >= 10.0 { value.round() } else { value };
        let labelled = row == height - 1 || (row % 4 == 0 && row + 2 < height);
        let fitting = [3, 2, 1].map(|count| label(value, count)).into_iter();
        let fitting =
            fitting.reduce(|long, short| if long.len() + 2 > GUTTER { short } else { long });
        let label = fitting.filter(|_| labelled).map_or("│".into(), |text| text + " ┤");
        rows.push(format!("{label:>GUTTER$}{}", dots.trim_end()));
    }

    let in_nm = spectrum.wavelengths.is_some();
    let powers = if in_nm { -3 } else { 0 }..9;
    let mut steps =
        powers.flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)));
    let step = steps.find(|step| step * width as f64 >= 8.0 * (x.end - x.start)).unwrap_or(x.end);
    let (mut axis, mut labels) = (vec!['─'; width], String::new());
    for tick in (x.start / step).ceil() as i64..=(x.end / step).floor() as i64 {
        let at = tick as f64 * step;
        let (column, label) = ((share(at, &x) * f64::from(dots.0)) as usize / 2, figures(at, 7));
        axis[column.min(width - 1)] = '┬';
        let end = GUTTER + (column + 1 + label.len() / 2).min(width);
        labels += &format!("{label:>0$}", end.saturating_sub(labels.len()));
    }
    if in_nm && labels.starts_with("   ") {
        labels.replace_range(..2, "nm");
    }
    rows.push(format!("{:>GUTTER$}{}", '└', String::from_iter(axis)));
    rows.push(labels);
    rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::line::Line;

    fn spectrum(values: &[f64]) -> Spectrum {
        Spectrum { line: Line::new(0, values.iter().copied()), ..Spectrum::default() }
    }

    #[test]
    fn a_peak_of_one_pixel_reaches_the_top_above_its_label() {
        let mut line = [100.0; 2048];
        line[1000] = 3000.0;
        let rows = plot(&spectrum(&line), 80, 18);
        assert_eq!(rows.len(), 18);
        assert!(rows.iter().all(|row| row.chars().count() < 80));
        assert!(rows[0].starts_with("  3000 ┤"));
        assert_eq!(rows[0].chars().count() - 1, rows[17].find("1000").unwrap() + 1);
    }

    #[test]
    fn any_line_fits_any_terminal() {
        for value in [f64::NAN, f64::INFINITY, 0.0, -500.0, 1e-20, -1e30] {
            for line in [spectrum(&[value]), spectrum(&[value; 128])] {
                assert_eq!(plot(&line, 0, 0).len(), 5);
                assert_eq!(plot(&line, 500, 200).len(), 200);
            }
        }
    }
}
