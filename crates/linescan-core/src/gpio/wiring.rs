//! All the pins of a GPIO engine: the chip's, and perhaps a trigger and a strobe.

// Other crates need these traits to hold, but can neither name nor implement them.
#![allow(unreachable_pub)]

use core::fmt::Debug;

use super::edges::Edges;
use super::lamp::Lamp;
use super::pins::{OptionalInput, OptionalOutput, PinSet};
use crate::time::Nanos;

/// A chip's pins with a trigger and a strobe beside them, from
/// [`with_sync_pins`](crate::Sensor::with_sync_pins).
#[derive(Debug)]
pub struct SyncPins<P: PinSet, T, S> {
    /// The chip's pins.
    pub chip: P,
    /// The trigger's input, or [`NoPin`](super::NoPin).
    pub trigger: T,
    /// The strobe's output, or [`NoPin`](super::NoPin).
    pub strobe: S,
    pub(super) state: SyncState<P::Error>,
}

/// What the engine keeps for the trigger and the strobe. A board with neither has none of it.
#[derive(Debug)]
pub struct SyncState<E> {
    pub(super) edges: Edges,
    pub(super) lamp: Lamp,
    /// Whether the engine can leave a wait and come back to it.
    pub(super) gives_way: bool,
    /// By how much the clock may yet seem to have run on without proof, since the step under way
    /// began a delay, and since the lamp's pulse last changed.
    pub(super) step_doubt: Nanos,
    pub(super) lamp_doubt: Nanos,
    /// The first failure of either pin. They are used in the midst of waits, which cannot fail, so it
    /// is reported at the end of a wait for the trigger, or of the line.
    pub(super) failure: Option<E>,
}

impl<P: PinSet, T, S> SyncPins<P, T, S> {
    pub(super) fn new(chip: P, trigger: T, strobe: S) -> Self {
        let (edges, lamp, gives_way, step_doubt, lamp_doubt, failure) = Default::default();
        let state = SyncState { edges, lamp, gives_way, step_doubt, lamp_doubt, failure };
        Self { chip, trigger, strobe, state }
    }
}

/// Any [`PinSet`], or [`SyncPins`].
pub trait Wiring {
    type Error: Debug;
    type Chip: PinSet<Error = Self::Error>;

    const TRIGGER: bool = false;
    const STROBE: bool = false;

    fn chip(&mut self) -> &mut Self::Chip;

    #[inline(always)]
    fn sync(&mut self) -> Option<&mut SyncState<Self::Error>> {
        None
    }

    /// Reads the trigger, if one is set.
    fn look(&mut self) {}

    /// Switches the strobe, if one is set.
    fn switch(&mut self, _on: bool) {}

    /// Ends the strobe's pulse, wherever it has come to.
    fn darken(&mut self) {
        let Some(SyncState { lamp, .. }) = self.sync() else { return };
        (lamp.awaits_opening, lamp.due_ns) = (false, None);
        if lamp.is_on {
            self.switch(false);
        }
    }

    fn take_failure(&mut self) -> Result<(), Self::Error> {
        self.sync().and_then(|sync| sync.failure.take()).map_or(Ok(()), Err)
    }
}

impl<P: PinSet> Wiring for P {
    type Error = P::Error;
    type Chip = P;

    #[inline(always)]
    fn chip(&mut self) -> &mut P {
        self
    }
}

impl<P: PinSet, T: OptionalInput<P::Error>, S: OptionalOutput<P::Error>> Wiring
    for SyncPins<P, T, S>
{
    type Error = P::Error;
    type Chip = P;

    const TRIGGER: bool = T::WIRED;
    const STROBE: bool = S::WIRED;

    #[inline(always)]
    fn chip(&mut self) -> &mut P {
        &mut self.chip
    }

    #[inline(always)]
    fn sync(&mut self) -> Option<&mut SyncState<P::Error>> {
        Some(&mut self.state)
    }

    fn look(&mut self) {
        if T::WIRED && self.state.edges.level().is_some() {
            match self.trigger.sense() {
                Ok(is_high) => self.state.edges.see(is_high),
                Err(error) => _ = self.state.failure.get_or_insert(error),
            }
        }
    }

    fn switch(&mut self, on: bool) {
        let SyncState { lamp, failure, .. } = &mut self.state;
        let Some(strobe) = lamp.strobe else { return };
        (lamp.is_on, lamp.was_lit) = (on, lamp.was_lit || on);
        if let Err(error) = self.strobe.drive(on != strobe.is_active_low()) {
            failure.get_or_insert(error);
            lamp.due_ns = None;
            lamp.is_on = self.strobe.drive(strobe.is_active_low()).is_err();
        }
    }
}
