//! CDS, averaging, Fowler sampling and the equal-weight ramp.

use linescan_core::pipeline::{
    Average, Error, Fowler, MAX_READS, Ramp, RampCell, Signal, cds, fit_ramp,
};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{STEP, assert_near, code, column, mean};

/// Reads of one line, with a saturation code that some pixels reach and most do not.
fn reads(count: std::ops::Range<usize>) -> impl Strategy<Value = (Vec<Vec<u16>>, u16)> {
    let code = prop_oneof![60 => code().prop_map(|code| code.min(59_999)), 1 => code()];
    let reads =
        (1..70_usize).prop_flat_map(move |pixels| vec(vec(code.clone(), pixels), count.clone()));
    (reads, prop_oneof![Just(60_000), Just(u16::MAX), any::<u16>()])
}

/// The longest ramps there can be, on pixels that strain every sum.
fn extremes(count: usize) -> Vec<Vec<u16>> {
    let top = u16::MAX - 1;
    let read = |k: usize| {
        let (step, slope) = (if k < count / 2 { 0 } else { top }, k * 65534 / (count - 1));
        vec![0, top, step, top - step, slope as u16, top - slope as u16, top * (k % 2) as u16]
    };
    (0..count).map(read).collect()
}

fn check_average(reads: &[Vec<u16>], saturation: u16) {
    let mut line = vec![Signal::BAD; reads[0].len()];
    let mut average = Average::new(&mut line, saturation);
    reads.iter().for_each(|read| average.push(read).unwrap());
    for (pixel, &actual) in average.finish().unwrap().iter().enumerate() {
        match column(reads, pixel) {
            codes if codes.iter().all(|&code| code < saturation) => {
                assert_near(actual, mean(&codes), STEP)
            }
            _ => assert_eq!(actual, Signal::SATURATED),
        }
    }
}

fn check_fowler(reads: &[Vec<u16>], pairs: usize, saturation: u16) {
    let mut line = vec![Signal::BAD; reads[0].len()];
    let mut fowler = Fowler::new(&mut line, pairs, reads.len(), saturation).unwrap();
    reads.iter().for_each(|read| fowler.push(read).unwrap());
    let bound = if pairs.is_power_of_two() && pairs <= 256 { 0.0 } else { STEP };
    for (pixel, &actual) in fowler.finish().unwrap().iter().enumerate() {
        let codes = column(reads, pixel);
        if codes.iter().all(|&code| code < saturation) {
            assert_near(actual, mean(&codes[codes.len() - pairs..]) - mean(&codes[..pairs]), bound);
        } else {
            assert_eq!(actual, Signal::SATURATED);
        }
    }
}

fn check_ramp(reads: &[Vec<u16>], saturation: u16) {
    let mut memory = vec![[7; 3]; reads[0].len()];
    let mut line = vec![Signal::BAD; memory.len()];
    let mut ramp = Ramp::new(&mut memory, saturation);
    reads.iter().for_each(|read| ramp.push(read).unwrap());
    ramp.finish(&mut line).unwrap();

    // Repeated to a length at which stored reads are taken both in blocks and one by one.
    let long = |line: &Vec<u16>| Vec::from_iter(line.iter().copied().cycle().take(300));
    let mut stored = [Signal::BAD; 300];
    fit_ramp(&Vec::from_iter(reads.iter().map(long)), saturation, &mut stored).unwrap();
    for (&stored, &streamed) in stored.iter().zip(line.iter().cycle()) {
        match streamed.value() {
            Some(codes) => assert_near(stored, codes.to_num(), STEP),
            None => assert_eq!(stored, streamed),
        }
    }

    for (pixel, fit) in ramp.fits().enumerate() {
        let mut codes = column(reads, pixel);
        codes.truncate(codes.iter().take_while(|&&code| code < saturation).count());
        assert_eq!(fit.reads(), codes.len());
        if codes.len() < 2 {
            assert_eq!(
                (line[pixel], fit.slope(), fit.intercept()),
                (Signal::SATURATED, None, None)
            );
            continue;
        }
        let middle = (codes.len() - 1) as f64 / 2.0;
        let times = (0..codes.len()).map(|k| k as f64 - middle);
        let slope = times.clone().zip(&codes).map(|(x, &y)| x * f64::from(y)).sum::<f64>()
            / times.map(|x| x * x).sum::<f64>();
        assert_near(line[pixel], slope * (reads.len() - 1) as f64, STEP);
        assert!((fit.slope().unwrap().to_num::<f64>() - slope).abs() <= 0.501 / 32768.0);
        let intercept = Signal::new(fit.intercept().unwrap());
        assert_near(intercept, mean(&codes) - slope * middle, 0.501 * STEP);
    }
}

