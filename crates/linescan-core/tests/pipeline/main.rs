//! The pipelines against float references, each held to the bound that its documentation states.

mod calibration;
mod exposure;
mod noise;
mod optimal;
mod sampling;

use linescan_core::pipeline::{I24F8, Signal};
use proptest::prelude::*;

/// The step of a [`Signal`], in codes.
const STEP: f64 = 1.0 / 256.0;

/// Any code, with the two ends of the range well represented.
fn code() -> impl Strategy<Value = u16> + Clone {
    prop_oneof![6 => any::<u16>(), 1 => 0..2_u16, 1 => 65533..=u16::MAX]
}

/// Any number that a signal can hold, from the extremes to the codes that sensors give.
fn signal() -> impl Strategy<Value = Signal> + Clone {
    let (least, most) = (i32::MIN + 1, i32::MAX - 1);
    prop_oneof![6 => -1000..1 << 24, 2 => least..=most, 1 => Just(least), 1 => Just(most)]
        .prop_map(|bits| Signal::new(I24F8::from_bits(bits)))
}

fn number(signal: Signal) -> f64 {
    signal.value().unwrap_or_else(|| panic!("the pixel is {signal}")).to_num()
}

/// Checks a pixel against the exact result, which is a mark if it is out of range.
#[track_caller]
fn assert_near(actual: Signal, exact: f64, bound: f64) {
    let range = f64::from(i32::MAX) * STEP - bound - STEP;
    match actual {
        Signal::SATURATED => assert!(exact > range, "saturated, not {exact}"),
        Signal::BAD => assert!(exact < -range, "bad, not {exact}"),
        _ => assert!((number(actual) - exact).abs() <= bound, "{actual}, not {exact} ± {bound}"),
    }
}

fn mean(codes: &[u16]) -> f64 {
    codes.iter().copied().map(f64::from).sum::<f64>() / codes.len() as f64
}

/// One pixel's reads.
fn column(reads: &[Vec<u16>], pixel: usize) -> Vec<u16> {
    reads.iter().map(|read| read[pixel]).collect()
}
