//! What plays a waveform. Only authors of engines need this; the built-in ones are
//! [`Gpio`](crate::gpio::Gpio).
//!
//! An engine takes [`Step`]s from a [`Waveform`], puts the codes into [`Samples`], and tells a
//! [`Log`] what happened when.

use core::fmt::{Debug, Display};

use crate::Error;
use crate::waveform::{Signals, Step};

mod log;
mod samples;

pub use log::{Log, Record};
pub use samples::Samples;
pub(crate) use samples::Scale;

/// The steps of one line: a lead-in, and then a part that a stream repeats.
pub trait Waveform {
    /// What the steps need from the board.
    fn signals(&self) -> Signals;

    /// The step at `cursor`, which moves on; or `None` at the end of the line.
    fn step(&self, cursor: &mut Cursor) -> Option<Step<'_>>;

    /// Like [`step`](Self::step), but with a `None` at the end of each of the cursor's stages. With
    /// no loop around it a step is built in place, and a copy costs a Cortex-M0+ 185 cycles.
    #[doc(hidden)]
    fn step_of_stage(&self, cursor: &mut Cursor) -> Option<Step<'_>> {
        self.step(cursor).or_else(|| {
            cursor.stage = Cursor::LAST_STAGE;
            None
        })
    }

    /// Whether the lead-in brings the chip to rest from any state, so that an engine which runs by
    /// itself may cut short what it is playing.
    fn resets(&self) -> bool {
        false
    }
}

/// A place in a [`Waveform`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    pub(crate) stage: u8,
    pub(crate) at: u32,
}

impl Cursor {
    /// The start of the lead-in.
    pub const START: Self = Self { stage: 0, at: 0 };
    /// The start of the part that repeats.
    pub const REPEAT: Self = Self { stage: 2, at: 0 };
    const LAST_STAGE: u8 = 4;

    /// Moves to the start of the next stage, and says whether there is one.
    pub(crate) fn next_stage(&mut self) -> bool {
        *self = Self { stage: self.stage.saturating_add(1), at: 0 };
        self.stage <= Self::LAST_STAGE
    }

    /// The next of a fixed list of steps, for a [`Waveform`] with which an engine is tested.
    pub fn next_of<'a>(&mut self, steps: &[Step<'a>]) -> Option<Step<'a>> {
        let step = *steps.get(self.at as usize)?;
        self.at += 1;
        Some(step)
    }

    /// Whether the step last returned belongs to the part that repeats.
    pub const fn repeats(&self) -> bool {
        self.stage >= Self::REPEAT.stage
    }
}

/// How a line stands to those around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    /// The whole waveform, after which the pins rest.
    Once,
    /// The whole waveform, as the first line of a stream. An engine may run ahead and repeat the
    /// line by itself; if another `Once` or `First` follows, it stops at the end of a line.
    First,
    /// The repeating part again.
    Next,
    /// The repeating part, with another exposure. An engine may treat it as `First`.
    Changed,
}

impl Pass {
    /// Where the pass begins.
    pub const fn cursor(self) -> Cursor {
        match self {
            Self::Once | Self::First => Cursor::START,
            Self::Next | Self::Changed => Cursor::REPEAT,
        }
    }
}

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
