//! The chip's settings and state.

use std::time::Duration;

use super::diodes::Diodes;
use super::{Part, rules};
use crate::wire::Wire;
use crate::{Array, Record, Rule, Scan, Time};

/// A TCD1304, or one of its siblings.
#[derive(Clone, Debug)]
pub struct Tcd1304 {
    pub(super) part: Part,
    pub(super) period: Rule,
    pub(super) sh_mismatch: Rule,
    pub(super) clock_never_stops: bool,
    pub(super) settling: Time,
    pub(super) imbalance: f64,
    pub(super) assume_sampled: bool,
    pub(super) array: Array,
    pub(super) record: Record,

    pub(super) phi_m: Wire,
    pub(super) sh: Wire,
    pub(super) icg: Wire,
    /// How long the last SH pulse was.
    pub(super) sh_width: Option<Time>,
    pub(super) diodes: Diodes,
    /// How many more readouts hold nothing of use.
    pub(super) to_discard: u32,
    pub(super) phase: Phase,
    /// The electrons of each element of the latest line.
    pub(super) register: Vec<f64>,
    /// The element on the output, and since when. It counts on past the last.
    pub(super) element: Option<(usize, Time)>,
    /// The clocks that have ended since ICG last began a readout.
    pub(super) clocks: u64,
    /// By how many percent the SH pulses around the latest line differed, until that is judged.
    pub(super) unjudged_mismatch: Option<f64>,
}

/// Where the chip is in a line.
#[derive(Clone, Debug)]
pub(super) enum Phase {
    /// No line is under way, as far as has been seen.
    Idle,
    /// ICG has fallen.
    Gated,
    /// SH has pulsed since, and the line waits for ICG to rise.
    Transferred(Scan),
    /// ICG has risen, and not all the clocks have come.
    Reading(Scan),
}

impl Tcd1304 {
    /// A typical chip on a supply of 4 V or more.
    pub fn new(part: Part) -> Self {
        Self {
            part,
            period: rules::period(part, 5.0),
            sh_mismatch: rules::sh_mismatch(10.0),
            clock_never_stops: false,
            settling: part.settling(),
            imbalance: 0.015,
            assume_sampled: false,
            array: part.array(),
            record: Record::default(),
            phi_m: Wire::default(),
            sh: Wire::default(),
            icg: Wire::default(),
            sh_width: None,
            diodes: Diodes::new(part),
            to_discard: 0,
            phase: Phase::Idle,
            register: Vec::new(),
            element: None,
            clocks: 0,
            unjudged_mismatch: None,
        }
    }

    /// Sets the supply voltage. Under 4 V, a TCD1304's clock may run at 2.4 MHz at the most.
    ///
    /// # Panics
    ///
    /// Unless `volts` is from 3 to 5.5.
    #[must_use]
    pub fn supply(self, volts: f64) -> Self {
        assert!((3.0..=5.5).contains(&volts), "the supply is 3 to 5.5 V, not {volts} V");
        Self { period: rules::period(self.part, volts), ..self }
    }

    /// Demands the least clock rate between readouts too, from the first clock on.
    #[must_use]
    pub fn clock_never_stops(self) -> Self {
        Self { clock_never_stops: true, ..self }
    }

    /// Sets how long the output takes to settle on each element.
    #[must_use]
    pub fn settling(self, time: Duration) -> Self {
        Self { settling: time.into(), ..self }
    }

    /// Sets by how many percent of the shorter the SH pulses around an exposure may differ.
    #[must_use]
    pub fn sh_tolerance(self, percent: f64) -> Self {
        Self { sh_mismatch: rules::sh_mismatch(percent), ..self }
    }

    /// Sets the odd elements' gain less the even ones', as a fraction of their mean. It applies
    /// only while there is [non-uniformity](crate::Physics::non_uniformity).
    #[must_use]
    pub fn imbalance(self, fraction: f64) -> Self {
        Self { imbalance: fraction, ..self }
    }
}
