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

/// Reads that mirror each other about the middle share a weight, so they are taken in pairs, from
/// the outside in. A pair's lever is its weight times the intervals between the two.
pub(super) struct Levers {
    reads: usize,
    /// Those of a ramp of so many reads, which is what most pixels have, for each step.
    whole: [[u32; LONGEST / 2]; STEPS.len() + 1],
}

impl Levers {
    pub(super) fn new(reads: usize) -> Self {
        let mut whole = [[0; LONGEST / 2]; STEPS.len() + 1];
        for (step, row) in whole.iter_mut().enumerate() {
            row.iter_mut().zip(levers(reads, step)).for_each(|(cell, lever)| *cell = lever);
        }
        Self { reads, whole }
    }

    /// The slope of two or more reads with 15 fraction bits, for a ratio that has passed `step`
    /// steps.
    #[inline]
    pub(super) fn slope(&self, codes: &[i32], step: usize) -> i64 {
        match self.whole.get(step).filter(|_| codes.len() == self.reads) {
            Some(row) => weighted(codes, row.iter().copied()),
            None => weighted(codes, levers(codes.len(), step)),
        }
    }
}

/// Only the ratios of the weights matter. Each stays under 2^21.
fn levers(reads: usize, step: usize) -> impl Iterator<Item = u32> {
    let span = reads.saturating_sub(1);
    let unit = u64::from((1 << 30) / span.max(1) as u32);
    let times = |a: u64, b: u64| (a * b) >> 30;
    let cube = move |x| times(times(x, x), x);
    (0..reads / 2).map(move |pair| {
        let apart = span - 2 * pair;
        // As a share of the whole ramp, with 30 fraction bits.
        let share = apart as u64 * unit;
        let weight = match step {
            0 => 1,
            1 => POWER_0_4[apart % LONGEST],
            2 => apart as u32,
            3 => (apart as u32).pow(3),
            4 => (times(cube(share), cube(share)) >> 12) as u32,
            _ => (times(cube(cube(share)), share) >> 12) as u32,
        };
        weight * apart as u32
    })
}

#[inline(always)]
fn weighted(codes: &[i32], levers: impl Iterator<Item = u32>) -> i64 {
    let (early, late) = codes.split_at(codes.len() / 2);
    let (mut rise, mut run, mut apart) = (0, 0, codes.len() as i64 - 1);
    for ((early, late), lever) in early.iter().zip(late.iter().rev()).zip(levers) {
        rise += i64::from(lever) * i64::from(late - early);
        run += i64::from(lever) * apart;
        apart -= 2;
    }
    divide_rounded(rise << 15, run)
}
