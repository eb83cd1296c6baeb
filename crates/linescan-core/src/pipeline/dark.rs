//! The dark line at any exposure.

use core::time::Duration;

use super::error::same_length;
use super::signal::shift_rounded;
use super::{Error, Signal};

/// Each pixel's dark level as an offset plus a current, from dark lines at two exposures.
///
/// Scaling a single dark line would scale its offset too, which does not grow with time.
///
/// ```
/// use core::time::Duration;
/// use linescan_core::pipeline::{Dark, Signal};
///
/// let ms = Duration::from_millis;
/// let (short, long) = ([Signal::from(101)], [Signal::from(200)]);
/// let dark = Dark::new(&short, ms(1), &long, ms(100))?;
/// assert!(dark.at(ms(50))?.eq([Signal::from(150)]));
/// # Ok::<(), linescan_core::pipeline::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Dark<'a> {
    short: &'a [Signal],
    long: &'a [Signal],
    start: Duration,
    span: Duration,
}

impl<'a> Dark<'a> {
    /// From two dark lines, each best an [`Average`](super::Average), and their exposures.
    ///
    /// # Errors
    ///
    /// [`Error::Length`], or [`Error::Calibration`] unless the second exposure is the longer.
    pub fn new(
        short: &'a [Signal],
        short_exposure: Duration,
        long: &'a [Signal],
        long_exposure: Duration,
    ) -> Result<Self, Error> {
        same_length(short.len(), long.len())?;
        let span = long_exposure.saturating_sub(short_exposure);
        if span.is_zero() {
            return Err(Error::Calibration("the second dark line needs the longer exposure"));
        }
        Ok(Self { short, long, start: short_exposure, span })
    }

    /// The dark line at `exposure`, within 1/256 code plus 2⁻²⁴ of the difference between the two
    /// lines. A pixel that is marked in either is bad.
    ///
    /// # Errors
    ///
    /// [`Error::Calibration`] if `exposure` is further from the short one than 64 times the
    /// distance between the two, where the result would be mostly noise.
    pub fn at(
        &self,
        exposure: Duration,
    ) -> Result<impl ExactSizeIterator<Item = Signal> + use<'a>, Error> {
        let ahead = exposure.as_nanos() as i128 - self.start.as_nanos() as i128;
        let fraction = (ahead << 24) / self.span.as_nanos().max(1) as i128;
        if fraction.abs() > 64 << 24 {
            return Err(Error::Calibration("the exposure is too far from those of the dark lines"));
        }
        Ok(self.short.iter().zip(self.long).map(move |(short, long)| {
            short.wide().zip(long.wide()).map_or(Signal::BAD, |(short, long)| {
                Signal::narrow(short + shift_rounded((long - short) * fraction as i64, 24))
            })
        }))
    }
}
