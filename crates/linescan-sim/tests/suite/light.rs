//! Scenes, and the physics that every model shares.

use std::f64::consts::PI;
use std::time::Duration;

use linescan_sim::{Array, Model, Physics, Scene, Time};

use crate::probe::{Probe, assert_near, mean, noise, spread};
use crate::tsl14xx::tsl1410r;

/// 2000 pixels, 10 µm apart, whose full well is one electron.
fn array(scene: Scene) -> Array {
    let mut array = Array::new((0..2000).map(|k| f64::from(k) * 10.0), Physics::new(1.0, 1.0));
    array.set_scene(Time::ZERO, scene);
    array
}

#[track_caller]
fn assert_light(scene: Scene, expected: &[(usize, f64)]) {
    let array = array(scene);
    for &(pixel, light) in expected {
        assert_near(array.mean_electrons(pixel, &(Time::ZERO..Time::ms(1000))), light, 1e-9);
    }
}

#[test]
fn scenes_have_their_shapes() {
    assert_light(Scene::flat(0.5).per(Duration::from_millis(5)), &[(0, 100.0), (1999, 100.0)]);
    let lines = Scene::emission_lines([(100.0, 0.8), (300.0, 0.2)], 4.0);
    assert_light(lines.clone(), &[(98, 0.4), (100, 0.8), (200, 0.0), (302, 0.1)]);
    assert_light(lines.plus(Scene::flat(0.1)).scaled(2.0), &[(100, 1.8)]);
    assert_light(Scene::shadow(0.8, 50.0, 6.0), &[(47, 0.8), (50, 0.4), (51, 0.2), (53, 0.0)]);
    assert_light(Scene::shadow(0.8, 50.0, 0.0), &[(49, 0.8), (50, 0.4), (51, 0.0)]);
    assert_light(Scene::recorded([3.0, -1.0, f64::NAN]), &[(0, 3.0), (1, 0.0), (2, 0.0), (3, 0.0)]);
    assert_light(Scene::from_fn(|at| at.micrometres), &[(7, 70.0)]);
}

#[test]
fn flicker_is_integrated() {
    let array = array(Scene::flat(1000.0).flickering(100.0, 0.5));
    let light = |from, to| array.mean_electrons(0, &(Time::ms(from)..Time::ms(to)));
    assert_near(light(0, 5), 5.0 + 5.0 / PI, 1e-5);
    assert_near(light(5, 10), 5.0 - 5.0 / PI, 1e-5);
    assert_near(light(3, 13), 10.0, 1e-5);
    assert_near(light(0, 1005), 1005.0 + 5.0 / PI, 1e-3);
}

#[test]
fn an_exposure_gets_its_share_of_each_scene() {
    let mut array = array(Scene::dark());
    for ms in 1..200 {
        array.set_scene(Time::ms(ms), Scene::flat(1000.0 * ms as f64));
    }
    let span = Time::us(190_500)..Time::us(192_250);
    assert_near(array.mean_electrons(0, &span), 0.5 * 190.0 + 191.0 + 0.25 * 192.0, 1e-9);
}

#[test]
fn shot_noise_is_poisson_for_few_electrons_and_many() {
    for electrons in [2.0, 5000.0] {
        let mut array = array(Scene::flat(electrons));
        let line: Vec<_> =
            (0..2000).map(|k| array.collect(k, &(Time::ZERO..Time::ms(1000)))).collect();
        assert_near(mean(&line) / electrons, 1.0, 0.05);
        assert_near(spread(&line).powi(2) / electrons, 1.0, 0.1);
        assert!(line.iter().all(|&count| count >= 0.0));
    }
}

#[test]
fn the_parameters_can_be_measured() {
    let mut probe = Probe::new(tsl1410r());
    let physics = probe.chip.array_mut().physics_mut();
    (physics.image_lag, physics.prnu) = (0.0, 0.05);
    let [dark, dark2] = [(); 2].map(|()| probe.capture(Time::ms(5)));
    assert_near(noise(&dark, &dark2), 1e-3, 1e-4);
    assert_near(spread(&dark), 0.05 / 6.0, 1e-3);

    let physics = probe.chip.array_mut().physics_mut();
    (physics.full_well, physics.gain, physics.read_noise, physics.dsnu) = (4e4, 1e-4, 0.0, 0.0);
    probe.chip.array_mut().set_scene(probe.now, Scene::flat(100.0));
    let [lit, lit2] = [(); 2].map(|()| probe.capture(Time::ms(5)));
    assert_near(mean(&lit), 2.1, 0.01);
    assert_near(spread(&lit) / 2.0, 0.05, 0.004);
    assert_near(noise(&lit, &lit2).powi(2) / 2.0, 1e-4, 1e-5);
}

#[test]
fn dark_current_nonlinearity_and_blemishes() {
    let mut chip = tsl1410r().ideal();
    let physics = chip.array_mut().physics_mut();
    (physics.dark_current, physics.nonlinearity) = (5e8, 0.01);
    chip.array_mut().set_blemish(3, 0.0, 0.25);
    let volts = |pixel| chip.expected_volts(pixel, Time::ZERO..Time::ms(10));
    assert_near(volts(0), 0.1 + 4.7 * 0.51, 1e-9);
    assert_near(volts(3) - volts(0), 0.25, 1e-9);
    assert_eq!([2, 3].map(|pixel| chip.array().response(pixel)), [1.0, 0.0]);
}

#[test]
fn a_seed_repeats_and_each_switch_works_alone() {
    let lines = |seed, noise, non_uniformity| {
        let mut probe =
            Probe::new(tsl1410r().ideal().with_seed(seed).with_scene(Scene::flat(99.0)));
        let physics = probe.chip.array_mut().physics_mut();
        (physics.noise, physics.non_uniformity) = (noise, non_uniformity);
        [(); 2].map(|()| probe.capture(Time::ms(5)))
    };
    assert_eq!(lines(1, true, true), lines(1, true, true));
    assert_ne!(lines(1, true, false), lines(2, true, false));
    assert_ne!(lines(1, false, true), lines(2, false, true));
    let [first, second] = lines(1, false, true);
    assert!(first == second && spread(&first) > 0.05);
    let [first, second] = lines(1, true, false);
    assert!(first != second && spread(&first) < 0.002);
}
