//! A line camera over a conveyor, on a simulated TSL1410R: a disc stays round as the belt speeds up.
//!
//! The belt's encoder ends each line, so the lines are evenly spaced on the belt and not in time.

use std::error::Error;
use std::time::Duration;

use linescan_sim::tsl14xx::{Part, Tsl14xx};
use linescan_sim::{Bench, Model, Scene};
use tsl1410r::sync::{Edge, Trigger};
use tsl1410r::{Config, NoPin, PIXELS, Pins, Timing, Tsl1410r};

const TIMING: Timing = Config::serial().checked();
const EDGES_PER_MM: u16 = 2;
const MM_PER_LINE: u16 = 4;
const ENCODER: Trigger =
    Trigger::encoder(Edge::Rising, EDGES_PER_MM * MM_PER_LINE).timeout(Duration::from_millis(100));
const DARK_CODE: u16 = 82;

/// The belt starts from rest, and gains so many millimetres a second in each second.
const ACCELERATION: f64 = 4000.0;
const BELT_MM: u16 = 72;

/// A white disc of 50 mm on a black belt.
fn belt() -> Scene {
    Scene::varying(|at, seconds| {
        let (across, along) = (at.micrometres / 1000.0, ACCELERATION * seconds * seconds / 2.0);
        if f64::hypot(across - 40.0, along - 38.0) < 25.0 { 0.8 } else { 0.0 }
    })
    .per(Duration::from_millis(20))
}

fn main() -> Result<(), Box<dyn Error>> {
    let bench = Bench::new(Tsl14xx::new(Part::Tsl1410r).with_scene(belt()));
    for edge in 1..=EDGES_PER_MM * BELT_MM + 1 {
        let seconds = f64::sqrt(2.0 * f64::from(edge) / f64::from(EDGES_PER_MM) / ACCELERATION);
        bench.pulse_trigger(Duration::from_secs_f64(seconds).into(), Duration::from_micros(100));
    }

    let pins = Pins::new(bench.pin("CLK"), bench.pin("SI"));
    let mut sensor = Tsl1410r::new(pins, bench.adc(), bench.delay(), TIMING)
        .with_clock(bench.clock())
        .with_sync_pins(bench.trigger(), NoPin);
    sensor.set_trigger(Some(ENCODER))?;

    let mut line = [0; PIXELS];
    for _ in 0..BELT_MM / MM_PER_LINE {
        let info = sensor.next_line(&mut line)?;
        // A faster belt gives a shorter exposure, so judge by the light in each millisecond.
        let milliseconds = info.exposure().as_secs_f32() * 1000.0;
        let is_white = |code: &u16| f32::from(code.saturating_sub(DARK_CODE)) / milliseconds > 75.0;
        let row: String =
            line.iter().step_by(32).map(|code| if is_white(code) { '#' } else { '.' }).collect();
        println!("{row} {milliseconds:4.1} ms, {} missed", info.missed());
    }
    Ok(())
}
