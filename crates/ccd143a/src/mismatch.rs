//! Measures the mismatch between outputs A and B.

use linescan_core::ConfigError;
use linescan_core::rule::{Rule, Unit};

use crate::{Balance, PIXELS, Timing};

const LENGTH: Rule = Rule::exactly(
    "the length of the line",
    Unit::Count,
    "the balance needs a line that is not raw",
);
const DIM: Rule =
    Rule::at_least("each output's mean signal in codes", Unit::Count, "the balance needs light");
const CLIPPED: Rule = Rule::at_most(
    "the brightest code",
    Unit::Count,
    "the balance needs a line that is not clipped",
);
const LEAST_SIGNAL: u64 = 32;

impl Timing {
    /// The balance that evens out `line`, which was taken with this timing, below saturation, of a
    /// scene with no detail as fine as a pixel. Give it to [`Config::balance`](crate::Config).
    pub fn measure_balance(&self, line: &[u16]) -> Result<Balance, ConfigError> {
        LENGTH.check(PIXELS as u64, line.len() as u64)?;
        CLIPPED.check(u64::from(u16::MAX) - 1, line.iter().max().map_or(0, |&code| code.into()))?;
        let count = PIXELS as u64 / 2;
        let [a, b] = [0, 1].map(|parity| {
            let own = line.iter().skip((self.config.layout.first_pixel() + parity) % 2).step_by(2);
            let sum: u64 = own.map(|&code| u64::from(code)).sum();
            sum.saturating_sub(count * u64::from(self.config.pedestal))
        });
        DIM.check(LEAST_SIGNAL, a.min(b) / count)?;
        let ppm = u64::from(self.config.balance.ppm()) * a / b;
        Balance::from_ppm(ppm.try_into().unwrap_or(u32::MAX))
    }
}
