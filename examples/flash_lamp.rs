//! A flash-lamp spectrometer that rejects room light, on a simulated TSL1410R.
//!
//! The strobe fires the lamp in every second line. A lit line less a dark one is the lamp alone.

use std::error::Error;
use std::time::Duration;

use linescan_analysis::Peaks;
use linescan_core::pipeline::{Signal, cds};
use linescan_sim::tsl14xx::{Part, Tsl14xx};
use linescan_sim::{Bench, Model, Scene};
use tsl1410r::sync::Strobe;
use tsl1410r::{Config, NoPin, PIXELS, Pins, Timing, Tsl1410r};

const EXPOSURE: Duration = Duration::from_millis(2);
const TIMING: Timing = Config::serial().exposure(EXPOSURE).checked();
const FLASH: Duration = Duration::from_micros(200);
const STROBE: Strobe = Strobe::pulse(Duration::from_micros(50), FLASH).alternate();
const SATURATION: u16 = 3900;

fn main() -> Result<(), Box<dyn Error>> {
    let room = Scene::emission_lines([(310.0, 0.4), (640.0, 0.5)], 8.0).plus(Scene::flat(0.1));
    let lamp = Scene::emission_lines([(450.0, 0.3), (900.0, 0.2)], 8.0).per(FLASH);
    let bench = Bench::new(Tsl14xx::new(Part::Tsl1410r).with_scene(room.per(EXPOSURE)));

    let pins = Pins::new(bench.pin("CLK"), bench.pin("SI"));
    let mut sensor = Tsl1410r::new(pins, bench.adc(), bench.delay(), TIMING)
        .with_clock(bench.clock())
        .with_sync_pins(NoPin, bench.strobe(lamp));
    sensor.set_strobe(Some(STROBE))?;

    let (mut line, mut lit, mut dark) = ([0; PIXELS], [0; PIXELS], [0; PIXELS]);
    for _ in 0..2 {
        let info = sensor.next_line(&mut line)?;
        *(if info.is_lit() { &mut lit } else { &mut dark }) = line;
    }
    let mut lamp_alone = [Signal::ZERO; PIXELS];
    cds(&dark, &lit, SATURATION, &mut lamp_alone)?;

    println!("With the room light:");
    print_peaks(&lit.map(|code| i32::from(code).into()));
    println!("The lamp alone:");
    print_peaks(&lamp_alone);
    Ok(())
}

fn print_peaks(line: &[Signal; PIXELS]) {
    for peak in Peaks::new(300.0).find(line) {
        println!("  {:.0} codes at pixel {:.1}", peak.height(), peak.centre());
    }
}
