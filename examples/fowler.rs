//! Low light on a simulated CMOS 1421: Fowler-16 beside CDS on the same reads.
//!
//! Fowler-16 spans half of these 32 reads, so it has half the signal, but a quarter of the noise.

use std::error::Error;
use std::time::Duration;

use cmos1421::{Cmos1421, Config, Gain, Hertz, NoPin, PIXELS, Pins, Timing, adc::Scale, electrons};
use linescan_analysis::Peaks;
use linescan_core::pipeline::{Fowler, Signal, cds};
use linescan_sim::cmos1421::{self as model, FrontEnd};
use linescan_sim::{Bench, Model, Scene};

const READS: u16 = 32;
const EXPOSURE: Duration = Duration::from_micros(830);
const TIMING: Timing =
    Config::mrdi(READS).dual_port().clock(Hertz::mhz(80)).exposure(EXPOSURE).checked();
const ADC: Scale = Scale::new(16, 2.0);
const SATURATION: u16 = 50_000;

fn main() -> Result<(), Box<dyn Error>> {
    // One line of 40 electrons, on a sensor cooled to a hundredth of its dark current.
    let scene = Scene::emission_lines([(1500.0, 40.0 / 5200.0)], 6.0).per(EXPOSURE);
    let mut chip = model::Cmos1421::new(FrontEnd::Differential).with_scene(scene);
    chip.array_mut().physics_mut().dark_current /= 100.0;
    let bench = Bench::new(chip);
    bench.set_adc_bits(16);
    let [tck, tx, tdi, pd, trstn, imode0, imode1] =
        ["TCK", "TX", "TDI", "PD", "TRSTN", "IMODE0", "IMODE1"].map(|name| bench.pin(name));
    let pins = Pins { tck, tx, tdi, pd, trstn, imode0, imode1, tms: NoPin, tdo: NoPin };
    let mut sensor =
        Cmos1421::new(pins, bench.adc(), bench.delay(), TIMING).with_clock(bench.clock());

    // The reads stream through the result's own buffer. The first is kept only to compare with CDS.
    let (mut first, mut read) = ([0; PIXELS], [0; PIXELS]);
    let (mut line, mut plain) = ([Signal::ZERO; PIXELS], [Signal::ZERO; PIXELS]);
    let mut fowler = Fowler::new(&mut line, 16, READS.into(), SATURATION)?;
    for _ in 0..READS {
        if sensor.next_line(&mut read)?.read() == 0 {
            first = read;
        }
        fowler.push(&read)?;
    }
    fowler.finish()?;
    cds(&first, &read, SATURATION, &mut plain)?;

    let per_code = electrons(ADC.volts(1), Gain::High);
    for (name, line) in [("CDS", plain), ("Fowler-16", line)] {
        let squares =
            line[..1024].iter().filter_map(|pixel| pixel.to_f32()).map(|dark| dark * dark);
        let noise = (squares.sum::<f32>() / 1024.0).sqrt();
        println!("{name}: {:.1} e- rms in the dark", noise * per_code);
        for peak in Peaks::new(10.0 * noise).find(&line) {
            println!(
                "  a line of {:.0} e- at pixel {:.1}",
                peak.height() * per_code,
                peak.centre()
            );
        }
    }
    Ok(())
}
