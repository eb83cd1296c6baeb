//! The chip's settings and state.

use super::{Board, FrontEnd, Part, part};
use crate::wire::Wire;
use crate::{Array, Record, Scan, Time};

/// The ST pulse on its way through the shift register.
#[derive(Clone, Debug)]
pub(super) struct Readout {
    /// The falling edges so far. The one that ST spanned is the first.
    pub(super) edges: usize,
    /// The first and the latest pixel that were connected.
    pub(super) read: Option<(usize, usize)>,
    pub(super) scan: Scan,
}

/// What the feedback and clamp capacitors hold.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Integrator {
    /// The reset step and any earlier pixels, in volts.
    pub(super) base: f64,
    /// The latest pixel since the reset, and its electrons.
    pub(super) packet: Option<(usize, f64)>,
    /// The level that the clamp takes away, in volts.
    pub(super) clamped: f64,
    /// When the output was last disturbed.
    pub(super) moved: Option<Time>,
}

/// A pixel whose readout switch is on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Connection {
    pub(super) pixel: usize,
    pub(super) since: Time,
    /// The signal that the diode held then.
    pub(super) electrons: f64,
}

/// When EOS is active, within the period from falling edge N + 1 to N + 2.
///
/// The text says only that an extra flip-flop follows the last pixel's. Its output may be gated
/// with CLK, so firmware should accept all three.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EosWidth {
    /// For the whole period.
    #[default]
    WholeClock,
    /// In the first half, while CLK is low.
    LowHalf,
    /// In the second half, while CLK is high.
    HighHalf,
}

/// A sensor of the family, and its integrator.
#[derive(Clone, Debug)]
pub struct S1012x {
    pub(super) part: Part,
    pub(super) front_end: FrontEnd,
    pub(super) board: Board,
    pub(super) eos_active: bool,
    pub(super) eos_width: EosWidth,
    pub(super) array: Array,
    pub(super) record: Record,

    pub(super) clk: Wire,
    pub(super) st: Wire,
    pub(super) int: Wire,
    pub(super) reset: Wire,
    pub(super) clamp: Wire,
    /// Whether a falling edge has already found the present ST pulse.
    pub(super) st_taken: bool,
    pub(super) readout: Option<Readout>,
    pub(super) connected: Option<Connection>,
    /// When each pixel was last empty.
    pub(super) emptied: Vec<Option<Time>>,
    /// The electrons that too short a connection left in each pixel.
    pub(super) unread: Vec<f64>,
    pub(super) integrator: Integrator,
}

impl S1012x {
    /// A part on a self-timed board, with the Cf that makes 5 V of a full well.
    pub fn new(part: Part) -> Self {
        let array = part.array();
        Self {
            part,
            front_end: FrontEnd::default(),
            board: Board::default(),
            eos_active: false,
            eos_width: EosWidth::default(),
            emptied: vec![None; array.positions().len()],
            unread: vec![0.0; array.positions().len()],
            array,
            record: Record::default(),
            clk: Wire::default(),
            st: Wire::default(),
            int: Wire::default(),
            reset: Wire::default(),
            clamp: Wire::default(),
            st_taken: false,
            readout: None,
            connected: None,
            integrator: Integrator::default(),
        }
    }

    /// Chooses the front end, and with it the inputs.
    #[must_use]
    pub fn front_end(self, front_end: FrontEnd) -> Self {
        Self { front_end, ..self }
    }

    /// Sets Cf in picofarads, and so the gain: V = Q / Cf.
    ///
    /// # Panics
    ///
    /// Unless `picofarads` is positive and finite.
    #[must_use]
    pub fn feedback_pf(mut self, picofarads: f64) -> Self {
        assert!(picofarads > 0.0 && picofarads.is_finite(), "Cf is positive, not {picofarads} pF");
        self.array.physics_mut().gain = part::ELECTRON / picofarads;
        self
    }

    /// Makes EOS active high.
    #[must_use]
    pub fn eos_active_high(self) -> Self {
        Self { eos_active: true, ..self }
    }

    /// Sets how long EOS lasts.
    #[must_use]
    pub fn eos_width(self, eos_width: EosWidth) -> Self {
        Self { eos_width, ..self }
    }

    /// The integrator's figures.
    pub fn board(&self) -> &Board {
        &self.board
    }

    /// The integrator's figures, to change them.
    pub fn board_mut(&mut self) -> &mut Board {
        &mut self.board
    }

    /// The mean output between a reset and the next pixel, in volts.
    pub fn reset_level(&self) -> f64 {
        let unclamped = self.front_end == FrontEnd::Reset;
        self.array.physics().dark_level + if unclamped { self.board.reset_offset } else { 0.0 }
    }
}
