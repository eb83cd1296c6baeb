//! The mismatch between the two registers of a CCD, which carry the odd and the even pixels.

use crate::const_try;
use crate::rule::{ConfigError, Rule, Unit};

const MILLION: u32 = 1_000_000;
const MISMATCH: &str = "the outputs cannot differ twofold; check the wiring of both";
const LEAST: Rule = Rule::at_least("the balance in ppm", Unit::Count, MISMATCH);
const MOST: Rule = Rule::at_most("the balance in ppm", Unit::Count, MISMATCH);
const DIM: Rule =
    Rule::at_least("each output's mean signal in codes", Unit::Count, "the balance needs light");
const CLIPPED: Rule = Rule::at_most(
    "the brightest code",
    Unit::Count,
    "the balance needs a line that is not clipped",
);
const LENGTH: Rule = Rule::exactly(
    "the length of the line",
    Unit::Count,
    "the balance needs a line that is not raw",
);
const LEAST_SIGNAL: u64 = 32;

/// What the pixels from a CCD's second register are multiplied by, so that they match those from its
/// first. It is applied in steps of 1/4096.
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

    /// For a driver: `gain`, which is under 2¹⁶, times the factor.
    pub fn applied_to(self, gain: i32) -> i32 {
        // The constant is 2³² / 10⁶, which spares each line a division.
        let product = i64::from(gain) * i64::from(self.ppm) * 4295;
        ((product + (1 << 31)) >> 32) as i32
    }

    /// For a driver: the balance that evens out `line`, which was taken with this one. It should have
    /// an even number of `pixels` on top of `pedestal`, of which the first came from `first_slot`.
    /// The first register has the even slots.
    pub fn evening_out(
        self,
        line: &[u16],
        pixels: usize,
        first_slot: usize,
        pedestal: u16,
    ) -> Result<Self, ConfigError> {
        LENGTH.check(pixels as u64, line.len() as u64)?;
        CLIPPED.check(u64::from(u16::MAX) - 1, line.iter().max().map_or(0, |&code| code.into()))?;
        let count = (pixels as u64 / 2).max(1);
        let [first, second] = [0, 1].map(|register| {
            let own = line.iter().skip((first_slot % 2 + register) % 2).step_by(2);
            let sum: u64 = own.map(|&code| u64::from(code)).sum();
            sum.saturating_sub(count * u64::from(pedestal))
        });
        DIM.check(LEAST_SIGNAL, first.min(second) / count)?;
        let ppm = u64::from(self.ppm).saturating_mul(first).checked_div(second);
        Self::from_ppm(ppm.and_then(|ppm| ppm.try_into().ok()).unwrap_or(u32::MAX))
    }
}
