//! The mismatch between the gains of outputs A and B.

use linescan_core::rule::{Rule, Unit};
use linescan_core::{ConfigError, const_try};

/// The fractional bits of a gain.
pub(crate) const BITS: u32 = 12;
/// The largest gain, just under 8, with which a 16-bit code still fits 31 bits.
pub(crate) const MAX_GAIN: i32 = (8 << BITS) - 1;

const MILLION: u32 = 1_000_000;
/// Well beyond the 100 mV in 800 mV of the Performance Characteristics.
const MISMATCH: &str = "the outputs cannot differ twofold; check the wiring of both";
const LEAST: Rule = Rule::at_least("the balance in ppm", Unit::Count, MISMATCH);
const MOST: Rule = Rule::at_most("the balance in ppm", Unit::Count, MISMATCH);

/// What output B is multiplied by, so that it matches output A. It is applied in steps of 1/4096.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Balance {
    ppm: u32,
}

impl Balance {
    /// No correction.
    pub const EVEN: Self = Self { ppm: MILLION };

    /// A balance that was stored with [`ppm`](Self::ppm).
    pub const fn from_ppm(ppm: u32) -> Result<Self, ConfigError> {
        const_try!(LEAST.check(MILLION as u64 / 2, ppm as u64));
        const_try!(MOST.check(MILLION as u64 * 2, ppm as u64));
        Ok(Self { ppm })
    }

    /// The factor in parts per million.
    pub const fn ppm(self) -> u32 {
        self.ppm
    }

    /// `gain` times the factor. The constant is 2³² / 10⁶, which spares each line a division.
    pub(crate) fn applied_to(self, gain: i32) -> i32 {
        let product = i64::from(gain) * i64::from(self.ppm) * 4295;
        (((product + (1 << 31)) >> 32) as i32).min(MAX_GAIN)
    }
}
