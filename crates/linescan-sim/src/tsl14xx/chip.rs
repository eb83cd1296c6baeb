//! The chip's settings and state.

use std::ops::Range;
use std::time::Duration;

use super::{Part, part, rules};
use crate::wire::Wire;
use crate::{Array, Record, Scan, Time};

/// The SI pulse on its way through the shift register.
#[derive(Clone, Debug)]
pub(super) struct Readout {
    /// The rising edges so far. The one that clocked SI in is the first.
    pub(super) edges: usize,
    /// By how much the clock has been late, in all.
    pub(super) overdue: Time,
    /// When SI was clocked in.
    pub(super) began: Time,
    pub(super) scan: Scan,
}

/// What the integrators are doing.
#[derive(Clone, Copy, Debug)]
pub(super) enum Integrators {
    Unknown,
    Reset,
    Since(Time),
}

/// A TSL14xx, or several in cascade.
#[derive(Clone, Debug)]
pub struct Tsl14xx {
    pub(super) part: Part,
    pub(super) channels: u8,
    pub(super) hold_apart: bool,
    pub(super) linked: bool,
    pub(super) settling: Time,
    pub(super) assume_sampled: bool,
    pub(super) array: Array,
    pub(super) record: Record,

    pub(super) clk: Wire,
    pub(super) si: Wire,
    pub(super) hold: Wire,
    /// Whether a rising edge has already found the present SI pulse.
    pub(super) si_taken: bool,
    pub(super) integrators: Integrators,
    /// The charge on each sampling capacitor.
    pub(super) held: Vec<f64>,
    /// The exposure that `held` awaits its readout with.
    pub(super) held_over: Option<Range<Time>>,
    pub(super) readout: Option<Readout>,
    /// The last edge n + 1.
    pub(super) emptied: Option<Time>,
    /// When SO is high.
    pub(super) so: Range<Time>,
}

impl Tsl14xx {
    /// One device in serial wiring, on one channel, with HOLD tied to SI.
    pub fn new(part: Part) -> Self {
        Self::cascade(part, 1)
    }

    /// Several devices end to end, each SO feeding the next SI, with CLK, HOLD and AO joined.
    ///
    /// # Panics
    ///
    /// If `devices` is 0, or is more than 1 for the TSL1401CL, which has no SO.
    pub fn cascade(part: Part, devices: usize) -> Self {
        assert!(devices > 0, "a cascade needs at least one device");
        assert!(devices == 1 || part.sections() > 1, "the {} has no SO to cascade", part.name());
        let pixels = devices * part.sections() * part.section_pixels();
        Self {
            part,
            channels: 1,
            hold_apart: false,
            linked: true,
            settling: rules::SETTLING,
            assume_sampled: false,
            array: part::array(pixels),
            record: Record::default(),
            clk: Wire::default(),
            si: Wire::default(),
            hold: Wire::default(),
            si_taken: false,
            integrators: Integrators::Unknown,
            held: vec![0.0; pixels],
            held_over: None,
            readout: None,
            emptied: None,
            so: Time::ZERO..Time::ZERO,
        }
    }

    /// Parallel wiring: the first half of the line on channel 0 (AO1), the second on channel 1
    /// (AO2).
    ///
    /// # Panics
    ///
    /// For the TSL1401CL, which has one section.
    #[must_use]
    pub fn parallel(self) -> Self {
        assert!(self.part.sections() > 1, "the {} has only one section", self.part.name());
        Self { channels: 2, ..self }
    }

    /// Makes `HOLD` an input of its own.
    ///
    /// # Panics
    ///
    /// For the TSL1401CL and TSL1402R, which have no such pin.
    #[must_use]
    pub fn hold_apart(self) -> Self {
        assert!(self.part.has_hold(), "the {} has no HOLD pin", self.part.name());
        Self { hold_apart: true, ..self }
    }

    /// Sets how long the output takes to settle: 120 ns, unless an amplifier follows it.
    #[must_use]
    pub fn settling(self, time: Duration) -> Self {
        Self { settling: time.into(), ..self }
    }

    /// Leaves SI2 unwired, so that only the first section is read out and SO never rises.
    #[must_use]
    pub fn si2_unwired(self) -> Self {
        Self { linked: false, ..self }
    }

    /// How many pixels are in series: the datasheet's n.
    pub(super) fn chain(&self) -> usize {
        self.held.len() >> (self.channels - 1)
    }
}
