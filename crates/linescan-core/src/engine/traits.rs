//! What an engine must do.

use core::fmt::{Debug, Display};

use super::{Pass, Record, Samples, Waveform};
use crate::{ConfigError, Error};

/// An engine that returns when the line is done.
pub trait Engine {
    /// The engine's own failures.
    type Error: Debug + Display;

    /// Plays one pass. A waveform that the board cannot play is refused before any pin moves.
    fn play(
        &mut self,
        waveform: &impl Waveform,
        pass: Pass,
        samples: &mut Samples<'_>,
    ) -> Result<Record, Error<Self::Error>>;
}

/// An engine that can be polled.
#[diagnostic::on_unimplemented(
    message = "this sensor's engine cannot be polled",
    label = "on GPIO pins polling needs a clock: add one with `.with_clock(clock)`"
)]
pub trait NbEngine: Engine {
    /// Begins a pass, abandoning any that is under way.
    fn start(&mut self, waveform: &impl Waveform, pass: Pass) -> Result<(), Error<Self::Error>>;

    /// Carries on with the waveform given to `start`. All values are stored in the call that
    /// completes the pass.
    fn poll(
        &mut self,
        waveform: &impl Waveform,
        samples: &mut Samples<'_>,
    ) -> nb::Result<Record, Error<Self::Error>>;
}

/// An engine that can be stopped between calls.
pub trait Halt {
    /// The engine's own failures.
    type Error: Debug + Display;

    /// Abandons whatever is under way, and turns the strobe off.
    fn halt(&mut self) -> Result<(), Self::Error>;
}

/// An engine that fills buffers of its own, and can lend one out.
#[diagnostic::on_unimplemented(
    message = "this sensor's engine has no buffer to lend",
    label = "read into one of your own, with `next_line`"
)]
pub trait Lending {
    /// Has the pass that is played next keep its line, and store only the spare values. It refuses
    /// a waveform whose codes are not, one for one and in order, the elements of the line.
    fn keep_next_line(&mut self, waveform: &impl Waveform, pass: Pass) -> Result<(), ConfigError>;

    /// The raw codes of the line that was kept. They stay until another pass begins.
    fn kept_line(&mut self) -> &mut [u16];
}

/// The async twin of [`Engine`].
#[cfg(feature = "async")]
#[allow(async_fn_in_trait)] // Embedded executors need no `Send` bound.
pub trait AsyncEngine {
    /// The engine's own failures.
    type Error: Debug + Display;

    /// Plays one pass. The future may be dropped at any await.
    async fn play(
        &mut self,
        waveform: &impl Waveform,
        pass: Pass,
        samples: &mut Samples<'_>,
    ) -> Result<Record, Error<Self::Error>>;
}
