//! From the ADC's codes to a line: the dark level, the polarity, and the balance of the registers.

use linescan_core::ConfigError;
use linescan_core::driver::Balance;

use crate::chip::{FIRST_PIXEL, SHIELDED};
use crate::{Config, Timing};

/// The fractional bits of a gain.
const BITS: u32 = 12;

/// Corrects the pixels in `line` by the elements that came before them. The even and the odd ones
/// pass through registers of their own, so each half has its own dark level.
pub(crate) fn line(config: &Config, line: &mut [u16], leading: &[u16]) {
    let unity = if config.inverting_amplifier { 1 << BITS } else { -(1 << BITS) };
    for (register, gain) in [unity, config.balance.applied_to(unity)].into_iter().enumerate() {
        let shielded = SHIELDED.filter(|element| element % 2 == register);
        let (sum, count) = shielded
            .filter_map(|element| leading.get(element))
            .fold((0, 0), |(sum, count), &code| (sum + i64::from(code), count + 1));
        let dark = (sum * i64::from(gain)).checked_div(count).unwrap_or(0) as i32;
        let offset = (i32::from(config.pedestal) << BITS) + (1 << (BITS - 1)) - dark;
        for code in line.iter_mut().skip(register).step_by(2) {
            *code = ((i32::from(*code) * gain + offset) >> BITS).clamp(0, u16::MAX.into()) as u16;
        }
    }
}

impl Timing {
    /// The balance that evens out `line`, which was taken with this timing, below saturation, of a
    /// scene with no detail as fine as a pixel. Give it to [`Config::balance`].
    pub fn measure_balance(&self, line: &[u16]) -> Result<Balance, ConfigError> {
        let Config { balance, part, pedestal, .. } = self.config;
        balance.evening_out(line, part.pixels(), FIRST_PIXEL, pedestal)
    }
}
