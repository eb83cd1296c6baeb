//! The predicted noise against Monte Carlo runs of the pipelines themselves.

use std::time::Duration;

use linescan_core::pipeline::{Error, Fowler, Noise, OptimalRamp, Ramp, RampCell, Signal, cds};
use rand_distr::{Distribution, Normal, Poisson};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

use crate::number;

/// Gives each variance a standard error of 0.6 %.
const PIXELS: usize = 50_000;
const SLOTS: usize = 32;
/// Codes per electron, enough to make quantisation negligible.
const GAIN: f64 = 8.0;
const READ_NOISE: f64 = 3.0;
const INTERVAL: Duration = Duration::from_millis(1);

fn simulate(per_interval: f64) -> (Noise, Vec<Vec<u16>>) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1421);
    let (light, read) =
        (Poisson::new(per_interval).unwrap(), Normal::new(0.0, READ_NOISE).unwrap());
    let mut wells = vec![100.0; PIXELS];
    let mut next = |well: &mut f64| {
        *well += light.sample(&mut random);
        (GAIN * (*well + read.sample(&mut random))).round() as u16
    };
    let reads = (0..SLOTS).map(|_| wells.iter_mut().map(&mut next).collect()).collect();
    (Noise::new(READ_NOISE as f32, 1e3 * per_interval as f32, INTERVAL).unwrap(), reads)
}

/// In electrons squared.
fn variance(line: &[Signal]) -> f64 {
    let electrons = line.iter().map(|&pixel| number(pixel) / GAIN);
    let mean = electrons.clone().sum::<f64>() / PIXELS as f64;
    electrons.map(|pixel| (pixel - mean).powi(2)).sum::<f64>() / (PIXELS - 1) as f64
}

fn fowler_variance(reads: &[Vec<u16>], pairs: usize) -> f64 {
    let mut line = vec![Signal::ZERO; PIXELS];
    let mut fowler = Fowler::new(&mut line, pairs, SLOTS, u16::MAX).unwrap();
    reads.iter().for_each(|read| fowler.push(read).unwrap());
    variance(fowler.finish().unwrap())
}

fn ramp_variance(reads: &[Vec<u16>]) -> f64 {
    let (mut memory, mut line) = (vec![RampCell::default(); PIXELS], vec![Signal::ZERO; PIXELS]);
    let mut ramp = Ramp::new(&mut memory, u16::MAX);
    reads.iter().for_each(|read| ramp.push(read).unwrap());
    ramp.finish(&mut line).unwrap();
    variance(&line)
}

#[test]
fn monte_carlo_agrees_within_3_percent() {
    for per_interval in [1e-3, 0.5, 100.0] {
        let (noise, reads) = simulate(per_interval);
        let check = |name: &str, measured: f64, predicted: Result<f32, Error>| {
            let error = measured / f64::from(predicted.unwrap()) - 1.0;
            println!("{per_interval} e- a read, {name}: {:+.2} %", 100.0 * error);
            assert!(error.abs() < 0.03);
        };
        let mut line = vec![Signal::ZERO; PIXELS];
        cds(&reads[0], &reads[SLOTS - 1], u16::MAX, &mut line).unwrap();
        check("CDS", variance(&line), noise.cds_variance(SLOTS));
        for pairs in [2, 7, 16] {
            check("Fowler", fowler_variance(&reads, pairs), noise.fowler_variance(pairs, SLOTS));
        }
        check("ramp", ramp_variance(&reads), noise.ramp_variance(SLOTS));
    }
}

#[test]
fn no_other_number_of_pairs_measures_better_than_the_best() {
    for (per_interval, expected) in [(1e-3, 11), (1.0, 5), (100.0, 1)] {
        let (noise, reads) = simulate(per_interval);
        let of_flux = |pairs| fowler_variance(&reads, pairs) / ((SLOTS - pairs) as f64).powi(2);
        assert_eq!(noise.best_fowler(SLOTS), Ok(expected));
        let best = of_flux(expected);
        assert!((1..=SLOTS / 2).all(|pairs| of_flux(pairs) > 0.99 * best));
    }
}

#[test]
fn optimal_weights_beat_equal_ones_in_bright_light() {
    let (_, reads) = simulate(100.0);
    let mut line = vec![Signal::ZERO; PIXELS];
    let fitter = OptimalRamp::new((GAIN * READ_NOISE) as f32, GAIN as f32, u16::MAX).unwrap();
    fitter.fit(&reads, &mut line).unwrap();
    assert!(variance(&line) < 0.93 * ramp_variance(&reads));
}

#[test]
fn refuses_what_has_no_variance() {
    for (read_noise, flux) in [(-1.0, 0.0), (1.0, -1.0), (f32::NAN, 0.0), (1.0, f32::INFINITY)] {
        assert!(matches!(Noise::new(read_noise, flux, INTERVAL), Err(Error::Setting(_))));
    }
    let noise = Noise::new(1.0, 1.0, INTERVAL).unwrap();
    assert_eq!(noise.ramp_variance(1), Err(Error::TooFewReads { needed: 2, actual: 1 }));
    assert_eq!(noise.fowler_variance(4, 7), Err(Error::TooFewReads { needed: 8, actual: 7 }));
}
