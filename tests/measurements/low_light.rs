//! The CMOS 1421's read noise and dynamic range.

use std::time::Duration;

use cmos1421::{Config, Gain, PIXELS};
use linescan_core::pipeline::{Coefficients, Correction, Fowler, Merge, Noise, Signal};
use linescan_core::{Hertz, LineSensor};
use linescan_sim::Scene;

use crate::rig::{self, Rig};
use crate::{check, number, rms};

/// Thirty-two reads as close together as the datasheet allows.
fn mrdi() -> Rig<impl LineSensor> {
    let config = Config::mrdi(32).dual_port().clock(Hertz::mhz(80));
    rig::cmos1421(config.exposure(config.checked().schedule().min_exposure()))
}

fn codes_per_electron(rig: &Rig<impl LineSensor>) -> f64 {
    rig.physics().gain * rig.codes_per_volt()
}

/// A Fowler-16 line, and the interval between its reads.
fn fowler_16(rig: &mut Rig<impl LineSensor>) -> (Vec<Signal>, Duration) {
    // Each pixel's own offset, up to 30 mV, shifts where it saturates.
    let saturation = rig.bench.code(rig.physics().dark_level + rig.physics().swing() - 0.05);
    let (mut read, mut line) = ([0; PIXELS], vec![Signal::ZERO; PIXELS]);
    let mut fowler = Fowler::new(&mut line, 16, 32, saturation).unwrap();
    let times: Vec<_> = (0..32)
        .map(|index| {
            let info = rig.sensor.next_line(&mut read).unwrap();
            assert_eq!(info.read(), index);
            fowler.push(&read).unwrap();
            info.exposure()
        })
        .collect();
    fowler.finish().unwrap();
    assert_eq!(rig.bench.take_violations(), []);
    (line, (times[31] - times[0]) / 31)
}

/// The temporal noise in electrons, from the difference of two dark lines.
fn dark_noise(rig: &mut Rig<impl LineSensor>) -> (f64, Duration) {
    let ((first, interval), (second, _)) = (fowler_16(rig), fowler_16(rig));
    let change: Vec<_> =
        first.into_iter().zip(second).map(|(a, b)| number(a) - number(b)).collect();
    (rms(&change) / 2_f64.sqrt() / codes_per_electron(rig), interval)
}

#[test]
fn fowler_16_reads_one_electron_without_dark_current() {
    let mut rig = mrdi();
    rig.change_physics(|physics| physics.dark_current = 0.0);
    check("Fowler-16 noise, e-", dark_noise(&mut rig).0, 1.0, 0.1);
}

#[test]
fn fowler_16_with_dark_current_reads_as_predicted() {
    let (noise, interval) = dark_noise(&mut mrdi());
    let predicted =
        Noise::new(8_f32.sqrt(), 12e3, interval).unwrap().fowler_variance(16, 32).unwrap();
    let name = format!("Fowler-16 noise with dark current, reads {interval:?} apart, e-");
    check(&name, noise, predicted.sqrt().into(), 0.05);
}

#[test]
fn merging_the_gains_spans_50_000_to_1() {
    // In electrons: darkness, a sweep through both gains, and a slow one past the low gain's well.
    let truth = |pixel: usize| match pixel {
        ..1024 => 0.0,
        1024..1536 => 5e4_f64.powf((pixel - 1024) as f64 / 512.0),
        _ => 5e4 + 8.0 * (pixel - 1536) as f64,
    };
    let scene = Scene::from_fn(move |at| truth(at.pixel) / 5200.0);
    let mut high = mrdi();
    high.change_physics(|physics| (physics.dark_current, physics.prnu) = (0.0, 0.0));
    let per_electron = codes_per_electron(&high);
    let exposure = 16 * fowler_16(&mut high).1;

    let bench = high.bench.clone();
    bench.set_scene(scene.clone().per(exposure));
    let mut lines: Vec<_> = (0..4).map(|_| fowler_16(&mut high).0).collect();

    let config = Config::rai().gain(Gain::Low).clock(Hertz::mhz(10));
    let mut low = Rig { sensor: rig::cmos1421_on(&bench, config), bench };
    let dark = low.light(Scene::dark(), exposure).mean_of(16);
    let full = low.light(Scene::flat(20.0), exposure).capture().into_iter().min().unwrap();
    let mut table = vec![Coefficients::IDENTITY; PIXELS];
    let mut correction = Correction::new(&mut table, full - 16);
    correction.set_dark(&dark).unwrap();
    low.light(scene, exposure);

    let (mut floor, mut top) = (Vec::new(), 0_f64);
    for line in &mut lines {
        let mut coarse = vec![Signal::ZERO; PIXELS];
        correction.apply(&low.capture(), &mut coarse).unwrap();
        let merge = Merge::measure(line, &coarse, (2400.0 * per_electron) as u16).unwrap();
        check("ratio of the gains", merge.ratio().into(), 10.0, 0.02);
        merge.apply(line, &coarse).unwrap();
        for (pixel, &value) in line.iter().enumerate() {
            if value == Signal::SATURATED {
                assert!(truth(pixel) > 50_500.0, "pixel {pixel} is saturated");
                continue;
            }
            let (electrons, truth) = (number(value) / per_electron, truth(pixel));
            let tolerance = 5.0 * (1.0 + truth).sqrt() + 0.02 * truth;
            assert!((electrons - truth).abs() < tolerance, "{electrons} e-, not {truth}");
            // Neither noise nor an error in the ratio may add to the range.
            top = top.max(truth.min(electrons).min(52_000.0));
            floor.extend((truth == 0.0).then_some(electrons));
        }
    }
    let noise = rms(&floor);
    println!("merged range: {top:.0} e- over {noise:.3} e- rms, {:.0}:1", top / noise);
    assert!(top / noise >= 50_000.0);
}
