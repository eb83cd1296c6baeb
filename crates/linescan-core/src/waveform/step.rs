//! A run of cycles.

use super::{Bits, Op};
use crate::time::Nanos;

/// Some cycles of a short pattern.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Step<'a> {
    /// Writes, waits and checks that go before the first cycle, if there is one. It may
    /// take no samples.
    pub prelude: &'a [Op],
    /// The patterns of the even and the odd cycles, counted from 0. Usually they are the same.
    pub patterns: [&'a [Op]; 2],
    /// The times that the patterns' waits refer to. A missing one is zero.
    pub times: &'a [Nanos],
    /// How many cycles to play.
    pub cycles: Cycles,
    /// What [`Op::Follow`] and [`Op::ExpectBit`] use.
    pub bits: Bits<'a>,
    /// Where [`Op::Store`] writes.
    pub target: Target,
    /// How far [`Op::StoreAhead`] reaches.
    pub ahead: usize,
    /// What happens to the exposure at the first cycle's first write to a wired output.
    pub marks: Marks,
    /// The maximum that the clock is held to during the step.
    pub watch: Watch,
}

impl<'a> Step<'a> {
    /// One cycle of `pattern`, whose waits index `times`.
    pub const fn new(pattern: &'a [Op], times: &'a [Nanos]) -> Self {
        Self {
            prelude: &[],
            patterns: [pattern, pattern],
            times,
            cycles: Cycles::Count(1),
            bits: Bits::all(false),
            target: Target::Discard,
            ahead: 0,
            marks: Marks::None,
            watch: Watch::None,
        }
    }

    /// One cycle whose waits index `times`, and whose pattern is given to
    /// [`Steps`](super::Steps) along with it.
    pub const fn timed(times: &'a [Nanos]) -> Self {
        Self::new(&[], times)
    }

    /// Does nothing, but says that the clock may have stood still for any time. A [`Watch`] starts
    /// afresh after it, as it does after a pause.
    pub const fn clock_may_have_stopped() -> Self {
        Self::new(&[], &[])
    }

    /// Leaves the pins alone until `deadline`. The async and `nb` engines give way here.
    pub const fn pause(deadline: Deadline) -> Self {
        Self::new(&[], &[]).until(deadline)
    }

    /// Plays `pattern` in every cycle.
    pub(crate) const fn playing(self, pattern: &'a [Op]) -> Self {
        Self { patterns: [pattern, pattern], ..self }
    }

    /// Plays `even` and `odd` in turn, where the first cycle has the number `first`.
    pub(crate) const fn taking_turns(self, [even, odd]: [&'a [Op]; 2], first: u32) -> Self {
        Self { patterns: if first % 2 == 0 { [even, odd] } else { [odd, even] }, ..self }
    }

    /// Sets [`prelude`](Self::prelude).
    pub const fn after(self, prelude: &'a [Op]) -> Self {
        Self { prelude, ..self }
    }

    /// Plays `cycles` cycles.
    pub const fn repeat(self, cycles: u32) -> Self {
        Self { cycles: Cycles::Count(cycles), ..self }
    }

    /// Plays cycles until the next one would begin at or after `deadline`.
    pub const fn until(self, deadline: Deadline) -> Self {
        Self { cycles: Cycles::Until(deadline), ..self }
    }

    /// Plays `odd` in every second cycle.
    pub const fn alternating(self, odd: &'a [Op]) -> Self {
        Self { patterns: [self.patterns[0], odd], ..self }
    }

    /// Sets [`bits`](Self::bits).
    pub const fn with_bits(self, bits: Bits<'a>) -> Self {
        Self { bits, ..self }
    }

    /// Sets [`target`](Self::target).
    pub const fn storing(self, target: Target) -> Self {
        Self { target, ..self }
    }

    /// Sets [`ahead`](Self::ahead).
    pub const fn reaching(self, ahead: usize) -> Self {
        Self { ahead, ..self }
    }

    /// Sets [`marks`](Self::marks).
    pub const fn marking(self, marks: Marks) -> Self {
        Self { marks, ..self }
    }

    /// Sets [`watch`](Self::watch).
    pub const fn watching(self, watch: Watch) -> Self {
        Self { watch, ..self }
    }

    /// The pattern of cycle `cycle`.
    pub const fn pattern(&self, cycle: u32) -> &'a [Op] {
        self.patterns[cycle as usize % 2]
    }

