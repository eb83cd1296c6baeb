//! Auto-exposure on the models, with their noise, image lag and a hot pixel.

use std::time::Duration;

use linescan_core::pipeline::{AutoExposure, Verdict};
use linescan_core::{Hertz, LineSensor};
use linescan_sim::Scene;

use crate::rig::{self, Rig};

const HOT_PIXEL: usize = 40;

fn rai() -> Rig<impl LineSensor> {
    rig::cmos1421(cmos1421::Config::rai().clock(Hertz::mhz(10)))
}

/// A controller that aims at 70 % of the swing, and that target.
fn controller(rig: &mut Rig<impl LineSensor>) -> (AutoExposure, u16) {
    let least = rig.sensor.schedule().min_exposure();
    let mut dark = rig.light(Scene::dark(), least).capture();
    dark.sort_unstable();
    let code = |part: f64| dark[dark.len() / 2] + (part * rig.swing()) as u16;
    let auto = AutoExposure::new(rig.sensor.schedule(), code(0.0)..code(0.95), code(0.7)).unwrap();
    let swing = rig.physics().swing();
    rig.bench.model().array_mut().set_blemish(HOT_PIXEL, 1.0, swing);
    (auto, code(0.7))
}

/// Jumps between every two of the light levels, each given as the time that fills a well.
fn settles(mut rig: Rig<impl LineSensor>, fill_times_us: [u64; 3]) {
    let (mut auto, target) = controller(&mut rig);
    let mut line = vec![0; rig.sensor.pixels()];
    let scenes = [Scene::flat(1.0), Scene::emission_lines([(200.3, 1.0), (90.0, 0.2)], 2.5)];
    for scene in scenes {
        for level in [0, 1, 2, 0, 2, 1] {
            rig.bench.set_scene(scene.clone().per(Duration::from_micros(fill_times_us[level])));
            let mut verdicts = (0..6).map(|_| {
                rig.sensor.set_exposure(auto.exposure()).unwrap();
                let info = rig.sensor.capture(&mut line).unwrap();
                auto.update(&line, &info)
            });
            assert!(verdicts.any(|verdict| verdict == Verdict::Settled), "level {level}: {auto:?}");
            line[HOT_PIXEL] = 0;
            let top = *line.iter().max().unwrap();
            assert!(top.abs_diff(target) <= target / 20, "level {level}: {top}, not {target}");
        }
    }
    assert_eq!(rig.bench.take_violations(), []);
}

#[test]
fn the_tsl1410r_settles_in_six_lines() {
    settles(rig::tsl1410r(), [3000, 20_000, 120_000]);
}

#[test]
fn the_cmos_1421_settles_in_six_lines_even_when_blinded() {
    settles(rai(), [20, 1500, 100_000]);
}

#[test]
fn the_ccd143a_settles_in_six_lines() {
    settles(rig::ccd143a(), [500, 4000, 30_000]);
}

#[test]
fn the_s10124_settles_in_six_lines() {
    settles(rig::s10124(), [20_000, 500_000, 10_000_000]);
}

#[test]
fn a_blinded_cmos_1421_is_not_taken_for_dark() {
    let mut rig = rai();
    let (mut auto, _) = controller(&mut rig);
    let mut line = rig.light(Scene::flat(100.0), Duration::from_millis(10)).capture();
    assert!(line.iter().all(|&code| code < 1200), "the line should have fallen to the pedestal");
    let (verdict, info) = auto.settle(&mut rig.sensor, &mut line).unwrap();
    assert_eq!(verdict, Verdict::Settled);
    assert!((60..80).contains(&info.exposure().as_micros()), "{info:?}");
}

#[test]
fn the_tsl1410r_reports_light_beyond_its_range() {
    for (wells_per_second, expected) in [(1e5, Verdict::TooBright), (1.0, Verdict::TooDark)] {
        let mut rig = rig::tsl1410r();
        let (mut auto, _) = controller(&mut rig);
        rig.bench.set_scene(Scene::flat(wells_per_second));
        assert_eq!(auto.settle(&mut rig.sensor, &mut [0; tsl1410r::PIXELS]).unwrap().0, expected);
    }
}
