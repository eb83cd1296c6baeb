//! The levels of a signal, past and to come.

use crate::Time;

/// The times of the edges of a signal that starts low, in order. So the even ones rise.
#[derive(Clone, Debug, Default)]
pub(super) struct Timeline(Vec<Time>);

impl Timeline {
    /// The time of the last edge, and the level after it.
    pub(super) fn last(&self) -> (Time, bool) {
        (self.0.last().copied().unwrap_or_default(), self.0.len() % 2 == 1)
    }

    /// Adds an edge, which is no earlier than the last.
    pub(super) fn toggle(&mut self, time: Time) {
        self.0.push(time);
    }

    /// How many edges have come by `time`.
    pub(super) fn edges_by(&self, time: Time) -> usize {
        self.0.partition_point(|&edge| edge <= time)
    }

    pub(super) fn is_high(&self, time: Time) -> bool {
        self.edges_by(time) % 2 == 1
    }

    /// The edges after the first `passed`, each with its new level.
    pub(super) fn after(&self, passed: usize) -> impl Iterator<Item = (Time, bool)> {
        self.0.iter().enumerate().skip(passed).map(|(number, &time)| (time, number % 2 == 0))
    }
}
