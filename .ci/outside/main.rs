//! A user's program. `.ci/steps/80-packages` builds it outside the checkout.

use std::time::Duration;

use linescan_sim::tsl14xx::{Part, Tsl14xx};
use linescan_sim::{Bench, Model, Scene};
use tsl1410r::{Config, PIXELS, Pins, Timing, Tsl1410r};

const EXPOSURE: Duration = Duration::from_millis(5);
const TIMING: Timing = Config::serial().exposure(EXPOSURE).checked();

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let scene = Scene::emission_lines([(700.0, 0.8)], 4.0).per(EXPOSURE);
    let bench = Bench::new(Tsl14xx::new(Part::Tsl1410r).ideal().with_scene(scene));
    let pins = Pins::new(bench.pin("CLK"), bench.pin("SI"));
    let mut sensor = Tsl1410r::new(pins, bench.adc(), bench.delay(), TIMING);

    let mut line = [0; PIXELS];
    sensor.capture(&mut line)?;

    assert_eq!(bench.take_violations(), []);
    assert_eq!((0..PIXELS).max_by_key(|&pixel| line[pixel]), Some(700));
    println!("found the emission line");
    Ok(())
}
