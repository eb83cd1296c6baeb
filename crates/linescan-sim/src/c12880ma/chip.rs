//! The chip's settings and state.

use std::ops::Range;
use std::time::Duration;

use super::rules::PIXELS;
use crate::wire::Wire;
use crate::{Array, Physics, Record, Scan, Time};

/// Assumed.
const PITCH_UM: f64 = 14.0;
/// Typical values: KACC1226E17, Electrical and optical characteristics.
const GAIN: f64 = 50e-6;
const SATURATION_VOLTS: f64 = 4.3;

/// A C12880MA.
#[derive(Clone, Debug)]
pub struct C12880ma {
    pub(super) clock_never_stops: bool,
    pub(super) settling: Time,
    pub(super) eos: Range<u64>,
    pub(super) array: Array,
    pub(super) record: Record,

    pub(super) clk: Wire,
    pub(super) st: Wire,
    /// The rises of CLK since ST last rose: n, from Hn on.
    pub(super) since_st_rose: Option<u64>,
    /// The rises of CLK since ST last fell: n, from Ln on.
    pub(super) since_st_fell: Option<u64>,
    /// Whether the clock that is under way belongs to a line.
    pub(super) clock_in_line: bool,
    /// When the exposure that is under way began.
    pub(super) opened: Option<Time>,
    /// Whether the next line is the first after power-up.
    pub(super) fresh: bool,
    /// The electrons of each pixel of the latest line.
    pub(super) held: Vec<f64>,
    /// The readout, from the fall of ST until the last pixel is on the output.
    pub(super) scan: Option<Scan>,
}

impl Default for C12880ma {
    fn default() -> Self {
        Self::new()
    }
}

impl C12880ma {
    /// A typical unit.
    pub fn new() -> Self {
        let physics = Physics {
            dark_level: 0.5,
            read_noise: 1.8e-3 / GAIN,
            // 0.8 mV in 10 ms.
            dark_current: 0.08 / GAIN,
            // Both assumed.
            dark_current_spread: 1.0 / 3.0,
            prnu: 0.01,
            ..Physics::new(SATURATION_VOLTS / GAIN, GAIN)
        };
        Self {
            clock_never_stops: false,
            settling: Time::ns(50),
            eos: 377..379,
            array: Array::new((0..PIXELS).map(|pixel| pixel as f64 * PITCH_UM), physics),
            record: Record::default(),
            clk: Wire::default(),
            st: Wire::default(),
            since_st_rose: None,
            since_st_fell: None,
            clock_in_line: false,
            opened: None,
            fresh: false,
            held: vec![0.0; PIXELS],
            scan: None,
        }
    }

    /// Demands the least clock rate and the duty between lines too, from the first clock on.
    #[must_use]
    pub fn clock_never_stops(self) -> Self {
        Self { clock_never_stops: true, ..self }
    }

    /// Sets how long after the fall of CLK the video has settled, which is also TRG's delay.
    #[must_use]
    pub fn settling(self, time: Duration) -> Self {
        Self { settling: time.into(), ..self }
    }

    /// Sets at which rises of CLK after the fall of ST, counted from 1, EOS rises and falls.
    #[must_use]
    pub fn eos_between(self, rises: Range<u64>) -> Self {
        Self { eos: rises, ..self }
    }
}
