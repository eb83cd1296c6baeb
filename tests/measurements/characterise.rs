//! Characterising a model through its driver returns the parameters that it was given.

use std::time::Duration;

use linescan_analysis::{Moments, PhotonTransfer, Step, Uniformity, datasheet};
use linescan_core::{Hertz, LineSensor};
use linescan_sim::Scene;

use crate::rig::{self, Rig};
use crate::{check, number};

/// Steps to a full well. The saturation capacity cannot be resolved more finely.
const STEPS: u32 = 50;

/// Whether the driver subtracts the mean of four dark cells from each of two outputs.
#[derive(Clone, Copy, PartialEq)]
enum DarkLevel {
    AsRead,
    Restored,
}

fn photon_transfer(
    name: &str,
    rig: &mut Rig<impl LineSensor>,
    shortest: Duration,
    dark: DarkLevel,
) {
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
    // Restoring adds the noise of the difference between the two outputs' dark cells.
    let added: f64 = if dark == DarkLevel::Restored { 1.0 / 8.0 } else { 0.0 };
    check("dark noise, e-", found.dark_noise, given.read_noise * (1.0 + added).sqrt(), 0.08);
    // The variance falls as soon as the most sensitive pixels are full, so this reads low.
    check("saturation capacity, e-", found.saturation_capacity, given.full_well, 0.12);
    if dark == DarkLevel::Restored {
        assert!(found.dark_current.unwrap().abs() < 0.05 * given.dark_current, "{found:?}");
    } else if given.dark_current > 0.0 {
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
    let uneven_current = given.dark_current * given.dark_current_spread * exposure.as_secs_f64();
    let dsnu = given.dsnu.hypot(uneven_current * given.gain);
    check(&format!("{name} DSNU, V"), found.dsnu / rig.codes_per_volt(), dsnu, 0.08);
    check(&format!("{name} PRNU"), found.prnu, given.prnu, 0.08);
}

fn image_lag(name: &str, rig: &mut Rig<impl LineSensor>, exposure: Duration) {
    rig.change_physics(|physics| physics.image_lag = 0.02);
    let dark = rig.light(Scene::dark(), exposure).capture();

    // A capture flushes first, so it takes a stream to see the very next line. The light is a flash
    // late in one exposure, which every pixel of a rolling one sees too.
    let (mut white, mut after) = (dark.clone(), dark.clone());
    let [.., before, last] = [(); 3].map(|()| rig.sensor.next_line(&mut white).unwrap());
    let start = 2 * last.timestamp() - before.timestamp();
    for (tenths, scene) in [(6, Scene::flat(0.7).per(exposure * 3 / 10)), (9, Scene::dark())] {
        rig.bench.model().array_mut().set_scene((start + exposure * tenths / 10).into(), scene);
    }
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

fn characterise(name: &str, mut rig: Rig<impl LineSensor>, shortest: Duration, dark: DarkLevel) {
    photon_transfer(name, &mut rig, shortest, dark);
    fixed_pattern(name, &mut rig, 4 * shortest);
    image_lag(name, &mut rig, 4 * shortest);
    nonlinearity(name, &mut rig, shortest);
}

#[test]
fn tsl1410r() {
    characterise("TSL1410R", rig::tsl1410r(), Duration::from_micros(1500), DarkLevel::AsRead);
}

#[test]
fn cmos1421() {
    let rig = rig::cmos1421(cmos1421::Config::rai().clock(Hertz::mhz(10)));
    characterise("CMOS 1421", rig, Duration::from_micros(20), DarkLevel::AsRead);
}

#[test]
fn ccd143a() {
    characterise("CCD143A", rig::ccd143a(), Duration::from_micros(400), DarkLevel::Restored);
}

#[test]
fn s10124() {
    // The shot noise of a full well is 0.23 mV, which the default board's 1 mV would bury.
    let rig = rig::s10124();
    rig.change_physics(|physics| (physics.read_noise, physics.dsnu) = (6000.0, 2e-3));
    characterise("S10124", rig, Duration::from_millis(7), DarkLevel::AsRead);
}
