//! What the chip remembers from edge to edge.

use std::collections::VecDeque;

use super::layout::{DUMMIES, PIXELS, SLOTS};
use super::mode::Interface;
use super::tap::Tap;
use super::{Mode, rules};
use crate::{Scan, Slot, Time};

/// A shift register with one bit for each slot. Bits enter at slot 0.
#[derive(Clone, Debug)]
pub(super) struct Register(pub(super) VecDeque<bool>);

impl Register {
    pub(super) fn shift(&mut self, bit: bool) {
        self.0.pop_back();
        self.0.push_front(bit);
    }
}

/// All that TRSTN clears.
#[derive(Clone, Debug)]
pub(super) struct Logic {
    pub(super) mode: Option<Mode>,
    /// Whether the next clock picks the mode.
    pub(super) selecting: bool,
    pub(super) asleep: bool,
    /// As the last clock found it.
    pub(super) interface: Option<Interface>,
    /// The last rising edge that the logic saw, and whether it picked the mode.
    pub(super) clocked: Option<(Time, bool)>,
    pub(super) tap: Tap,
    pub(super) gains: Register,
    pub(super) enables: Register,
    pub(super) acquisition: Acquisition,
}

impl Logic {
    pub(super) fn new() -> Self {
        let zeros = Register(vec![false; SLOTS].into());
        Self {
            mode: None,
            selecting: false,
            asleep: false,
            interface: None,
            clocked: None,
            tap: Tap::RESET,
            gains: zeros.clone(),
            enables: zeros,
            acquisition: Acquisition::default(),
        }
    }
}

/// TDO, which follows a falling edge after a delay.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tdo {
    pub(super) before: bool,
    pub(super) from: Time,
    pub(super) after: bool,
}

impl Tdo {
    pub(super) fn level(&self, time: Time) -> bool {
        if time < self.from { self.before } else { self.after }
    }

    pub(super) fn set(&mut self, time: Time, high: bool) {
        if high != self.after {
            *self = Self { before: self.after, from: time + rules::TDO_DELAY, after: high };
        }
    }
}

/// A clock period over the maximum: when it ended, and how long it was.
pub(super) type Stall = (Time, Time);

#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Photodiodes {
    /// Holding nothing that is defined.
    #[default]
    Unknown,
    /// In reset until the clock of this number.
    Reset(u64),
    /// Integrating since `start`. The pixels have been given their charge up to `counted`.
    Integrating { start: Time, counted: Time },
}

#[derive(Clone, Debug)]
pub(super) struct Readout {
    /// The slot of the last rising edge.
    pub(super) slot: usize,
    /// By how much the clock has been late, in all.
    pub(super) overdue: Time,
    /// The worst stall of the exposure, until a sample shows that the line matters.
    pub(super) stall: Option<Stall>,
    pub(super) scan: Scan,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Acquisition {
    pub(super) clocks: u64,
    /// The clocks of the last pulses.
    pub(super) last_tx: Option<u64>,
    pub(super) last_tdi: Option<u64>,
    /// For how many clocks on end each pin has been high.
    pub(super) tx_run: u64,
    pub(super) tdi_run: u64,
    pub(super) photodiodes: Photodiodes,
    /// The worst stall since TX. A stopped clock does no harm to an exposure that nobody reads.
    pub(super) stall: Option<Stall>,
    pub(super) readout: Option<Readout>,
    /// What the even and odd ports show.
    pub(super) shown: [Option<Shown>; 2],
}

/// What a port was switched to, and when.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shown {
    pub(super) slot: usize,
    pub(super) calibration: bool,
    pub(super) since: Time,
    /// Whether a falling edge has passed. The slot outlives one, but not two.
    pub(super) aged: bool,
}

impl Shown {
    pub(super) fn slot(self) -> Slot {
        match self.slot.checked_sub(DUMMIES).filter(|&pixel| pixel < PIXELS) {
            Some(pixel) if self.calibration => Slot::Calibration(pixel),
            Some(pixel) => Slot::Pixel(pixel),
            None => Slot::Reference(self.slot),
        }
    }
}

/// One pixel's sample-and-hold circuit.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Held {
    pub(super) electrons: f64,
    /// What the reset left, in volts.
    pub(super) reset: f64,
}
