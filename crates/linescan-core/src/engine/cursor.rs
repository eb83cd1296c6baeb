//! Places in a waveform.

use crate::waveform::Step;

/// A place in a [`Waveform`](super::Waveform).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    pub(crate) part: Part,
    /// The protocol's bookmark within that part.
    pub(crate) at: u32,
}

/// The parts of a waveform, in order. Any of them may be empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Reset,
    /// The first exposure of a capture, or of a stream without a line period, begins.
    LeadIn,
    /// A stream with a line period waits for its beat. From here on a stream repeats.
    Beat,
    /// Its exposure begins.
    Open,
    Read,
}

impl Cursor {
    /// The start of the lead-in.
    pub const START: Self = Self::start_of(Part::Reset);
    /// The start of the part that repeats.
    pub const REPEAT: Self = Self::start_of(Part::Beat);

    const fn start_of(part: Part) -> Self {
        Self { part, at: 0 }
    }

    /// Moves to the start of the next part, and says whether there is one.
    pub(crate) fn next_part(&mut self) -> bool {
        *self = Self::start_of(match self.part {
            Part::Reset => Part::LeadIn,
            Part::LeadIn => Part::Beat,
            Part::Beat => Part::Open,
            Part::Open => Part::Read,
            Part::Read => return false,
        });
        true
    }

    /// The next of a fixed list of steps, for a [`Waveform`](super::Waveform) with which an engine
    /// is tested.
    pub fn next_of<'a>(&mut self, steps: &[Step<'a>]) -> Option<Step<'a>> {
        let step = *steps.get(self.at as usize)?;
        self.at += 1;
        Some(step)
    }

    /// Whether the step last returned belongs to the part that repeats.
    pub const fn repeats(&self) -> bool {
        !matches!(self.part, Part::Reset | Part::LeadIn)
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
