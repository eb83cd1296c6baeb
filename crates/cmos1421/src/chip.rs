//! Facts from the datasheet: Fairchild Imaging CMOS 1421, 2005.

use linescan_core::rule::{Rule, Unit};
use linescan_core::{Hertz, Nanos};

/// The pixels of a line.
pub const PIXELS: usize = 2048;

/// An acquisition mode; Table 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(crate) enum Mode {
    Rai,
    Brai,
    Roi,
    Mrdi,
}

impl Mode {
    /// The levels of PD and TX that select the mode; Table 3.
    pub(crate) const fn select(self) -> (bool, bool) {
        match self {
            Self::Rai => (false, false),
            Self::Roi => (false, true),
            Self::Mrdi => (true, false),
            Self::Brai => (true, true),
        }
    }

    /// N8, N12, N14 and N10 with one port; Table 11. Two ports double them; Table 12.
    pub(crate) const fn reset_clocks(self) -> u32 {
        match self {
            Self::Rai => 400,
            Self::Brai => 600,
            Self::Roi => 250,
            Self::Mrdi => 200,
        }
    }

    /// 1 / T19 and 1 / T21 with one port; Table 11. Two ports double them; Table 12.
    pub(crate) const fn max_clock(self) -> Hertz {
        Hertz::mhz(if matches!(self, Self::Rai) { 20 } else { 40 })
    }

    /// Whether the video is the difference of the P and the N pin; Figure 2.
    pub(crate) const fn is_differential(self) -> bool {
        matches!(self, Self::Rai | Self::Brai)
    }
}

/// What the digital interface does; Table 4.
#[derive(Clone, Copy)]
pub(crate) enum Interface {
    Programmed,
    SinglePort,
    DualPort,
    GainRegister,
}

impl Interface {
    /// The levels of IMODE0 and IMODE1 that select it; Table 4.
    pub(crate) const fn select(self) -> (bool, bool) {
        match self {
            Self::Programmed => (false, false),
            Self::SinglePort => (true, false),
            Self::DualPort => (false, true),
            Self::GainRegister => (true, true),
        }
    }
}

/// The gain of a pixel's amplifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Gain {
    /// 270 µV an electron. The chip starts with it.
    High,
    /// 27 µV an electron.
    Low,
}

impl Gain {
    /// The usable full well in electrons; Table 9.
    pub const fn full_well(self) -> u32 {
        match self {
            Self::High => 5_200,
            Self::Low => 52_000,
        }
    }

    /// The conversion gain in µV an electron, and the sensitivity in V/(µJ/cm²); Table 9.
    pub(crate) const fn response(self) -> (f32, f32) {
        match self {
            Self::High => (270.0, 169.0),
            Self::Low => (27.0, 16.9),
        }
    }
}

// The chip's inputs beside TCK, as outputs of the board.
pub(crate) const TX: u8 = 1;
pub(crate) const TDI: u8 = 2;
pub(crate) const PD: u8 = 3;
pub(crate) const TRSTN: u8 = 4;
pub(crate) const IMODE0: u8 = 5;
pub(crate) const IMODE1: u8 = 6;
pub(crate) const TMS: u8 = 7;

/// Description.
pub(crate) const PITCH_UM: f32 = 7.0;
/// The dummy pixels at each end of the shift registers; Operation.
pub(crate) const DUMMIES: u32 = 2;
/// A slot is a pixel or a dummy, and takes one clock. This is N(readout); Integration Time and Line Rate Calculations.
pub(crate) const SLOTS: u32 = PIXELS as u32 + 2 * DUMMIES;
/// The clocks from TDI until the chip may be given its next pulse: the slots, and the clock that
/// takes the pulse out of TDO.
pub(crate) const PULSE_SPACING: u32 = SLOTS + 1;
/// Logic clock, Table 8.
pub(crate) const MIN_CLOCK: Hertz = Hertz::khz(100);
/// Single-port ROI, Table 5. Two ports double it.
pub(crate) const FAST_ROI_CLOCK: Hertz = Hertz::mhz(50);
/// T1 and T2, Tables 11 and 12. It is also T16 and T17, the delay of TDO.
pub(crate) const SETUP: Nanos = Nanos::ns(10);
/// T22, Tables 11 and 12.
pub(crate) const OUTPUT_DELAY: Nanos = Nanos::ns(25);
/// T4, Tables 11 and 12.
pub(crate) const RESET_PULSE: Nanos = Nanos::us(2);
/// The length of an instruction, and those for one port and for two; Table 2.
pub(crate) const INSTRUCTION_BITS: u8 = 3;
pub(crate) const SINGLE_PORT: u32 = 0b001;
pub(crate) const DUAL_PORT: u32 = 0b010;

const CLOCK: &str = "the clock frequency";
pub(crate) const SLOWEST: Rule = Rule::at_least(CLOCK, Unit::Hertz, "Fairchild CMOS 1421, Table 8");
pub(crate) const FASTEST: Rule = Rule::at_most(
    CLOCK,
    Unit::Hertz,
    "for this mode and number of ports; Fairchild CMOS 1421, Tables 5, 11 and 12",
);
pub(crate) const ONE_CLOCK: Rule = Rule::at_least(
    "the exposure",
    Unit::Nanoseconds,
    "one clock; Fairchild CMOS 1421, Tables 11 and 12, N9, N11 and N13",
);
pub(crate) const ONE_READOUT: Rule = Rule::at_least(
    "the exposure",
    Unit::Nanoseconds,
    "in ROI it lasts until the readout is over; Fairchild CMOS 1421, Line Rate Calculations",
);
pub(crate) const ALL_READS: Rule = Rule::at_least(
    "the exposure",
    Unit::Nanoseconds,
    "each read needs a whole readout; inferred from N(readout) of Fairchild CMOS 1421",
);
