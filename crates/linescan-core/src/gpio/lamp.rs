//! Says when the strobe is to be on.

use crate::sync::Strobe;

/// The strobe in the course of one pass.
#[derive(Debug, Default)]
pub(super) struct Lamp {
    pub(super) strobe: Option<Strobe>,
    /// Whether this is one of the lines that an alternating strobe leaves dark.
    is_dark_turn: bool,
    /// Whether the next opening edge starts the pulse.
    pub(super) awaits_opening: bool,
    /// When it is next to be switched, in a pulse that runs beside the steps.
    pub(super) due_ns: Option<u64>,
    /// Whether it is on, or may be.
    pub(super) is_on: bool,
    pub(super) was_lit: bool,
}

impl Lamp {
    pub(super) fn begin(&mut self, strobe: Option<Strobe>, is_first: bool) {
        let is_dark_turn = !is_first && !self.is_dark_turn;
        *self = Self { strobe, is_dark_turn, is_on: self.is_on, ..Self::default() };
    }

    /// The strobe, if it is to light this line.
    pub(super) fn wanted(&self) -> Option<Strobe> {
        self.strobe.filter(|strobe| !(strobe.alternates() && self.is_dark_turn))
    }

    /// Notes an edge that opens an exposure.
    pub(super) fn opened(&mut self, now_ns: u64) {
        if core::mem::take(&mut self.awaits_opening) {
            self.due_ns = self.wanted().map(|strobe| now_ns.saturating_add(strobe.delay_ns()));
        }
    }

    /// If the pulse is due to change, moves it on and says whether the lamp is to be on.
    pub(super) fn take_change(&mut self, now_ns: u64) -> Option<bool> {
        self.due_ns.filter(|&due_ns| due_ns <= now_ns)?;
        let width_ns = self.strobe.and_then(|strobe| strobe.width_ns()).filter(|_| !self.is_on);
        self.due_ns = width_ns.map(|ns| now_ns.saturating_add(ns));
        Some(!self.is_on)
    }
}
