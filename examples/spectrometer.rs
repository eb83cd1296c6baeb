//! A spectrometer on a simulated TSL1410R: auto-exposure, a wavelength axis from a mercury lamp, and
//! then the lines of an unknown lamp.

use std::error::Error;

use linescan_analysis::{Peaks, WavelengthAxis};
use linescan_core::pipeline::{AutoExposure, Verdict};
use linescan_sim::tsl14xx::{Part, Tsl14xx};
use linescan_sim::{Bench, Scene};
use tsl1410r::{Config, NoPin, PIXELS, Pins, Timing, Tsl1410r, position_um};

const TIMING: Timing = Config::serial().checked();
const DARK: u16 = 80;
const SATURATION: u16 = 3900;
const MERCURY_NM: [f64; 5] = [404.656, 435.833, 546.074, 576.960, 579.066];
const HYDROGEN_NM: [f64; 3] = [410.174, 434.047, 486.135];

/// What the simulated grating throws on the sensor, in full wells a second.
fn lamp(lines: &'static [f64], brightness: f64) -> Scene {
    Scene::from_fn(move |at| {
        let nm = 390.0 + 2.6e-3 * at.micrometres - 2e-9 * at.micrometres.powi(2);
        lines.iter().map(|line| brightness * (-((nm - line) / 0.4).powi(2)).exp()).sum()
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let bench = Bench::new(Tsl14xx::new(Part::Tsl1410r));
    let pins = Pins { clk: bench.pin("CLK"), si: bench.pin("SI"), hold: NoPin, so: NoPin };
    let mut sensor =
        Tsl1410r::new(pins, bench.adc(), bench.delay(), TIMING).with_clock(bench.clock());
    let mut auto = AutoExposure::new(sensor.schedule(), DARK..SATURATION, 3000)?;

    // Positions are in micrometres along the sensor.
    let mut measure = |scene| -> Result<Vec<f32>, Box<dyn Error>> {
        bench.set_scene(scene);
        let mut line = [0; PIXELS];
        let (verdict, info) = auto.settle(&mut sensor, &mut line)?;
        println!("{verdict} at {:.1?}", info.exposure());
        if verdict != Verdict::Settled {
            return Err("no exposure suits this lamp".into());
        }
        Ok(Peaks::new(500.0).find(&line).map(|peak| peak.centre_on(position_um)).collect())
    };

    let known: Vec<_> = measure(lamp(&MERCURY_NM, 200.0))?.into_iter().zip(MERCURY_NM).collect();
    let axis = WavelengthAxis::fit(&known, 2)?;
    for ((_, nm), residual) in known.iter().zip(axis.residuals(&known)) {
        println!("  mercury {nm:.3} nm, residual {residual:+.3} nm");
    }
    for position in measure(lamp(&HYDROGEN_NM, 15.0))? {
        println!("  a line at {:.2} nm", axis.at(position));
    }
    Ok(())
}
