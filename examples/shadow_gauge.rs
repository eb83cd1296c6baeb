//! A shadow gauge on a simulated TSL1410R: the diameters of two wires in a parallel beam.

use std::error::Error;
use std::time::Duration;

use linescan_analysis::Edges;
use linescan_core::pipeline::{Average, Coefficients, Correction, Signal};
use linescan_sim::tsl14xx::{Part, Tsl14xx};
use linescan_sim::{Bench, Scene};
use tsl1410r::{Config, NoPin, PIXELS, Pins, Timing, Tsl1410r, position_um};

const EXPOSURE: Duration = Duration::from_millis(2);
const TIMING: Timing = Config::serial().exposure(EXPOSURE).checked();
const SATURATION: u16 = 3900;

/// The beam, with wires in it that each have a centre and a diameter in micrometres.
fn beam(wires: &'static [(f64, f64)]) -> Scene {
    let lit = |outside: f64| (1.0 + (outside / 100.0).tanh()) / 2.0;
    let passed = move |x: f64| wires.iter().map(move |(at, size)| lit((x - at).abs() - size / 2.0));
    Scene::from_fn(move |at| 0.7 * passed(at.micrometres).product::<f64>()).per(EXPOSURE)
}

fn main() -> Result<(), Box<dyn Error>> {
    let bench = Bench::new(Tsl14xx::new(Part::Tsl1410r));
    let pins = Pins { clk: bench.pin("CLK"), si: bench.pin("SI"), hold: NoPin, so: NoPin };
    let mut sensor =
        Tsl1410r::new(pins, bench.adc(), bench.delay(), TIMING).with_clock(bench.clock());

    // Calibrate with the lamp off, and then with the beam clear.
    let mut raw = [0; PIXELS];
    let (mut dark, mut flat) = ([Signal::ZERO; PIXELS], [Signal::ZERO; PIXELS]);
    for (scene, mean) in [(Scene::dark(), &mut dark), (beam(&[]), &mut flat)] {
        bench.set_scene(scene);
        let mut average = Average::new(mean, SATURATION);
        for _ in 0..16 {
            sensor.capture(&mut raw)?;
            average.push(&raw)?;
        }
        average.finish()?;
    }
    let mut table = [Coefficients::IDENTITY; PIXELS];
    let mut correction = Correction::new(&mut table, SATURATION);
    correction.set_flat(&flat, &dark)?;

    // The second wire lies across the joint of two dies.
    bench.set_scene(beam(&[(20_000.0, 1250.0), (41_000.0, 6000.0)]));
    let mut line = [Signal::ZERO; PIXELS];
    sensor.capture(&mut raw)?;
    correction.apply(&raw, &mut line)?;
    for shadow in Edges::new(1000.0).shadows(&line) {
        let (start, width) =
            (shadow.edges().0.position_on(position_um), shadow.width_on(position_um));
        println!(
            "a shadow {width:.1} µm wide at {:.1} µm ({:?})",
            start + width / 2.0,
            shadow.quality()
        );
    }
    Ok(())
}