    /// Whether it only waits for a deadline.
    pub(crate) const fn is_pause(&self) -> bool {
        matches!(self.cycles, Cycles::Until(_)) && self.pattern(0).is_empty()
    }

    /// Whether it lasts until the trigger moves.
    pub const fn awaits_trigger(&self) -> bool {
        matches!(self.cycles, Cycles::Until(Deadline::Edges(_) | Deadline::Release))
    }

    /// The time that [`Op::Wait`] or [`Op::Settle`] with this index stands for.
    pub fn time(&self, index: u8) -> Nanos {
        self.times.get(usize::from(index)).copied().unwrap_or_default()
    }
}

/// The [times](Step::times) of a step, from the name of each wait and its length. The names are the
/// numbers from 0 up, in any order.
pub const fn times<const WAITS: usize>(waits: [(u8, Nanos); WAITS]) -> [Nanos; WAITS] {
    let (mut times, mut rest) = ([Nanos::ZERO; WAITS], waits.as_slice());
    while let [(wait, time), later @ ..] = rest {
        if (*wait as usize) < WAITS {
            times[*wait as usize] = *time;
        }
        rest = later;
    }
    times
}

/// How long a step lasts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cycles {
    /// So many cycles.
    Count(u32),
    /// Until a deadline. An empty pattern is a pause; any other must hold a wait.
    Until(Deadline),
}

/// A moment to wait for. Times are in nanoseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
#[non_exhaustive]
pub enum Deadline {
    /// After the exposure opened.
    Exposure(u64),
    /// After the previous deadline of this kind, so that a stream does not drift; or after the
    /// step was reached, if that was later. The first in a stream is at once.
    Interval(u64),
    /// After the step was reached.
    After(u64),
    /// At an active edge of the [trigger](crate::sync::Trigger): the first still to come whose number
    /// is a multiple of this. Edges are numbered from the one that ended the last such step, or from
    /// the first such step of a pass that has a lead-in. Multiples that went by before the step was
    /// reached are [missed](crate::engine::Record::missed) lines.
    Edges(u32),
    /// When the trigger is no longer active. If it has been released already, the line is an
    /// [overrun](crate::Flags::OVERRUN).
    Release,
    /// When the exposure is as long as the trigger was active, less this. It follows `Release`.
    Gate(u64),
}

/// Where a step's values go. Values past the end of the buffer are dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// Nowhere: the conversions only keep the pace, like [`Op::Pace`].
    Discard,
    /// Into the caller's line, from this index on.
    Line(usize),
    /// Into the [spare](super::SPARE) values, from this index on.
    Spare(usize),
}

/// What an edge does to the exposure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Marks {
    /// Nothing.
    None,
    /// It begins an exposure.
    Open,
    /// It ends the exposure of the line about to be read.
    Close,
    /// It does both: one exposure ends and the next begins.
    Reopen,
}

/// A maximum on the pixel clock. It spans consecutive steps that are watched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
#[non_exhaustive]
pub enum Watch {
    /// The clock may stop.
    None,
    /// The longest time from one rising edge to the next.
    Period(Nanos),
    /// The largest share, in percent, that either of two adjacent halves may have.
    Duty(u8),
    /// Both of those.
    PeriodAndDuty(Nanos, u8),
}

impl Watch {
    /// The longest period, if that is watched.
    pub const fn longest_period(self) -> Option<Nanos> {
        match self {
            Self::Period(longest) | Self::PeriodAndDuty(longest, _) => Some(longest),
            Self::None | Self::Duty(_) => None,
        }
    }

    /// The largest share of a half, if that is watched.
    pub const fn most_duty(self) -> Option<u8> {
        match self {
            Self::Duty(percent) | Self::PeriodAndDuty(_, percent) => Some(percent),
            Self::None | Self::Period(_) => None,
        }
    }
}
