//! Characterising a model through its driver returns the parameters that it was given.

use std::time::Duration;

use linescan_analysis::{Moments, PhotonTransfer, Step, Uniformity, datasheet};
use linescan_core::{Hertz, LineSensor};
use linescan_sim::Scene;

use crate::rig::{self, Rig};
use crate::{check, number};

/// Steps to a full well. The saturation capacity cannot be resolved more finely.
const STEPS: u32 = 50;

fn photon_transfer(name: &str, rig: &mut Rig<impl LineSensor>, shortest: Duration) {
    let given = rig.physics();
    let step = |step: u32| {
        let (exposure, wells) = (shortest * step, f64::from(step) / f64::from(STEPS));
        let [bright, dark] = [wells, 0.0].map(|level| {
            rig.light(Scene::flat(level), exposure);
            Moments::of_pair(&rig.capture(), &rig.capture()).unwrap()
        });
        Step::new(exposure, wells * given.full_well, bright, dark)
    };
    let steps: Vec<_> = (1..=STEPS + 8).map(step).collect();
    let found = PhotonTransfer::fit(&steps).unwrap();

    let check = |figure: &str, found, given, tolerance| {
        check(&format!("{name} {figure}"), found, given, tolerance)
    };
    check("gain, V/e-", found.gain / rig.codes_per_volt(), given.gain, 0.04);
    check("dark noise, e-", found.dark_noise, given.read_noise, 0.06);
    // The variance falls as soon as the most sensitive pixels are full.
    let first_full = given.full_well * (1.0 - 1.5 * given.prnu);
    check("saturation capacity, e-", found.saturation_capacity, first_full, 0.06);
    if given.dark_current > 0.0 {
        check("dark current, e-/s", found.dark_current.unwrap(), given.dark_current, 0.04);
    }
    assert!(found.linearity_error.0 > -0.003 && found.linearity_error.1 < 0.003, "{found:?}");
}

fn fixed_pattern(name: &str, rig: &mut Rig<impl LineSensor>, exposure: Duration) {
    let [bright, dark] = [0.5, 0.0].map(|level| {
        rig.light(Scene::flat(level), exposure);
        (0..16).map(|_| rig.capture()).collect::<Vec<_>>()
    });
    let (found, given) = (Uniformity::measure(&bright, &dark).unwrap(), rig.physics());
    check(&format!("{name} DSNU, V"), found.dsnu / rig.codes_per_volt(), given.dsnu, 0.06);
    check(&format!("{name} PRNU"), found.prnu, given.prnu, 0.06);
}

fn image_lag(name: &str, rig: &mut Rig<impl LineSensor>, exposure: Duration) {
    rig.change_physics(|physics| physics.image_lag = 0.02);
    let dark = rig.light(Scene::dark(), exposure).capture();
    rig.light(Scene::flat(0.7), exposure);

    // A capture flushes first, so it takes a stream to see the very next line.
    let (mut white, mut after) = (dark.clone(), dark.clone());
    let [.., before, last] = [(); 4].map(|()| rig.sensor.next_line(&mut white).unwrap());
    let next_ends = 2 * last.timestamp() - before.timestamp() + last.exposure();
    rig.bench.model().array_mut().set_scene(next_ends.into(), Scene::dark());
    rig.sensor.next_line(&mut white).unwrap();
    rig.sensor.next_line(&mut after).unwrap();
    check(
        &format!("{name} image lag"),
        datasheet::image_lag(&dark, &white, &after).unwrap(),
        0.02,
        0.05,
    );
}

fn nonlinearity(name: &str, rig: &mut Rig<impl LineSensor>, exposure: Duration) {
    const BOW: f64 = 0.01;
    rig.change_physics(|physics| (physics.image_lag, physics.nonlinearity) = (0.0, BOW));
    let mut level = |wells: f64| -> f64 {
        rig.light(Scene::flat(wells), exposure).mean_of(8).into_iter().map(number).sum()
    };
    let zero = level(0.0);
    let points: Vec<_> =
        (0..=14).map(|k| 0.05 * f64::from(k)).map(|x| (x, level(x) - zero)).collect();
    // The ends of 15 points on the parabola 4·BOW·x(1 − x) lie furthest from their line.
    let distance = 4.0 * BOW * 0.05 * 0.05 * (49.0 - 56.0 / 3.0);
    let expected = distance / (0.7 + 4.0 * BOW * 0.7 * 0.3);
    check(
        &format!("{name} non-linearity"),
        datasheet::nonlinearity(&points).unwrap(),
        expected,
        0.1,
    );
}

fn characterise(name: &str, mut rig: Rig<impl LineSensor>, shortest: Duration) {
    photon_transfer(name, &mut rig, shortest);
    fixed_pattern(name, &mut rig, shortest);
    image_lag(name, &mut rig, shortest);
    nonlinearity(name, &mut rig, shortest);
}

#[test]
fn tsl1410r() {
    characterise("TSL1410R", rig::tsl1410r(), Duration::from_micros(1500));
}

#[test]
fn cmos1421() {
    let rig = rig::cmos1421(cmos1421::Config::rai().clock(Hertz::mhz(10)));
    characterise("CMOS 1421", rig, Duration::from_micros(20));
}
