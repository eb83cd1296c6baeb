//! What a trace holds, whatever its format.

use std::iter::successors;
use std::rc::Rc;

use anyhow::{Context, Result};

/// What a trace declares before its changes.
#[derive(Debug, Default)]
pub(crate) struct Header {
    pub(crate) channels: Vec<Channel>,
    /// The unit to which times are rounded, in femtoseconds.
    pub(crate) tick_fs: u64,
    /// The analyser's sample rate in hertz, if the file states it.
    pub(crate) sample_rate: Option<f64>,
    /// Whether the file is known to come from a logic analyser, and not from a simulator.
    pub(crate) from_analyser: bool,
}

#[derive(Debug)]
pub(crate) struct Channel {
    pub(crate) name: String,
    pub(crate) scope: Option<Rc<Scope>>,
    /// Channels that are the same wire share this number.
    pub(crate) signal: usize,
    pub(crate) shape: Shape,
}

/// A module of a design.
#[derive(Debug)]
pub(crate) struct Scope {
    pub(crate) name: String,
    pub(crate) parent: Option<Rc<Scope>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Bit,
    /// The numbers of the leftmost and the rightmost bit, as in `[7:0]`.
    Vector {
        left: i32,
        right: i32,
    },
    /// A real number or a text.
    Other,
}

impl Channel {
    /// `name`, `inner.name`, `outer.inner.name` and so on.
    pub(crate) fn paths(&self) -> impl Iterator<Item = String> {
        let mut scopes = successors(self.scope.as_deref(), |scope| scope.parent.as_deref());
        successors(Some(self.name.clone()), move |path| {
            Some(format!("{}.{path}", scopes.next()?.name))
        })
    }
}

/// A signal's new value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Change<'a> {
    pub(crate) time_ps: u64,
    /// The channel's [`signal`](Channel::signal).
    pub(crate) signal: usize,
    /// A character for each bit. Those on the left may be left out.
    pub(super) digits: &'a [u8],
}

impl Change<'_> {
    /// The level of the bit that lies `place` from the right. None for `x` and `z`.
    pub(crate) fn level(&self, place: usize) -> Option<bool> {
        // The letters are VHDL's weak levels.
        let level = |digit: &u8| match digit {
            b'1' | b'h' | b'H' => Some(true),
            b'0' | b'l' | b'L' => Some(false),
            _ => None,
        };
        match self.digits.iter().rev().nth(place) {
            Some(digit) => level(digit),
            // IEEE 1364 fills with zeros, unless the leftmost digit is itself undefined.
            None => level(self.digits.first()?).map(|_| false),
        }
    }
}

/// The changes of a trace, in order of time.
pub(crate) trait Changes {
    fn next(&mut self) -> Result<Option<Change<'_>>>;

    /// How far the trace has been read, in picoseconds.
    fn time_ps(&self) -> u64;

    /// How far the trace has been read, in bytes.
    fn consumed(&self) -> u64;

    /// Whether times count from the first row, because the file's own begin before zero or are
    /// dates.
    fn is_shifted(&self) -> bool {
        false
    }
}

/// `time_ps`, if the models can take it.
pub(super) fn within_limit(time_ps: u128) -> Result<u64> {
    let time_ps = u64::try_from(time_ps).ok().filter(|&ps| ps < 1 << 63);
    time_ps.context("the time is over the limit of 100 days")
}
