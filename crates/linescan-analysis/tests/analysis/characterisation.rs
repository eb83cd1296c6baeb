//! Photon transfer, uniformity and the datasheet figures.

use std::time::Duration;

use linescan_analysis::datasheet::{
    differential_nonuniformity, image_lag, nonlinearity, peak_to_peak, response_nonuniformity,
};
use linescan_analysis::{Moments, PhotonTransfer, Signal, Step, Uniformity};

use crate::{assert_near, assert_refused};

fn moments(mean: f64, variance: f64) -> Moments {
    let pixel = |sign: f64| Signal::from_f32((mean + sign * (variance / 2.0).sqrt()) as f32);
    Moments::of_pair(&[pixel(1.0), pixel(-1.0)], &[pixel(-1.0), pixel(1.0)]).unwrap()
}

/// Two codes an electron, two photons an electron, and a well that fills after step 9. Read noise is
/// all that remains beyond, and it scatters.
fn series() -> Vec<Step> {
    let step = |step: u32| {
        let electrons = f64::from(1000 * (step + 1));
        let variance = if step < 10 { 4.0 * electrons } else { f64::from(step % 3) };
        let bright = moments(50.0 + 2.0 * electrons.min(10_500.0), 100.0 + variance);
        Step::new(Duration::from_millis(1), 2.0 * electrons, bright, moments(50.0, 100.0))
    };
    (0..18).map(step).collect()
}

#[test]
fn a_series_at_one_exposure_with_a_noisy_plateau() {
    let sensor = PhotonTransfer::fit(&series()).unwrap();
    assert_eq!((sensor.saturation_step, sensor.dark_current), (9, None));
    assert_near(sensor.gain, 2.0, 1e-3);
    assert_near(sensor.quantum_efficiency, 0.5, 1e-3);
    assert_near(sensor.saturation_capacity, 10_000.0, 5.0);
    assert_near(sensor.dark_noise, 5.0, 0.01);
}

#[test]
fn refuses_a_degenerate_series() {
    let steps = series();
    assert_refused(PhotonTransfer::fit(&[]), "past saturation");
    assert_refused(PhotonTransfer::fit(&steps[..10]), "past saturation");
    assert_refused(PhotonTransfer::fit(&steps[7..]), "too few steps");
    assert_refused(PhotonTransfer::fit(&[steps[1], steps[0]]), "photons must rise");
    assert_refused(Moments::of_pair(&[1_u16, 2], &[1]), "has 1 pixels");
    assert_refused(Moments::of_pair(&[Signal::SATURATED; 2], &[Signal::ZERO; 2]), "saturated");
}

#[test]
fn uniformity_leaves_out_bad_pixels() {
    let line = |a: i32, b: i32, c: i32| [a.into(), Signal::BAD, b.into(), c.into()];
    let (bright, dark) = ([line(1095, 1100, 1105); 2], [line(97, 100, 103); 2]);
    let pattern = Uniformity::measure(&bright, &dark).unwrap();
    assert_near(pattern.dsnu, 3.0, 1e-9);
    assert_near(pattern.prnu, 0.004, 1e-9);
    assert_refused(Uniformity::measure(&dark, &bright), "no brighter");
    assert_refused(Uniformity::measure(&bright[..1], &dark), "too few");
}

#[test]
fn datasheet_figures_follow_their_definitions() {
    let line = [100.into(), 110.into(), Signal::BAD, 92.into(), 98.into()];
    assert_near(differential_nonuniformity(&line).unwrap(), 10.0 / 210.0, 1e-12);
    assert_near(response_nonuniformity(&line).unwrap(), 0.1, 1e-12);
    assert_near(peak_to_peak(&line).unwrap(), 18.0, 0.0);
    assert_near(nonlinearity(&[(0.0, 0.0), (1.0, 53.0), (2.0, 100.0)]).unwrap(), 0.02, 1e-12);
    assert_near(image_lag(&[10_u16, 20], &[1010, 1020], &[14, 26]).unwrap(), 0.005, 1e-12);
}

#[test]
fn datasheet_figures_refuse_lines_without_signal() {
    assert_refused(differential_nonuniformity(&[0_u16; 4]), "no signal");
    assert_refused(differential_nonuniformity(&[1.into(), Signal::BAD, 1.into()]), "adjacent");
    assert_refused(response_nonuniformity(&[-5, 2]), "no signal");
    assert_refused(peak_to_peak(&[Signal::BAD; 3]), "usable");
    assert_refused(nonlinearity(&[(1.0, 1.0); 3]), "distinct");
    assert_refused(image_lag(&[9_u16; 2], &[9; 2], &[9; 2]), "no signal");
}
