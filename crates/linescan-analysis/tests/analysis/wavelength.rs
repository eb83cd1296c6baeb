//! The wavelength fit.

use linescan_analysis::{Signal, WavelengthAxis};
use proptest::prelude::*;

use crate::{assert_near, assert_refused, fixture};

proptest! {
    #[test]
    fn recovers_a_polynomial_of_its_degree(
        degree in 1..=5_usize,
        bends in prop::array::uniform4(-10.0..10.0),
        span in prop_oneof![200.0..600.0, -600.0..-200.0],
    ) {
        let scaled = [&[700.0, span][..], &bends[..degree - 1]].concat();
        let truth: Vec<f64> = scaled.iter().zip(0..).map(|(term, power)| term / 2048_f64.powi(power)).collect();
        let exact = WavelengthAxis::from_coefficients(&truth).unwrap();
        let lines = [30.5, 400.0, 410.25, 900.0, 1500.0, 1700.0, 2000.0].map(|pixel| (pixel, exact.at(pixel)));

        let axis = WavelengthAxis::fit(&lines, degree).unwrap();
        prop_assert!(axis.residuals(&lines).all(|residual| residual.abs() < 1e-9));
        for ((term, expected), power) in axis.coefficients().into_iter().zip(&scaled).zip(0..) {
            assert_near(term * 2048_f64.powi(power), *expected, 1e-6);
        }
    }
}

#[test]
fn residuals_are_known_less_fitted() {
    let lines = [(0.0, 400.0), (100.0, 503.0), (200.0, 600.0)];
    let axis = WavelengthAxis::fit(&lines, 1).unwrap();
    for (residual, expected) in axis.residuals(&lines).zip([-1.0, 2.0, -1.0]) {
        assert_near(residual, expected, 1e-9);
    }
}

#[test]
fn refuses_degenerate_lines() {
    let fit = WavelengthAxis::fit;
    assert_refused(fit(&[], 1), "distinct points");
    assert_refused(fit(&[(1.0, 400.0), (1.0, 500.0)], 1), "distinct points");
    assert_refused(fit(&[(1.0, 400.0), (1.0, 401.0), (9.0, 500.0)], 2), "distinct points");
    assert_refused(fit(&[(1.0, 400.0), (f32::NAN, 500.0)], 1), "finite");
    assert_refused(fit(&[(1.0, 400.0), (5.0, 600.0), (9.0, 500.0)], 2), "one way");
    assert_refused(fit(&[(1.0, 400.0), (5.0, 400.0)], 1), "one way");
    assert_refused(fit(&[(1.0, 400.0)], 0), "degree");
    assert_refused(fit(&[(1.0, 400.0)], 6), "degree");
    for coefficients in [&[1.0][..], &[1.0; 7], &[1.0, f64::NAN]] {
        assert_refused(WavelengthAxis::from_coefficients(coefficients), "coefficients");
    }
}

#[test]
fn refuses_a_constant_axis() {
    for coefficients in [&[500.0, 0.0][..], &[500.0, -0.0, 0.0, 0.0]] {
        assert_refused(WavelengthAxis::from_coefficients(coefficients), "constant");
    }
    assert_refused(
        WavelengthAxis::from_coefficients(&[500.0, 1e-300]).unwrap().across(99),
        "still",
    );
}

#[test]
fn refuses_an_axis_that_goes_wrong_beyond_its_lines() {
    let pair = |row: &Vec<Signal>| (row[0].to_f32().unwrap(), row[1].to_f32().unwrap().into());
    let lasers: Vec<_> = fixture("six-lasers").iter().map(pair).collect();
    let fit = |degree| WavelengthAxis::fit(&lasers, degree).unwrap().across(800);
    assert!((1..=3).all(|degree| fit(degree).is_ok()));
    assert_refused(fit(4), "turn back");
    assert_refused(fit(5), "turn back");
    assert_refused(
        WavelengthAxis::from_coefficients(&[500.0, -1.0]).unwrap().across(800),
        "positive",
    );
}
