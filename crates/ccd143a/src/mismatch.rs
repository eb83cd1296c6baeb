//! Measures the mismatch between outputs A and B.

use linescan_core::ConfigError;

use crate::{Balance, PIXELS, Timing};

impl Timing {
    /// The balance that evens out `line`, which was taken with this timing, below saturation, of a
    /// scene with no detail as fine as a pixel. Give it to [`Config::balance`](crate::Config).
    pub fn measure_balance(&self, line: &[u16]) -> Result<Balance, ConfigError> {
        let config = &self.config;
        config.balance.evening_out(line, PIXELS, config.layout.first_pixel(), config.pedestal)
    }
}
