//! The chip's settings and state.

use std::collections::VecDeque;
use std::time::Duration;

use super::layout::SLOTS;
use super::{Analog, Layout, figures, rules};
use crate::wire::Wire;
use crate::{Array, Record, Rule, Scan, Slot, Time};

/// A packet in a transport register.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cell {
    pub(super) electrons: f64,
    /// When it entered the register at the far end.
    pub(super) entered: Time,
    /// The slot that the latest transfer made it, if any.
    pub(super) slot: Option<usize>,
}

impl Cell {
    pub(super) fn empty(entered: Time) -> Self {
        Self { entered, ..Self::default() }
    }
}

/// One charge detector.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Output {
    pub(super) reset: Wire,
    pub(super) electrons: f64,
    /// The noise of the last external reset, in electrons.
    pub(super) noise: f64,
    pub(super) shown: Option<Slot>,
    /// When it was last disturbed.
    pub(super) moved: Option<Time>,
    pub(super) gate: Wire,
    /// What a gate of its own has kept since it closed.
    pub(super) held: Level,
}

/// What an output shows.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Level {
    pub(super) slot: Option<Slot>,
    /// In volts at the mean gain, without read noise.
    pub(super) signal: f64,
    /// When it was last disturbed.
    pub(super) moved: Option<Time>,
    /// Whether it will not settle.
    pub(super) is_spoilt: bool,
}

/// A CCD143A.
#[derive(Clone, Debug)]
pub struct Ccd143a {
    pub(super) layout: Layout,
    pub(super) analog: Analog,
    pub(super) celsius: f64,
    pub(super) period: Rule,
    pub(super) pulses: rules::Pulses,
    pub(super) settling: Time,
    pub(super) multiplexed: bool,
    pub(super) external_reset: bool,
    pub(super) external_gates: bool,
    pub(super) white_enabled: bool,
    pub(super) positive: bool,
    pub(super) transfer_high: bool,
    pub(super) array: Array,
    pub(super) record: Record,

    pub(super) phi_t: Wire,
    pub(super) phi_x: Wire,
    /// The edges of PHI_T since the last transfer.
    pub(super) edges: Option<u64>,
    /// Both registers, interleaved in the order in which they come out.
    pub(super) cells: VecDeque<Cell>,
    pub(super) outputs: [Output; 2],
    pub(super) scan: Option<Scan>,
}

impl Default for Ccd143a {
    fn default() -> Self {
        Self::new()
    }
}

impl Ccd143a {
    /// A typical chip at 25 °C on two channels, with its internal reset, negative-going video and
    /// no white reference.
    pub fn new() -> Self {
        Self {
            layout: Layout::default(),
            analog: Analog::default(),
            celsius: figures::ROOM_CELSIUS,
            period: rules::PERIOD,
            pulses: rules::Pulses::ASSUMED,
            settling: rules::SETTLING,
            multiplexed: false,
            external_reset: false,
            external_gates: false,
            white_enabled: false,
            positive: false,
            transfer_high: false,
            array: figures::array(),
            record: Record::default(),
            phi_t: Wire::default(),
            phi_x: Wire::default(),
            edges: None,
            cells: vec![Cell::default(); SLOTS].into(),
            outputs: [Output::default(); 2],
            scan: None,
        }
    }

    /// Puts both outputs on channel 0: A while PHI_T is high, and B while it is low.
    #[must_use]
    pub fn multiplexed(self) -> Self {
        Self { multiplexed: true, ..self }
    }

    /// Makes `PHI_RA` and `PHI_RB` inputs, active high. Nothing else then empties an output.
    ///
    /// Nine tenths of the read noise become [reset noise](Analog::reset_noise), and the two add
    /// up to the same noise as before.
    #[must_use]
    pub fn external_reset(mut self) -> Self {
        const SHARE: f64 = 0.9;
        let physics = self.array.physics_mut();
        let total = physics.read_noise.hypot(self.analog.reset_noise);
        self.analog.reset_noise = SHARE * total;
        physics.read_noise = (1.0 - SHARE * SHARE).sqrt() * total;
        Self { external_reset: true, ..self }
    }

    /// Makes the sample-and-hold gates `PHI_SHGA` and `PHI_SHGB` inputs. An output follows its
    /// detector while its gate is high, and otherwise keeps its level.
    #[must_use]
    pub fn external_gates(self) -> Self {
        Self { external_gates: true, ..self }
    }

    /// Lowers V_EI, which fills the white cells.
    #[must_use]
    pub fn white_reference(self) -> Self {
        Self { white_enabled: true, ..self }
    }

    /// Makes light raise the outputs.
    #[must_use]
    pub fn positive_going(self) -> Self {
        Self { positive: true, ..self }
    }

    /// Demands that PHI_X pulses while PHI_T is high, rather than low.
    #[must_use]
    pub fn transfer_while_high(self) -> Self {
        Self { transfer_high: true, ..self }
    }

    /// Allows PHI_T the typical 10 MHz, rather than the guaranteed 6 MHz.
    #[must_use]
    pub fn typical_limit(self) -> Self {
        Self { period: rules::TYPICAL_PERIOD, ..self }
    }

    /// Sets how long an output takes to settle: 40 ns at first.
    #[must_use]
    pub fn settling(self, time: Duration) -> Self {
        Self { settling: time.into(), ..self }
    }

    /// Sets the least width of PHI_X, and how long PHI_T must be still before and after it: 100
    /// and 50 ns at first.
    #[must_use]
    pub fn transfer(mut self, width: Duration, guard: Duration) -> Self {
        (self.pulses.transfer, self.pulses.guard) = (width.into(), guard.into());
        self
    }

    /// Sets the least width of PHI_RA and PHI_RB: 20 ns at first.
    #[must_use]
    pub fn reset_width(mut self, width: Duration) -> Self {
        self.pulses.reset = width.into();
        self
    }

    /// Sets where the cells lie.
    #[must_use]
    pub fn with_layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// Where the cells lie.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The registers' and outputs' figures.
    pub fn analog(&self) -> &Analog {
        &self.analog
    }

    /// The registers' and outputs' figures, to change them.
    pub fn analog_mut(&mut self) -> &mut Analog {
        &mut self.analog
    }
}
