//! How cases are drawn.

use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng, TestRunner};

/// Runs `check` on seeded values of `strategy`, and shrinks the first that fails.
pub(crate) fn for_any<S: Strategy>(cases: u32, strategy: S, check: impl Fn(S::Value)) {
    let mut config = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
    }
    config.max_local_rejects = u32::MAX;
    let seeded = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let outcome = TestRunner::new_with_rng(config, seeded).run(&strategy, |value| {
        check(value);
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}

/// A place in a range, from 0 to 1. Each end comes once in eight.
pub(crate) fn place() -> impl Strategy<Value = f64> {
    prop_oneof![1 => Just(1.0), 1 => Just(0.0), 6 => 0.0..1.0]
}

/// The number at `place` from `low` to `high`, on a scale of decades.
pub(crate) fn between(low: u32, high: u32, place: f64) -> u32 {
    (f64::from(low) * (f64::from(high) / f64::from(low)).powf(place)).round() as u32
}

/// A number from `low` to `high`, each decade as likely as the next.
pub(crate) fn spread(low: u32, high: u32) -> impl Strategy<Value = u32> {
    place().prop_map(move |place| between(low, high, place))
}

/// Mostly a setting's default, and otherwise anything from 0 to `high`.
pub(crate) fn setting(default: u32, high: u32) -> impl Strategy<Value = u32> {
    prop_oneof![3 => Just(default), 1 => Just(0), 3 => spread(1, high)]
}

/// The greatest number that is `legal`, where all from 1 up to it are.
pub(crate) fn greatest(legal: impl Fn(u32) -> bool) -> u32 {
    (0..u32::BITS).rev().fold(0, |found, bit| {
        let more = found | (1 << bit);
        if legal(more) { more } else { found }
    })
}
