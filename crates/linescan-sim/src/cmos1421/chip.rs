//! The chip's settings and state.

use super::layout::{INPUTS, PIXELS};
use super::state::{Held, Logic, Tdo};
use super::{Flaws, FrontEnd, Mode, Ports, TapState, figures};
use crate::wire::Wire;
use crate::{Array, Record};

/// A CMOS 1421.
#[derive(Clone, Debug)]
pub struct Cmos1421 {
    pub(super) front_end: FrontEnd,
    pub(super) fast_roi: bool,
    pub(super) tms_wired: bool,
    pub(super) assume_sampled: bool,
    pub(super) flaws: Flaws,
    pub(super) array: Array,
    pub(super) record: Record,

    pub(super) pins: [Wire; INPUTS.len()],
    /// Whether the chip is known to have had no reset since power-up.
    pub(super) unreset: bool,
    /// The ports that were chosen last.
    pub(super) ports: Ports,
    pub(super) logic: Logic,
    pub(super) tdo: Tdo,
    pub(super) held: Vec<Held>,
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
            array: figures::array(),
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
