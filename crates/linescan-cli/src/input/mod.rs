//! The readers of files that people bring.

pub(crate) mod calibration;
pub(crate) mod lines;
pub(crate) mod text;
pub(crate) mod trace;

/// Seeded property tests, so that a failure can be repeated.
#[cfg(test)]
pub(crate) fn seeded() -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases: 2000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1410),
        failure_persistence: None,
        ..Default::default()
    }
}
