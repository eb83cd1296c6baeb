//! One line as a labelled plot.

use std::ops::Range;

use anyhow::{Result, anyhow};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::curve::{Curve, Mark, label};
use crate::quantity::figures;
use crate::spectrum::{Quantity, Spectrum};

const SIZE: (u32, u32) = (1000, 400);
const FONT: &str = "sans-serif";
const INK: RGBColor = RGBColor(0x33, 0x3a, 0x45);
const GRID: RGBColor = RGBColor(0xe6, 0xe9, 0xee);
const LINE: RGBColor = RGBColor(0x1f, 0x5f, 0xbf);
const FILL: RGBColor = RGBColor(0xd2, 0xe1, 0xf7);
const MARK: RGBColor = RGBColor(0xc2, 0x41, 0x0c);
/// The backend draws hard pixels, so it draws so many times larger and is averaged down.
const ZOOM: u32 = 3;
/// No more than these fit on the plot.
const MOST_MARKS: usize = 500;
const TITLE_CHARACTERS: usize = 96;

/// The bytes of a PNG. `marks` are points to label with their position, most important first.
pub(super) fn png(spectrum: &Spectrum, title: &str, marks: &[Mark]) -> Result<Vec<u8>> {
    plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
        .map_err(|_| anyhow!("the built-in font is damaged"))?;
    let (width, height, zoom) = (SIZE.0 as usize, SIZE.1 as usize, ZOOM as usize);
    let mut large = vec![0; 3 * width * height * zoom * zoom];
    draw(&mut large, spectrum, title, marks)?;
    let mean = |at: usize| {
        let (colour, x, y) = (at % 3, at / 3 % width * zoom, at / 3 / width * zoom);
        let sample = |n| large[3 * ((y + n / zoom) * width * zoom + x + n % zoom) + colour];
        ((0..zoom * zoom).map(|n| u32::from(sample(n))).sum::<u32>() / (ZOOM * ZOOM)) as u8
    };

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, SIZE.0, SIZE.1);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::High);
    encoder.set_filter(png::Filter::NoFilter);
    encoder.add_itxt_chunk("Title".into(), title.into())?;
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&(0..3 * width * height).map(mean).collect::<Vec<_>>())?;
    writer.finish()?;
    Ok(bytes)
}

fn draw(buffer: &mut [u8], spectrum: &Spectrum, title: &str, marks: &[Mark]) -> Result<()> {
    let Curve { strokes, x: across, y: Range { start: low, end: high } } = Curve::of(spectrum);
    let (x_name, decimals) =
        if spectrum.wavelengths.is_some() { ("wavelength (nm)", 2) } else { ("pixel", 1) };
    let y_name = match spectrum.quantity {
        Quantity::Unknown => "value (the file's unit)",
        Quantity::Codes => "ADC code",
        Quantity::Transmittance => "transmittance (I / I₀)",
        Quantity::Absorbance => "absorbance (AU)",
    };
    let font = |size: u32| (FONT, size * ZOOM).into_font();
    let area = BitMapBackend::with_buffer(buffer, (SIZE.0 * ZOOM, SIZE.1 * ZOOM));
    let area = area.into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption(shortened(title), font(20).color(&INK))
        .margin(12 * ZOOM)
        .margin_right(28 * ZOOM)
        .x_label_area_size(44 * ZOOM)
        .y_label_area_size(68 * ZOOM)
        .build_cartesian_2d(across.clone(), low..high + 0.1 * (high - low))?;
    // A tick at zero may be off by a rounding error.
    let y_label = |&y: &f64| label(if y.abs() < 1e-9 * (high - low) { 0.0 } else { y }, 6);
    chart
        .configure_mesh()
        .max_light_lines(0)
        .x_labels(12)
        .y_labels(9)
        .bold_line_style(GRID.stroke_width(ZOOM))
        .axis_style(INK.stroke_width(ZOOM))
        .set_all_tick_mark_size(4 * ZOOM)
        .label_style(font(15).color(&INK))
        .x_label_formatter(&|&x| figures(x, 7))
        .y_label_formatter(&y_label)
        .x_desc(x_name)
        .y_desc(y_name)
        .draw()?;
    for stroke in &strokes {
        chart.draw_series(AreaSeries::new(stroke.iter().copied(), 0.0_f64.min(high), FILL))?;
    }
    // A step at a time: the joints of one wide path grow spikes where noise turns sharply.
    let steps = strokes.iter().flat_map(|stroke| stroke.windows(2));
    chart.draw_series(steps.map(|pair| PathElement::new(pair, LINE.stroke_width(ZOOM + 1))))?;
    let lone = strokes.iter().filter(|stroke| stroke.len() == 1).flatten();
    chart.draw_series(lone.map(|&point| Circle::new(point, ZOOM, LINE.filled())))?;

    // A label's size, in the units of the axes.
    let characters = format!("{:.decimals$}", across.end).len() as f64;
    let (wide, tall) = ((across.end - across.start) * characters / 115.0, (high - low) / 16.0);
    let marks = marks.iter().take(MOST_MARKS);
    let marks =
        Vec::from_iter(marks.map(|it| (spectrum.place(it.pixel), it.value.clamp(low, high))));
    let mut labels: Vec<(f64, f64)> = Vec::new();
    for &(x, y) in &marks {
        let plot = chart.plotting_area();
        plot.draw(&Circle::new((x, y), 3 * ZOOM, MARK.filled()))?;
        let is_free = |&(x, y): &(f64, f64)| {
            let crosses = |at: &(f64, f64)| (at.0 - x).abs() < wide / 2.0 && at.1 > y;
            let covers = |at: &(f64, f64)| (at.0 - x).abs() < wide && (at.1 - y).abs() < tall;
            !strokes.iter().flatten().any(crosses) && !labels.iter().any(covers)
        };
        let places = [0.0, 0.65, -0.65].map(|side| (x + side * wide, y + 0.4 * tall));
        // Off to one side, a label could be taken for that of another mark.
        let is_own =
            |at: f64| at == x || marks.iter().all(|it| it.0 == x || (it.0 - at).abs() > wide);
        // Where there is no room beside a mark, its label stands above the line.
        let near = strokes.iter().flatten().filter(|at| (at.0 - x).abs() < wide / 2.0);
        let above = (x, near.map(|at| at.1).fold(y, f64::max) + 0.4 * tall);
        let places = places.into_iter().chain([above]);
        let mut places = places.filter(|at| across.contains(&at.0) && is_own(at.0));
        if let Some(place) = places.find(is_free) {
            let style = font(14).color(&MARK).pos(Pos::new(HPos::Center, VPos::Bottom));
            plot.draw(&Text::new(format!("{x:.decimals$}"), place, style))?;
            labels.push(place);
        }
    }
    Ok(area.present()?)
}

/// The title, without its middle if it is too long.
fn shortened(title: &str) -> String {
    let (length, half) = (title.chars().count(), TITLE_CHARACTERS / 2);
    if length <= TITLE_CHARACTERS {
        return title.into();
    }
    title.chars().take(half).chain(['…']).chain(title.chars().skip(length - half + 1)).collect()
}
