#![doc = include_str!("reference.md")]

mod acquire;
mod analog;
mod logic;
mod mode;
mod output;
mod rules;
mod tap;

use std::ops::Range;

pub use analog::Flaws;
use analog::Held;
use logic::{Logic, Tdo};
pub use mode::{FrontEnd, Gain, Mode, Ports};
pub use tap::TapState;

use crate::model::unsettled;
use crate::wire::Wire;
use crate::{Array, Model, Record, Rule, Slot, Time};

const INPUTS: [&str; 8] = ["TCK", "TX", "TDI", "PD", "TRSTN", "IMODE0", "IMODE1", "TMS"];
const TCK: usize = 0;
const TX: usize = 1;
const TDI: usize = 2;
const PD: usize = 3;
const TRSTN: usize = 4;
const IMODE0: usize = 5;
const IMODE1: usize = 6;
const TMS: usize = 7;

const PIXELS: usize = 2048;
/// The dummy pixels at each end of the line.
const DUMMIES: usize = 2;
const SLOTS: usize = PIXELS + 2 * DUMMIES;
const FULL_SCALE_VOLTS: f64 = 2.0;

/// A CMOS 1421.
#[derive(Clone, Debug)]
pub struct Cmos1421 {
    front_end: FrontEnd,
    fast_roi: bool,
    tms_wired: bool,
    assume_sampled: bool,
    flaws: Flaws,
    array: Array,
    record: Record,

    pins: [Wire; INPUTS.len()],
    /// Whether the chip is known to have had no reset since power-up.
    unreset: bool,
    /// The ports that were chosen last.
    ports: Ports,
    logic: Logic,
    tdo: Tdo,
    held: Vec<Held>,
}

impl Cmos1421 {
    /// A chip behind this front end.
    pub fn new(front_end: FrontEnd) -> Self {
        Self {
            front_end,
            fast_roi: false,
            tms_wired: false,
            assume_sampled: false,
            flaws: Flaws::default(),
            array: analog::array(),
            record: Record::default(),
            pins: Default::default(),
            unreset: false,
            ports: Ports::Single,
            logic: Logic::new(),
            tdo: Tdo::default(),
            held: vec![Held::default(); PIXELS],
        }
    }

    /// Says what the chip is doing in a trace that begins after its reset, or lacks the IMODE
    /// pins. Whatever the trace does show overrides this. Without a mode, only the rules that
    /// all modes share are checked.
    #[must_use]
    pub fn running(mut self, mode: Mode, ports: Ports) -> Self {
        (self.logic.mode, self.ports) = (Some(mode), ports);
        self
    }

    /// Lets ROI run at Table 5's 50 and 100 MHz, rather than the 40 and 80 MHz of Tables 11 and
    /// 12. Its outputs then settle in 20 ns.
    #[must_use]
    pub fn fast_roi(self) -> Self {
        Self { fast_roi: true, ..self }
    }

    /// Says that firmware drives TMS, which must then be high as a reset ends (T5). Otherwise it
    /// counts as tied low until it is first seen high.
    #[must_use]
    pub fn tms_wired(self) -> Self {
        Self { tms_wired: true, ..self }
    }

    /// The chip's own flaws.
    pub fn flaws(&self) -> &Flaws {
        &self.flaws
    }

    /// The chip's own flaws, to change them.
    pub fn flaws_mut(&mut self) -> &mut Flaws {
        &mut self.flaws
    }

    /// The acquisition mode, once a reset has picked one.
    pub fn mode(&self) -> Option<Mode> {
        self.logic.mode
    }

    /// The ports that IMODE or JTAG chose last.
    pub fn ports(&self) -> Ports {
        self.ports
    }

    /// Whether PD has powered the chip down.
    pub fn is_powered_down(&self) -> bool {
        self.logic.asleep
    }

    /// Whether the JTAG instruction is one of the two of programmed mode.
    pub fn is_programmed(&self) -> bool {
        self.logic.tap.programmed().is_some()
    }

    /// The state of the JTAG controller.
    pub fn tap_state(&self) -> TapState {
        self.logic.tap.state
    }

    /// The JTAG instruction, I2 I1 I0. A reset makes it 111.
    pub fn instruction(&self) -> u8 {
        self.logic.tap.instruction
    }
}

impl Model for Cmos1421 {
    fn name(&self) -> &'static str {
        "CMOS 1421"
    }

    fn inputs(&self) -> &'static [&'static str] {
        &INPUTS
    }

    fn outputs(&self) -> &'static [&'static str] {
        &["TDO"]
    }

    fn channels(&self) -> u8 {
        if self.front_end == FrontEnd::Apart { 4 } else { 2 }
    }

    fn full_scale(&self) -> f64 {
        FULL_SCALE_VOLTS
    }

    fn rules(&self) -> Vec<Rule> {
        rules::all(self.speed(), self.spacing())
    }

    fn power_up(&mut self) {
        (self.unreset, self.logic.mode) = (true, None);
    }

    fn assume_sampled(&mut self) {
        self.assume_sampled = true;
    }

    fn drive(&mut self, time: Time, input: usize, high: bool) {
        self.tms_wired |= input == TMS && high;
        if let Some(before) = self.pins.get_mut(input).and_then(|pin| pin.set(time, high)) {
            self.edge(time, input, high, before);
        }
    }

    fn level(&self, time: Time, _output: usize) -> bool {
        self.tdo.level(time)
    }

    fn settled(&self, time: Time, channel: u8) -> Option<Slot> {
        let (shown, _) = self.selected(channel)?;
        self.has_settled(shown, time).then(|| shown.slot())
    }

    fn sample(&mut self, time: Time, channel: u8) -> f64 {
        // An idle output is taken to read 0 V.
        let Some((shown, side)) = self.selected(channel) else { return 0.0 };
        let volts = self.volts(shown.slot(), side);
        if !self.has_settled(shown, time) {
            return unsettled(volts, FULL_SCALE_VOLTS);
        }
        self.count_sample();
        volts + self.sample_noise(shown.slot(), side)
    }

    fn expected_volts(&self, pixel: usize, exposed: Range<Time>) -> f64 {
        self.value(pixel, &exposed)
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
