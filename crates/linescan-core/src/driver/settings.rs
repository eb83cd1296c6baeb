//! What every config has.

use crate::const_try;
use crate::rule::ConfigError;
use crate::schedule::Equations;
use crate::time::Hertz;

/// The settings that every chip has. [`setters!`](crate::setters) gives users the way to them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Settings {
    /// The rate of the pixel clock.
    pub clock: Hertz,
    /// The exposure.
    pub exposure_ns: u64,
    /// The time from line to line in a stream, if it is set apart from the exposure.
    pub line_period_ns: Option<u64>,
    /// How often old charge is discarded before an exposure, unless that is left to the driver.
    pub flushes: Option<u8>,
}

impl Settings {
    /// An exposure of 10 ms at `clock`.
    pub const fn new(clock: Hertz) -> Self {
        Self { clock, exposure_ns: 10_000_000, line_period_ns: None, flushes: None }
    }

    /// The number of flushes that is set, or else `usual`.
    pub const fn flushes_or(&self, usual: u8) -> u8 {
        match self.flushes {
            Some(flushes) => flushes,
            None => usual,
        }
    }

    /// Holds all but the clock against a chip's equations.
    pub const fn check(&self, equations: &Equations) -> Result<(), ConfigError> {
        const_try!(Equations::FLUSHES.check(1, self.flushes_or(1) as u64));
        equations.check(self.exposure_ns, self.line_period_ns)
    }
}
