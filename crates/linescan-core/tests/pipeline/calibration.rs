//! Dark and flat correction, bad pixels, linearity and merging.

use std::time::Duration;

use linescan_core::pipeline::{
    Coefficients, Correction, Dark, Error, Knot, Linearity, Merge, Signal, mark_outliers, repair,
};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{STEP, assert_near, code, number, signal};

const FINE: f64 = 1.0 / (1 << 24) as f64;

fn is_degenerate<T>(result: Result<T, Error>) -> bool {
    matches!(result, Err(Error::Calibration(_)))
}

proptest! {
    #[test]
    fn correction_is_within_its_bound(
        pixels in vec((code(), prop_oneof![-16384.0..65535_f32, Just(-16384.0), Just(65535.0)], 0.8..1.2_f32), 40..100),
        odd in vec(0.2..4_f32, 6),
        level in 20.0..30_000_f32,
        saturation in prop_oneof![Just(u16::MAX), any::<u16>()],
    ) {
        let raw: Vec<u16> = pixels.iter().map(|pixel| pixel.0).collect();
        let dark: Vec<_> = pixels.iter().map(|pixel| Signal::from_f32(pixel.1)).collect();
        let response = |index: usize| level * odd.get(index).unwrap_or(&pixels[index].2);
        let flat: Vec<_> = (0..raw.len()).map(|i| Signal::from_f32(pixels[i].1 + response(i))).collect();

        let mut table = vec![Coefficients::IDENTITY; raw.len()];
        let mut correction = Correction::new(&mut table, saturation);
        correction.set_flat(&flat, &dark).unwrap();
        let mut line = vec![Signal::ZERO; raw.len()];
        correction.apply(&raw, &mut line).unwrap();
        let mut in_place: Vec<_> = raw.iter().map(|&code| Signal::from_code(code, saturation)).collect();
        correction.apply_in_place(&mut in_place).unwrap();

        let responses: Vec<_> = flat.iter().zip(&dark).map(|(&a, &b)| number(a) - number(b)).collect();
        let mean = responses.iter().sum::<f64>() / raw.len() as f64;
        for (pixel, response) in responses.iter().enumerate() {
            let (gain, signal) = (mean / response, f64::from(raw[pixel]) - number(dark[pixel]));
            for actual in [line[pixel], in_place[pixel]] {
                if actual == Signal::BAD {
                    prop_assert!(!(0.334..2.999).contains(&gain));
                } else if raw[pixel] >= saturation {
                    prop_assert_eq!(actual, Signal::SATURATED);
                } else {
                    prop_assert!((0.333..3.001).contains(&gain));
                    assert_near(actual, signal * gain, 2.0 * STEP + signal.abs() / 16_000.0);
                }
            }
        }
    }

    #[test]
    fn the_dark_scales_within_its_bound(
        (short, long) in (signal(), signal()),
        (start_ns, span_ns) in (0..1_u64 << 40, 1..1_u64 << 40),
        part in 0.0..63_f64,
    ) {
        let (ns, lines) = (Duration::from_nanos, ([short], [long]));
        let exposure_ns = (start_ns as f64 + span_ns as f64 * (part - 1.0)).max(0.0) as u64;
        let dark = Dark::new(&lines.0, ns(start_ns), &lines.1, ns(start_ns + span_ns)).unwrap();
        let rise = number(long) - number(short);
        let exact = number(short) + rise * (exposure_ns as f64 - start_ns as f64) / span_ns as f64;
        assert_near(dark.at(ns(exposure_ns)).unwrap().next().unwrap(), exact, STEP + FINE * rise.abs());
    }

    #[test]
    fn linearity_is_within_its_bound(
        segments in vec((1.0..20_000_f32, 0.02..63_f32), 1..6),
        pixels in vec(signal(), 50),
    ) {
        let mut points = vec![(Signal::ZERO, Signal::ZERO)];
        let (mut measured, mut ideal) = (0.0, 0.0);
        for (run, slope) in segments {
            (measured, ideal) = (measured + run, ideal + run * slope);
            points.push((Signal::from_f32(measured), Signal::from_f32(ideal)));
        }
        let mut knots: Vec<_> = points.iter().map(|&(x, y)| Knot::new(x, y)).collect();
        let mut line = pixels.clone();
        Linearity::new(&mut knots).unwrap().apply(&mut line);
        for (pixel, actual) in pixels.into_iter().zip(line) {
            let Some(pair) = points.windows(2).find(|pair| pixel <= pair[1].0) else {
                prop_assert_eq!(actual, Signal::SATURATED);
                continue;
            };
            let [x0, y0, x1, y1, x] = [pair[0].0, pair[0].1, pair[1].0, pair[1].1, pixel].map(number);
            assert_near(actual, y0 + (x - x0) * (y1 - y0) / (x1 - x0), STEP + FINE * (x1 - x));
        }
    }

    #[test]
    fn merging_is_within_its_bound(
        (sensitive, coarse) in (signal(), signal()),
        ratio in prop_oneof![1.0..2_f32, 1.0..=1024_f32],
        knee in code(),
    ) {
        let mut line = [sensitive];
        Merge::new(ratio, knee).unwrap().apply(&mut line, &[coarse]).unwrap();
        let scaled = number(coarse) * f64::from(ratio);
        let bound = STEP + scaled.abs() / 1e6;
        let above_knee = number(sensitive).max(scaled) - f64::from(knee);
        if above_knee < -bound && scaled > -8e6 {
            prop_assert_eq!(line, [sensitive]);
        } else if above_knee > bound {
            assert_near(line[0], scaled, bound);
        }
    }

    #[test]
    fn outliers_are_found_and_bridged(
        (start, slope) in (0..30_000, -10..10),
        defects in vec((0..6_usize, 1..=2_usize, prop_oneof![-9000..-100, 100..9000]), 1..8),
    ) {
        let truth: Vec<_> = (0..130).map(|pixel| Signal::from(start + slope * pixel)).collect();
        let (mut line, mut bad) = (truth.clone(), Vec::new());
        for (index, (offset, run, error)) in defects.into_iter().enumerate() {
            for pixel in (1 + 16 * index + offset..).take(run) {
                line[pixel] = Signal::from(start + slope * pixel as i32 + error);
                bad.push(pixel);
            }
        }
        prop_assert_eq!(mark_outliers(&mut line, 50), bad.len());
        prop_assert!(bad.iter().all(|&pixel| line[pixel] == Signal::BAD));
        prop_assert_eq!(repair(&mut line, 2), 0);
        prop_assert_eq!(line, truth);
    }

    #[test]
    fn a_bridge_is_within_a_step((before, after) in (signal(), signal()), run in 1..50_usize) {
        let mut line = [vec![before], vec![Signal::BAD; run], vec![after]].concat();
        prop_assert_eq!(repair(&mut line, run - 1), run);
        prop_assert_eq!(repair(&mut line, run), 0);
        let slope = (number(after) - number(before)) / (run + 1) as f64;
        for (index, &actual) in line.iter().enumerate() {
            assert_near(actual, number(before) + slope * index as f64, STEP);
        }
    }
}

