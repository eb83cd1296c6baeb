//! The ramp weights of Fixsen et al. (2000, PASP 112, 1350).

use super::signal::divide_rounded;

/// The signal-to-noise ratios at which the exponent of the weights steps up from 0 to 0.4, 1, 3, 6
/// and 10.
pub(super) const STEPS: [f64; 5] = [5.0, 10.0, 20.0, 50.0, 100.0];

/// The longest ramp, set by the width of a jump mask.
pub(super) const LONGEST: usize = 64;

/// `u^0.4` with 18 fraction bits: the largest number whose fifth power is at most `u^2`.
const POWER_0_4: [u32; LONGEST] = {
    let mut table = [0; LONGEST];
    let mut u = 0;
    while u < LONGEST {
        let mut bit = 1 << 20;
        while bit > 0 {
            if ((table[u] | bit) as u128).pow(5) <= ((u * u) as u128) << 90 {
                table[u] |= bit;
            }
            bit >>= 1;
        }
        u += 1;
    }
    table
};

/// The slope of two or more reads with 15 fraction bits, for a ratio that has passed `step` steps.
pub(super) fn slope(codes: &[i32], step: usize) -> i64 {
    let times = |a: u64, b: u64| (a * b) >> 30;
    let cube = |x| times(times(x, x), x);
    // Only the ratios of the weights matter. Each stays under 2^21, and `x` has 30 fraction bits.
    match step {
        0 => weighted(codes, |_, _| 1),
        1 => weighted(codes, |u, _| POWER_0_4[u % LONGEST].into()),
        2 => weighted(codes, |u, _| u as u64),
        3 => weighted(codes, |u, _| (u * u * u) as u64),
        4 => weighted(codes, |_, x| times(cube(x), cube(x)) >> 12),
        _ => weighted(codes, |_, x| times(cube(cube(x)), x) >> 12),
    }
}

/// Reads that mirror each other about the middle share a weight, so they are taken in pairs.
/// `weight` gets the intervals between the two, and that as a fraction of the whole ramp.
fn weighted(codes: &[i32], weight: impl Fn(usize, u64) -> u64) -> i64 {
    let span = codes.len().saturating_sub(1);
    let unit = u64::from((1 << 30) / span.max(1) as u32);
    let (mut rise, mut run) = (0, 0);
    for (k, (early, late)) in codes.iter().zip(codes.iter().rev()).take(codes.len() / 2).enumerate()
    {
        let apart = span - 2 * k;
        let lever = weight(apart, apart as u64 * unit) as i64 * apart as i64;
        rise += lever * i64::from(late - early);
        run += lever * apart as i64;
    }
    divide_rounded(rise << 15, run)
}
