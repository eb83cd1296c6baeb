//! Low light on a simulated CMOS 1421: Fowler-16 beside one pair of reads, which is CDS.
//!
//! Both see all the light of the exposure, but sixteen pairs have a quarter of the read noise.

use std::error::Error;
use std::time::Duration;

use cmos1421::adc::Scale;
use cmos1421::{Cmos1421, Config, FowlerSampler, Gain, Hertz, LineSensor, PIXELS, Pins, electrons};
use linescan_analysis::Peaks;
use linescan_core::pipeline::{Noise, Signal};
use linescan_sim::cmos1421::{self as model, FrontEnd};
use linescan_sim::{Bench, Model, Scene};

const EXPOSURE: Duration = Duration::from_millis(4);
const ADC: Scale = Scale::new(16, 2.0);
const SATURATION: u16 = 50_000;
/// The electrons rms of one read, and those a second of a sensor that is cooled to a hundredth of
/// its dark current.
const READ_NOISE: f32 = 2.83;
const DARK_CURRENT: f32 = 120.0;

fn main() -> Result<(), Box<dyn Error>> {
    // One emission line of 40 electrons.
    let scene = Scene::emission_lines([(1500.0, 40.0 / 5200.0)], 6.0).per(EXPOSURE);
    let mut chip = model::Cmos1421::new(FrontEnd::Differential).with_scene(scene);
    chip.array_mut().physics_mut().dark_current /= 100.0;
    let bench = Bench::new(chip);
    bench.set_adc_bits(16);
    let per_code = electrons(ADC.volts(1), Gain::High);

    for pairs in [1, 16] {
        let [tck, tx, tdi, pd, trstn, imode0, imode1] =
            ["TCK", "TX", "TDI", "PD", "TRSTN", "IMODE0", "IMODE1"].map(|name| bench.pin(name));
        let pins = Pins::new(tck, tx, tdi, pd, trstn, imode0, imode1);
        let timing = Config::fowler(pairs).clock(Hertz::mhz(40)).exposure(EXPOSURE).check()?;
        let sensor = Cmos1421::new(pins, bench.adc(), bench.delay(), timing);
        let sensor = sensor.with_clock(bench.clock());
        let mut sampler = FowlerSampler::new(sensor, &timing, [Signal::ZERO; PIXELS], SATURATION);
        sampler.capture(&mut [0; PIXELS])?;
        // The same result as in the line of codes, but not rounded.
        let line = sampler.signals();

        let plan = timing.fowler_plan().ok_or("this is not Fowler sampling")?;
        let model = Noise::new(READ_NOISE, DARK_CURRENT, plan.interval)?;
        let predicted = model.fowler_variance(plan.pairs, plan.slots)?.sqrt();
        let dark = line[..1024].iter().filter_map(|pixel| pixel.to_f32());
        let (sum, squares) =
            dark.fold((0.0, 0.0), |(sum, squares), it| (sum + it, squares + it * it));
        let noise = f32::sqrt(squares / 1024.0 - (sum / 1024.0) * (sum / 1024.0));
        println!(
            "Fowler-{pairs}: {:.1} e- rms in the dark, {predicted:.1} predicted",
            noise * per_code
        );
        for peak in Peaks::new(9.0 * noise).find(line) {
            let (height, ratio) = (peak.height() * per_code, peak.height() / noise);
            println!("  {height:.0} e- at pixel {:.1}, {ratio:.0} times that", peak.centre());
        }
    }
    Ok(())
}
