//! The tokens and the errands of a wait for the trigger.

use super::tape::{CUSHION, Errand, IN_HAND};
use super::timeline::{Coast, Timeline};
use crate::program::assembly::{Flag, lower};
use crate::program::token::{SHORTEST, Token};
use crate::program::watcher::{AWAIT_FIRING, FIRING_DELAY, FREE, Watcher};

/// What a wait is for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Awaited {
    /// The first edge of a pass.
    FirstEdge,
    Edge,
    Release,
}

/// The times of a wait, as if it took none.
#[derive(Clone, Copy, Debug)]
pub(super) struct Waited {
    /// When the timer was copied before it.
    pub(super) stamped: u64,
    /// When the trigger moved, but for a delay that all waits share.
    pub(super) moved: u64,
}

impl Timeline<'_> {
    /// Has the DMA run some errands, once all tokens so far are played. It returns their time.
    pub(super) fn run_errands(&mut self, errands: &[Errand]) -> u64 {
        self.pause(self.now);
        // The DMA is ahead by these, and by the token that is being played, which may be long.
        (0..IN_HAND).for_each(|_| self.hold(SHORTEST));
        let began = self.now;
        self.hold(CUSHION * (errands.len() as u64 + 1));
        errands.iter().for_each(|&errand| self.tape.run(errand));
        self.pause(self.now);
        began
    }

    pub(super) fn await_trigger(&mut self, watcher: &Watcher, awaited: Awaited) -> Waited {
        use Errand::{AnnounceWait, KeepEdge, KeepRelease, Probe, StampWait};
        self.pause(self.now + self.state.busy);
        // Nothing can be timed across the wait.
        while self.pulse.next() != u64::MAX {
            self.hold(self.pulse.next().saturating_sub(self.now) + SHORTEST);
        }
        let stamped = self.run_errands(match awaited {
            Awaited::FirstEdge => &[StampWait, AnnounceWait],
            Awaited::Edge => &[StampWait, AnnounceWait, Probe, KeepEdge],
            Awaited::Release => &[StampWait, AnnounceWait, Probe, KeepRelease],
        });
        if let Awaited::FirstEdge = awaited {
            self.emit(Token::execute(FREE));
        }
        let (line, delay) = match awaited {
            Awaited::FirstEdge | Awaited::Edge => (AWAIT_FIRING, FIRING_DELAY),
            Awaited::Release => (watcher.await_release(), 0),
        };
        self.emit(Token::execute(line));
        let moved = self.now - delay;
        self.emit(Token::execute(lower(Flag::Waiting)));
        self.pause(self.now);
        self.coast = self.coast.and(Some(Coast::Adrift));
        Waited { stamped, moved }
    }
}