#[test]
fn a_dead_or_marked_flat_pixel_is_bad_at_every_exposure() {
    let dark = [Signal::from(100); 9];
    let mut flat = [Signal::from(1100); 9];
    flat[..4].copy_from_slice(&[100.into(), 40.into(), Signal::SATURATED, Signal::BAD]);
    let mut table = [Coefficients::IDENTITY; 9];
    let mut correction = Correction::new(&mut table, 4095);
    correction.set_flat(&flat, &dark).unwrap();

    let (ms, long) = (Duration::from_millis, [Signal::from(200); 9]);
    correction
        .set_dark(Dark::new(&dark, ms(1), &long, ms(11)).unwrap().at(ms(6)).unwrap())
        .unwrap();
    let mut line = [Signal::ZERO; 9];
    correction.apply(&[650_u16; 9], &mut line).unwrap();
    assert_eq!((&line[..4], &line[4..]), (&[Signal::BAD; 4][..], &[Signal::from(500); 5][..]));
}

#[test]
fn a_degenerate_flat_is_refused_and_changes_nothing() {
    let (dark, mut table) = ([Signal::from(100); 4], [Coefficients::IDENTITY; 4]);
    let mut correction = Correction::new(&mut table, 4095);
    let uneven = [110, 110, 110, 4000].map(Signal::from);
    for flat in [dark, [Signal::ZERO; 4], [Signal::SATURATED; 4], uneven] {
        assert!(is_degenerate(correction.set_flat(&flat, &dark)));
    }
    let length = Err(Error::Length { expected: 4, actual: 3 });
    assert_eq!(correction.set_dark(&dark[1..]), length);
    assert_eq!(correction.apply(&[0_u16; 3], &mut [Signal::ZERO; 4]), length);
    assert_eq!(table, [Coefficients::IDENTITY; 4]);
}

#[test]
fn other_degenerate_calibrations_are_refused() {
    let (ms, line) = (Duration::from_millis, [Signal::ZERO]);
    assert!(is_degenerate(Dark::new(&line, ms(2), &line, ms(2))));
    assert!(is_degenerate(Dark::new(&line, ms(1), &line, ms(2)).unwrap().at(Duration::MAX)));

    let zero = Knot::new(0, 0);
    assert!(is_degenerate(Linearity::new(&mut [zero])));
    for end in [zero, Knot::new(9, -9), Knot::new(1, 65), Knot::new(Signal::SATURATED, 9)] {
        assert!(is_degenerate(Linearity::new(&mut [zero, end])));
    }
    assert!([0.5, 2000.0, f32::NAN].into_iter().all(|ratio| is_degenerate(Merge::new(ratio, 99))));
    assert!(is_degenerate(Merge::measure(&line, &line, 99)));
    assert!(is_degenerate(Merge::measure(&[50.into()], &line, 99)));
}

#[test]
fn the_ratio_is_measured_where_both_lines_are_good() {
    let sensitive =
        [5.into(), 1000.into(), 3000.into(), 3900.into(), Signal::SATURATED, Signal::ZERO];
    let coarse = [9, 100, 300, 700, 900, 3000].map(Signal::from);
    assert_eq!(Merge::measure(&sensitive, &coarse, 3500).unwrap().ratio(), 10.0);
}

#[test]
fn repair_invents_no_number_beside_saturation() {
    let mut line = [Signal::BAD, 7.into(), Signal::BAD, Signal::SATURATED];
    assert_eq!(repair(&mut line, 1), 0);
    assert_eq!(line, [7.into(), 7.into(), Signal::SATURATED, Signal::SATURATED]);
    assert_eq!(repair(&mut [Signal::BAD; 3], 9), 3);
}

#[test]
fn a_pixel_is_bad_only_while_its_dark_level_is() {
    let mut table = [Coefficients::IDENTITY];
    let mut correction = Correction::new(&mut table, 4095);
    for (dark, expected) in
        [(Signal::BAD, Signal::BAD), (70_000.into(), Signal::BAD), (10.into(), 40.into())]
    {
        let mut line = [Signal::ZERO];
        correction.set_dark([dark]).and(correction.apply(&[50_u16], &mut line)).unwrap();
        assert_eq!(line, [expected]);
    }
}
