//! What the instrument asks of whatever takes its lines.

use core::fmt::Display;
use core::ops::Range;
use core::time::Duration;

use linescan_core::pipeline::Signal;
use linescan_core::{Request, Schedule};

use crate::error::{Code, Error};
use crate::settings::values::Settings;
use crate::stream::facts::LineFacts;

/// What an [`Instrument`](crate::Instrument) takes its lines from: a
/// [`Catalogue`](crate::Catalogue) or an [`OwnSensor`](crate::OwnSensor).
pub trait Device: Operate {}

impl<D: Operate> Device for D {}

/// The methods of a [`Device`], which other crates can neither call nor implement.
#[allow(unreachable_pub, async_fn_in_trait)]
pub trait Operate {
    /// What `settings` would give, or `None` if they choose no sensor. It changes nothing.
    fn check(&self, settings: &Settings) -> Result<Option<Description>, Error>;

    /// Goes from the settings `old` to `new`, which have passed the check. It may still refuse.
    /// `line` has room for a line of either, and is left as it is.
    fn change(&mut self, old: &Settings, new: &Settings, line: &mut [u16]) -> Result<(), Error>;

    /// The codes from dark to saturated, if the device knows them.
    fn levels(&self) -> Option<Range<u16>>;

    /// Changes the exposure and lets a stream go on.
    fn set_exposure(&mut self, exposure: Duration) -> Result<Schedule, Error>;

    async fn take(&mut self, request: Request, room: Room<'_>) -> Result<LineFacts, Error>;

    /// Ends a stream or a wait, so that the next line begins afresh.
    fn halt(&mut self);
}

#[allow(unreachable_pub)]
#[derive(Clone, Copy, Debug)]
pub struct Description {
    pub(crate) name: &'static str,
    pub(crate) pixels: usize,
    pub(crate) schedule: Schedule,
}

/// Where a line goes.
#[allow(unreachable_pub)]
#[derive(Debug)]
pub struct Room<'a> {
    pub(crate) line: &'a mut [u16],
    /// For a line that is made of several reads: their sums, and the code that saturates one.
    pub(crate) sums: &'a mut [Signal],
    pub(crate) saturation: u16,
}

pub(crate) fn line_error<E: Display>(error: linescan_core::Error<E>) -> Error {
    match error {
        linescan_core::Error::Unproven => Code::Unproven.because(error),
        linescan_core::Error::NoTrigger => Code::NoTrigger.because(error),
        _ => Code::LineFailed.because(error),
    }
}
