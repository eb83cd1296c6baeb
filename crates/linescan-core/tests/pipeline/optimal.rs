//! The ramp with jump rejection and optimal weights.

use linescan_core::pipeline::{Error, OptimalRamp, Signal};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{STEP, assert_near, code, column};

const SATURATION: u16 = 65_000;

/// The documented recipe in floats: the jump mask, and the slope with its error bound.
fn reference(codes: &[f64], noise: f64, gain: f64) -> (u64, Option<(f64, f64)>) {
    let steps: Vec<f64> = codes.windows(2).map(|pair| pair[1] - pair[0]).collect();
    if steps.is_empty() {
        return (0, None);
    }
    let mut ranked = steps.clone();
    ranked.sort_by(f64::total_cmp);
    let median = ranked[(ranked.len() - 1) / 2].midpoint(ranked[ranked.len() / 2]);
    let variance = gain * median.abs() + 2.0 * noise * noise;
    let is_jump = |step: f64| (step - median).powi(2) > 16.0 * variance;
    let jumps = steps.iter().zip(1..).map(|(&step, read)| u64::from(is_jump(step)) << read).sum();

    let (mut sum, mut weights) = (0.0, 0.0);
    for piece in codes.chunk_by(|a, b| !is_jump(b - a)).filter(|piece| piece.len() > 1) {
        let (n, rise) = (piece.len() as f64, (piece[piece.len() - 1] - piece[0]).max(0.0));
        let passes = |snr: &&f64| rise * rise >= *snr * *snr * (noise * noise + gain * rise);
        let power = [0.0, 0.4, 1.0, 3.0, 6.0, 10.0]
            [[5.0, 10.0, 20.0, 50.0, 100.0].iter().filter(passes).count()];
        let levers = (0..piece.len())
            .map(|k| k as f64 - (n - 1.0) / 2.0)
            .map(|x| (x, x * x.abs().powf(power)));
        let slope = levers.clone().zip(piece).map(|((_, lever), y)| lever * y).sum::<f64>()
            / levers.map(|(x, lever)| lever * x).sum::<f64>();
        sum += (n * n * n - n) * slope;
        weights += n * n * n - n;
    }
    ranked.retain(|&step| !is_jump(step));
    let spread = ranked.first().zip(ranked.last()).map(|(least, most)| most - least);
    (jumps, spread.map(|spread| (sum / weights, 1.0 / 4096.0 + spread / 10_000.0)))
}

/// One pixel's reads: a noisy ramp with a few jumps, or any codes at all.
fn pixel(reads: usize) -> impl Strategy<Value = Vec<u16>> {
    let step = prop_oneof![20 => -40..40, 1 => -3000..3000];
    let ramp = (0..30_000_i32, -3..13, vec(step, reads)).prop_map(|(mut code, octave, steps)| {
        let slope = if octave < 0 { octave * 50 } else { 1 << octave };
        let next = |step: i32| {
            code += slope + step;
            code.clamp(0, 65535) as u16
        };
        steps.into_iter().map(next).collect()
    });
    prop_oneof![5 => ramp, 1 => vec(code(), reads)]
}

fn reads() -> impl Strategy<Value = Vec<Vec<u16>>> {
    let pixels = (2..=64_usize).prop_flat_map(|reads| vec(pixel(reads), 1..40));
    pixels.prop_map(|pixels| (0..pixels[0].len()).map(|read| column(&pixels, read)).collect())
}

proptest! {
    // The noise and the gain are short binary fractions, so both sides agree on ties.
    #[test]
    fn follows_the_recipe(reads in reads(), noise in prop_oneof![1..400, 1..500_000], gain in 1..200) {
        let (noise, gain) = (noise as f32 / 8.0, gain as f32 / 16.0);
        let fitter = OptimalRamp::new(noise, gain, SATURATION).unwrap();
        let mut line = vec![Signal::ZERO; reads[0].len()];
        fitter.fit(&reads, &mut line).unwrap();
        let mut fits = Vec::new();
        fitter.fit_each(&reads, |pixel, fit| fits.push((pixel, fit))).unwrap();
        prop_assert!(fits.iter().map(|(pixel, _)| *pixel).eq(0..line.len()));

        for (pixel, fit) in fits {
            let good = column(&reads, pixel).into_iter().take_while(|&code| code < SATURATION);
            let codes: Vec<f64> = good.map(f64::from).collect();
            let (jumps, slope) = reference(&codes, noise.into(), gain.into());
            prop_assert_eq!((fit.reads(), fit.jumps()), (codes.len(), jumps));
            if let Some((slope, bound)) = slope {
                let actual: f64 = fit.slope().unwrap().to_num();
                prop_assert!((actual - slope).abs() <= bound, "{actual}, not {slope}");
                assert_near(line[pixel], actual * (reads.len() - 1) as f64, STEP);
            } else {
                let mark = if codes.len() < 2 { Signal::SATURATED } else { Signal::BAD };
                prop_assert_eq!((fit.slope(), line[pixel]), (None, mark));
            }
        }
    }
}

#[test]
fn jump_rejection_can_be_turned_off() {
    let reads = [[0_u16], [0], [0], [60_000]];
    let fitter = OptimalRamp::new(1.0, 1.0, SATURATION).unwrap();
    for (sigmas, jumps) in [(4.0, 0b1000), (f32::INFINITY, 0)] {
        let mut found = None;
        let fitter = fitter.jump_threshold(sigmas).unwrap();
        fitter.fit_each(&reads, |_, fit| found = Some(fit.jumps())).unwrap();
        assert_eq!(found, Some(jumps));
    }
}

#[test]
fn refuses_bad_settings_and_shapes() {
    for (noise, gain) in [(0.0, 1.0), (f32::NAN, 1.0), (1.0, 0.0), (1.0, f32::NAN), (1.0, 1e6)] {
        assert!(matches!(OptimalRamp::new(noise, gain, 9), Err(Error::Setting(_))));
    }
    let fitter = OptimalRamp::new(1.0, 1.0, 9).unwrap();
    assert!(matches!(fitter.jump_threshold(f32::NAN), Err(Error::Setting(_))));
    let fit = |reads: &[Vec<u16>]| fitter.fit(reads, &mut [Signal::ZERO]);
    assert_eq!(fit(&[vec![0]]), Err(Error::TooFewReads { needed: 2, actual: 1 }));
    assert_eq!(fit(&vec![vec![0]; 65]), Err(Error::TooManyReads { limit: 64 }));
    assert_eq!(fit(&[vec![0], vec![0, 0]]), Err(Error::Length { expected: 1, actual: 2 }));
}
