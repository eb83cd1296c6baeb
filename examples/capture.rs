//! Reads a simulated TSL1410R through the real driver, and draws the line.

use std::error::Error;
use std::time::Duration;

use linescan_sim::tsl14xx::{Part, Tsl14xx};
use linescan_sim::{Bench, Model, Scene};
use tsl1410r::{Config, Hertz, PIXELS, Pins, Timing, Tsl1410r};

const EXPOSURE: Duration = Duration::from_millis(5);
const TIMING: Timing = Config::serial().clock(Hertz::mhz(1)).exposure(EXPOSURE).checked();

fn main() -> Result<(), Box<dyn Error>> {
    // The hardware: a lamp with four lines, pins that take 50 ns and an ADC that takes 2 µs.
    let lamp =
        Scene::emission_lines([(210.0, 0.45), (520.0, 0.9), (640.0, 0.6), (1050.0, 0.3)], 40.0);
    let bench = Bench::new(Tsl14xx::new(Part::Tsl1410r).with_scene(lamp.per(EXPOSURE)));
    bench.set_pin_cost(Duration::from_nanos(50)).set_adc_cost(Duration::from_micros(2));

    // The firmware.
    let pins = Pins::new(bench.pin("CLK"), bench.pin("SI"));
    let mut sensor =
        Tsl1410r::new(pins, bench.adc(), bench.delay(), TIMING).with_clock(bench.clock());
    let mut line = [0; PIXELS];
    let info = sensor.capture(&mut line)?;

    draw(&line);
    let broken = bench.take_violations().len();
    println!(
        "{PIXELS} pixels, exposed for {:?}; datasheet rules broken: {broken}",
        info.exposure()
    );
    Ok(())
}

/// Draws 12-bit codes as bars, each the brightest of 20 pixels.
fn draw(line: &[u16]) {
    const BLOCKS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
    for floor in (0..4096).step_by(256).rev() {
        let fill = |code: &u16| usize::from(code.saturating_sub(floor).min(256) / 32);
        let bars = line.chunks(20).map(|pixels| BLOCKS[pixels.iter().map(fill).max().unwrap_or(0)]);
        println!("{floor:>4} │{}", String::from_iter(bars));
    }
}