proptest! {
    #[test]
    fn cds_is_exact((reads, saturation) in reads(2..3)) {
        let mut line = vec![Signal::BAD; reads[0].len()];
        cds(&reads[0], &reads[1], saturation, &mut line).unwrap();
        for ((&reset, &signal), actual) in reads[0].iter().zip(&reads[1]).zip(line) {
            if reset.max(signal) < saturation {
                assert_near(actual, f64::from(signal) - f64::from(reset), 0.0);
            } else {
                prop_assert_eq!(actual, Signal::SATURATED);
            }
        }
    }

    #[test]
    fn average_is_within_a_step((reads, saturation) in reads(1..40)) {
        check_average(&reads, saturation);
    }

    #[test]
    fn fowler_is_within_a_step((reads, saturation) in reads(2..40), pairs in 0..20_usize) {
        check_fowler(&reads, 1 + pairs % (reads.len() / 2), saturation);
    }

    #[test]
    fn ramp_is_within_a_step((reads, saturation) in reads(2..40)) {
        check_ramp(&reads, saturation);
    }
}

#[test]
fn the_most_reads_of_the_highest_codes_do_not_overflow() {
    for count in [2, 3, 127, 128, 129, 361, 362, 363, 1000, MAX_READS - 1, MAX_READS] {
        for saturation in [u16::MAX, 40_000, 0] {
            check_average(&extremes(count), saturation);
            check_fowler(&extremes(2 * count), count, saturation);
            check_ramp(&extremes(count), saturation);
        }
    }
}

#[test]
fn eight_bit_samples_work_too() {
    let mut line = [Signal::ZERO; 2];
    cds(&[10_u8, 10], &[200, 255], 255, &mut line).unwrap();
    assert_eq!(line, [190.into(), Signal::SATURATED]);
}

#[test]
fn the_streams_keep_their_memory_promise() {
    assert_eq!((size_of::<Signal>(), size_of::<RampCell>()), (4, 12));
}

#[test]
fn a_refused_read_loses_nothing() {
    let length = Err(Error::Length { expected: 1, actual: 2 });
    let mut line = [Signal::ZERO];
    assert_eq!(cds(&[0_u16], &[0, 0], 99, &mut line), length);
    assert_eq!(fit_ramp(&[&[0_u16][..], &[0, 0]], 99, &mut line), length);

    let mut fowler = Fowler::new(&mut line, 1, 2, 99).unwrap();
    fowler.push(&[5_u16]).unwrap();
    assert_eq!(fowler.push(&[1_u16, 2]), length);
    assert_eq!(fowler.finish(), Err(Error::TooFewReads { needed: 2, actual: 1 }));
    fowler.push(&[8_u16]).unwrap();
    assert_eq!(fowler.push(&[9_u16]), Err(Error::TooManyReads { limit: 2 }));
    assert_eq!(fowler.finish().unwrap(), [3.into()]);
    assert_eq!(fowler.finish().unwrap(), [3.into()]);
}

#[test]
fn impossible_numbers_of_reads_are_refused() {
    let too_many = Err(Error::TooManyReads { limit: MAX_READS });
    let (mut line, mut memory) = ([Signal::ZERO], [RampCell::default()]);
    let mut plan = |pairs, reads| Fowler::new(&mut line, pairs, reads, 99).map(drop);
    assert!(matches!(plan(0, 4), Err(Error::Setting(_))));
    assert_eq!(plan(3, 5), Err(Error::TooFewReads { needed: 6, actual: 5 }));
    assert_eq!(plan(usize::MAX, usize::MAX), too_many);

    let mut ramp = Ramp::new(&mut memory, 99);
    assert_eq!(ramp.finish(&mut line), Err(Error::TooFewReads { needed: 2, actual: 0 }));
    assert_eq!(
        fit_ramp(&[[1_u16]], 99, &mut line),
        Err(Error::TooFewReads { needed: 2, actual: 1 })
    );
    assert_eq!(fit_ramp(&[[1_u16]; MAX_READS + 1], 99, &mut line), too_many);
    let mut average = Average::new(&mut line, 99);
    assert_eq!(average.finish(), Err(Error::TooFewReads { needed: 1, actual: 0 }));
    for _ in 0..MAX_READS {
        average.push(&[1_u16]).and(ramp.push(&[1_u16])).unwrap();
    }
    assert_eq!((average.push(&[1_u16]), ramp.push(&[1_u16])), (too_many, too_many));
}
