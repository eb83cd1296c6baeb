#![doc = include_str!("reference.md")]

mod board;
mod logic;
mod part;
mod rules;

use std::ops::Range;

pub use board::Board;
use board::{Connection, Integrator};
use logic::Readout;
pub use part::Part;

use crate::model::unsettled;
use crate::wire::Wire;
use crate::{Array, Model, Record, Rule, Slot, Time};

const INPUTS: [&str; 5] = ["CLK", "ST", "INT", "RESET", "CLAMP"];
const CLK: usize = 0;
const ST: usize = 1;
const INT: usize = 2;
const RESET: usize = 3;
const CLAMP: usize = 4;

/// Which of the integrator's switches firmware works. Both are active high.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FrontEnd {
    /// Neither: the board resets and clamps by itself as CLK falls.
    #[default]
    SelfTimed,
    /// `RESET`. Its offset and noise stay in the output, for digital CDS to remove.
    Reset,
    /// `RESET` and `CLAMP`. The level at which CLAMP falls becomes the dark level.
    ResetAndClamp,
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
    part: Part,
    front_end: FrontEnd,
    board: Board,
    eos_active: bool,
    eos_width: EosWidth,
    array: Array,
    record: Record,

    clk: Wire,
    st: Wire,
    int: Wire,
    reset: Wire,
    clamp: Wire,
    /// Whether a falling edge has already found the present ST pulse.
    st_taken: bool,
    readout: Option<Readout>,
    connected: Option<Connection>,
    /// When each pixel was last empty.
    emptied: Vec<Option<Time>>,
    /// The electrons that too short a connection left in each pixel.
    unread: Vec<f64>,
    integrator: Integrator,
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

impl Model for S1012x {
    fn name(&self) -> &'static str {
        self.part.name()
    }

    fn inputs(&self) -> &'static [&'static str] {
        match self.front_end {
            FrontEnd::SelfTimed => &INPUTS[..RESET],
            FrontEnd::Reset => &INPUTS[..CLAMP],
            FrontEnd::ResetAndClamp => &INPUTS,
        }
    }

    fn outputs(&self) -> &'static [&'static str] {
        &["EOS"]
    }

    fn channels(&self) -> u8 {
        1
    }

    fn full_scale(&self) -> f64 {
        1.08 * self.array.physics().swing() + self.reset_level()
    }

    fn rules(&self) -> Vec<Rule> {
        let int_width = rules::int_width(self.part, &self.board);
        let switches = [rules::reset(&self.board), rules::clamp(&self.board)];
        let wired = switches.into_iter().take(self.inputs().len() - RESET);
        rules::chip(self.part, self.pixels()).chain([int_width]).chain(wired).collect()
    }

    fn drive(&mut self, time: Time, input: usize, high: bool) {
        match input {
            _ if input >= self.inputs().len() => {}
            CLK => match self.clk.set(time, high) {
                Some(before) if !high => self.clock_fell(time, before),
                _ => {}
            },
            ST => {
                if let Some(before) = self.st.set(time, high) {
                    self.start_moved(time, before);
                }
            }
            INT => match self.int.set(time, high) {
                Some(_) if high => self.int_rose(time),
                Some(_) => self.int_fell(time),
                None => {}
            },
            RESET => self.drive_reset(time, high),
            _ => self.drive_clamp(time, high),
        }
    }

    fn level(&self, _time: Time, _output: usize) -> bool {
        let past_the_end = self.readout.as_ref().is_some_and(|it| it.edges > self.pixels());
        let in_its_half = match self.eos_width {
            EosWidth::WholeClock => true,
            EosWidth::LowHalf => !self.clk.is_high(),
            EosWidth::HighHalf => self.clk.is_high(),
        };
        (past_the_end && in_its_half) == self.eos_active
    }

    fn settled(&self, time: Time, channel: u8) -> Option<Slot> {
        self.shown().filter(|_| channel == 0 && !self.is_moving(time))
    }

    fn sample(&mut self, time: Time, channel: u8) -> f64 {
        if channel != 0 {
            return 0.0;
        }
        self.trickle(time);
        if self.is_moving(time) {
            return unsettled(self.volts(), self.full_scale());
        }
        if let (Some(_), Some(Readout { scan, .. })) = (self.shown(), &mut self.readout) {
            scan.samples = scan.samples.saturating_add(1);
        }
        self.volts() + self.array.read_noise()
    }

    fn expected_volts(&self, pixel: usize, exposed: Range<Time>) -> f64 {
        self.reset_level() + self.step(pixel, self.array.mean_electrons(pixel, &exposed))
    }

    fn array(&self) -> &Array {
        &self.array
    }

    fn array_mut(&mut self) -> &mut Array {
        &mut self.array
    }

    fn record(&mut self) -> &mut Record {
        &mut self.record
    }
}
