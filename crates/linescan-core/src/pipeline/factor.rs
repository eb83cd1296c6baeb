//! Division by a number that a whole line shares.

use super::Signal;

/// A fraction from 1/4096 to 1, held so that applying it is one multiplication of 32 bits by 32.
#[derive(Clone, Copy)]
pub(super) struct Factor {
    /// The fraction in steps of a signal, up to 2^30.
    scaled: i32,
    fraction_bits: u32,
}

impl Factor {
    pub(super) fn new(numerator: u32, denominator: u32) -> Self {
        let (numerator, denominator) = (u64::from(numerator.max(1)), u64::from(denominator.max(1)));
        let fraction_bits = (22 + (denominator / numerator).max(1).ilog2()).min(32);
        Self { scaled: ((numerator << (8 + fraction_bits)) / denominator) as i32, fraction_bits }
    }

    /// That share of `codes`, to the nearest step but for 2^-28 of itself.
    #[inline(always)]
    pub(super) fn times(self, codes: i32) -> Signal {
        let rounded = i64::from(codes) * i64::from(self.scaled) + (1 << (self.fraction_bits - 1));
        // The bits that a sign would fill are cut off, and vectors shift faster without one.
        Signal((rounded as u64 >> self.fraction_bits) as i32)
    }
}
