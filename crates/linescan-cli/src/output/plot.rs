//! One line as a labelled plot.

use anyhow::{Result, anyhow};
use linescan_core::pipeline::Signal;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::Curve;

const SIZE: (u32, u32) = (1000, 400);
const FONT: &str = "sans-serif";
const INK: RGBColor = RGBColor(0x33, 0x3a, 0x45);
const GRID: RGBColor = RGBColor(0xe6, 0xe9, 0xee);
const LINE: RGBColor = RGBColor(0x1f, 0x5f, 0xbf);
const FILL: RGBColor = RGBColor(0xd2, 0xe1, 0xf7);
const MARK: RGBColor = RGBColor(0xc2, 0x41, 0x0c);
/// The backend draws hard pixels, so it draws so many times larger and is averaged down.
const ZOOM: u32 = 3;

/// The bytes of a PNG. `marks` are points to label with their position, most important first.
pub(crate) fn png(line: &[Signal], title: &str, marks: &[(f32, f32)]) -> Result<Vec<u8>> {
    plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
        .map_err(|_| anyhow!("the built-in font is damaged"))?;
    let (width, height, zoom) = (SIZE.0 as usize, SIZE.1 as usize, ZOOM as usize);
    let mut large = vec![0; 3 * width * height * zoom * zoom];
    draw(&mut large, line, title, marks)?;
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
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&(0..3 * width * height).map(mean).collect::<Vec<_>>())?;
    writer.finish()?;
    Ok(bytes)
}

fn draw(buffer: &mut [u8], line: &[Signal], title: &str, marks: &[(f32, f32)]) -> Result<()> {
    let Curve { points, low, high } = Curve::of(line);
    let last = line.len() as f32 - 1.0;
    let font = |size: u32| (FONT, size * ZOOM).into_font();
    let area = BitMapBackend::with_buffer(buffer, (SIZE.0 * ZOOM, SIZE.1 * ZOOM));
    let area = area.into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption(title, font(20).color(&INK))
        .margin(12 * ZOOM)
        .margin_right(28 * ZOOM)
        .x_label_area_size(44 * ZOOM)
        .y_label_area_size(68 * ZOOM)
        .build_cartesian_2d(0.0..last, low..high + 0.1 * (high - low))?;
    let whole = |value: &f32| format!("{value:.0}");
    chart
        .configure_mesh()
        .max_light_lines(0)
        .x_labels(12)
        .y_labels(9)
        .bold_line_style(GRID.stroke_width(ZOOM))
        .axis_style(INK.stroke_width(ZOOM))
        .set_all_tick_mark_size(4 * ZOOM)
        .label_style(font(15).color(&INK))
        .x_label_formatter(&whole)
        .y_label_formatter(&whole)
        .x_desc("pixel")
        .y_desc("ADC code")
        .draw()?;
    chart.draw_series(AreaSeries::new(points.iter().copied(), low, FILL))?;
    // A stroke at a time: the joints of one wide path grow spikes where noise turns sharply.
    chart.draw_series(
        points.windows(2).map(|pair| PathElement::new(pair, LINE.stroke_width(ZOOM + 1))),
    )?;

    // A label's size, in pixels of the sensor and in codes.
    let (wide, tall) = (last / 19.0, (high - low) / 16.0);
    let mut labels: Vec<(f32, f32)> = Vec::new();
    for &(x, y) in marks {
        let y = y.clamp(low, high);
        let plot = chart.plotting_area();
        plot.draw(&Circle::new((x, y), 3 * ZOOM, MARK.filled()))?;
        let is_free = |&(x, y): &(f32, f32)| {
            let crosses = |at: &(f32, f32)| (at.0 - x).abs() < wide / 2.0 && at.1 > y;
            let covers = |at: &(f32, f32)| (at.0 - x).abs() < wide && (at.1 - y).abs() < tall;
            !points.iter().any(crosses) && !labels.iter().any(covers)
        };
        let places = [0.0, 0.65, -0.65].map(|side| (x + side * wide, y + 0.4 * tall));
        // Off to one side, a label could be taken for that of another mark.
        let is_own =
            |at: f32| at == x || marks.iter().all(|it| it.0 == x || (it.0 - at).abs() > wide);
        let mut places =
            places.into_iter().filter(|at| (0.0..=last).contains(&at.0) && is_own(at.0));
        if let Some(place) = places.find(is_free) {
            let style = font(14).color(&MARK).pos(Pos::new(HPos::Center, VPos::Bottom));
            plot.draw(&Text::new(format!("{x:.1}"), place, style))?;
            labels.push(place);
        }
    }
    Ok(area.present()?)
}
