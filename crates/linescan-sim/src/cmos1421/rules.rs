//! The timing rules of the CMOS 1421 datasheet.

use super::layout::SLOTS;
use super::{Mode, Ports};
use crate::Quantity::{Clocks, Time as Span};
use crate::{Rule, Time};

macro_rules! cite {
    ($place:literal) => {
        concat!("Fairchild Imaging CMOS 1421, ", $place)
    };
}

const EQUATIONS: &str = cite!("Integration Time and Line Rate Calculations");
const READOUT: u64 = SLOTS as u64;

/// T16 and T17.
pub(super) const TDO_DELAY: Time = Time::ns(10);
/// T4.
pub(super) const RESET_PULSE: Time = Time::us(2);
/// 100 kHz.
pub(super) const LONGEST_PERIOD: Time = Time::us(10);

pub(super) const SLOW: Rule =
    Rule::maximum("TCK period while busy", Span(LONGEST_PERIOD), cite!("Table 8"));
pub(super) const TX_SETUP: Rule = setup("TX setup");
pub(super) const TDI_SETUP: Rule = setup("TDI setup");
pub(super) const TX_HOLD: Rule = hold("TX hold");
pub(super) const TDI_HOLD: Rule = hold("TDI hold");
pub(super) const TRSTN_LOW: Rule =
    Rule::minimum("TRSTN low", Span(RESET_PULSE), cite!("Tables 11 and 12, T4"));
pub(super) const TMS_HOLD: Rule =
    Rule::minimum("TMS hold after reset", Span(Time::ns(10)), cite!("Tables 11 and 12, T5"));
pub(super) const TX_HIGH: Rule =
    Rule::minimum("TX high", Span(Time::ns(20)), cite!("Tables 11 and 12, T7"));
pub(super) const TDI_TO_TDI: Rule = Rule::minimum("TDI to TDI", Clocks(READOUT), EQUATIONS);

pub(super) const TX_TWICE: Rule = Rule::protocol("TX high for two clocks", cite!("Operation"));
pub(super) const TDI_TWICE: Rule = Rule::protocol("TDI high for two clocks", cite!("Operation"));
pub(super) const TDI_ALONE: Rule =
    Rule::protocol("TDI without TX in ROI", cite!("Tables 11 and 12, N15"));
pub(super) const TMS_LOW: Rule =
    Rule::protocol("TMS low as reset ends", cite!("Tables 11 and 12, T5"));
pub(super) const NO_RESET: Rule =
    Rule::protocol("pulse before the first reset", cite!("Digital Timing"));
pub(super) const ASLEEP: Rule = Rule::protocol("pulse in power-down", cite!("Digital Timing"));
pub(super) const PROGRAMMED_READ: Rule =
    Rule::protocol("programmed read not two TDI clocks with TX low", cite!("Interface Modes"));

const fn setup(name: &'static str) -> Rule {
    Rule::minimum(name, Span(Time::ns(10)), cite!("Tables 11 and 12, T1"))
}

const fn hold(name: &'static str) -> Rule {
    Rule::minimum(name, Span(Time::ns(10)), cite!("Tables 11 and 12, T2"))
}

/// The least period and high time of TCK.
#[derive(Clone, Copy, Debug)]
pub(super) struct Speed {
    pub(super) period: Rule,
    pub(super) high: Rule,
}

impl Speed {
    /// For the logic alone: the gain register, JTAG, and a mode that is not known.
    pub(super) const LOGIC: Self = Self::new(10_000, cite!("Table 8"));

    const fn new(ps: u64, reference: &'static str) -> Self {
        Self {
            period: Rule::minimum("TCK period", Span(Time::ps(ps)), reference),
            high: Rule::minimum("TCK high", Span(Time::ps(ps / 2)), reference),
        }
    }

    pub(super) fn of(mode: Mode, ports: Ports, fast_roi: bool) -> &'static Self {
        match (mode, ports) {
            (Mode::Roi, Ports::Single) if fast_roi => {
                &const { Self::new(20_000, cite!("Table 5")) }
            }
            (Mode::Roi, Ports::Dual) if fast_roi => &const { Self::new(10_000, cite!("Table 5")) },
            (Mode::Rai, Ports::Single) => &const { Self::new(50_000, cite!("Table 11, T18, T19")) },
            (Mode::Rai, Ports::Dual) => &const { Self::new(25_000, cite!("Table 12, T18, T19")) },
            (_, Ports::Single) => &const { Self::new(25_000, cite!("Table 11, T20, T21")) },
            (_, Ports::Dual) => &const { Self::new(12_500, cite!("Table 12, T20, T21")) },
        }
    }
}

/// The clocks of the pixel reset, and the least clocks between pulses where there is a rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spacing {
    pub(super) reset: u64,
    pub(super) tx_to_tdi: Option<Rule>,
    pub(super) tdi_to_tx: Option<Rule>,
    pub(super) tx_to_tx: Option<Rule>,
}

impl Spacing {
    /// The counters of programmed mode are undocumented, so its reset is taken to be instant.
    pub(super) const PROGRAMMED: Self = Self {
        reset: 0,
        tx_to_tdi: None,
        tdi_to_tx: Some(Rule::minimum("TDI to TX", Clocks(READOUT), cite!("Interface Modes"))),
        tx_to_tx: None,
    };

    pub(super) fn of(mode: Mode, ports: Ports) -> Self {
        // N8, N12, N14 and N10.
        let single = match mode {
            Mode::Rai => 400,
            Mode::Brai => 600,
            Mode::Roi => 250,
            Mode::Mrdi => 200,
        };
        let (reset, table) = match ports {
            Ports::Single => (single, cite!("Table 11, N9, N11, N13")),
            Ports::Dual => (2 * single, cite!("Table 12, N9, N11, N13")),
        };
        let (tx_to_tdi, tdi_to_tx, tx_to_tx) = match mode {
            Mode::Rai => (Some(reset), Some(READOUT), Some(reset + READOUT)),
            Mode::Brai => (Some(reset), Some(0), Some(READOUT)),
            Mode::Roi => (None, None, Some(READOUT)),
            Mode::Mrdi => (Some(reset), None, None),
        };
        let more_than = |clocks: Option<u64>, name, reference| {
            clocks.map(|clocks| Rule::minimum(name, Clocks(clocks + 1), reference))
        };
        Self {
            reset,
            tx_to_tdi: more_than(tx_to_tdi, "TX to TDI", table),
            tdi_to_tx: more_than(tdi_to_tx, "TDI to TX", EQUATIONS),
            tx_to_tx: more_than(tx_to_tx, "TX to TX", EQUATIONS),
        }
    }
}

pub(super) fn all(speed: &Speed, spacing: Option<Spacing>) -> Vec<Rule> {
    let clock = [speed.period, speed.high, SLOW];
    let pins = [TX_SETUP, TDI_SETUP, TX_HOLD, TDI_HOLD, TX_HIGH, TRSTN_LOW, TMS_HOLD, TDI_TO_TDI];
    let spacing = spacing.into_iter().flat_map(|it| [it.tx_to_tdi, it.tdi_to_tx, it.tx_to_tx]);
    let protocol = [TX_TWICE, TDI_TWICE, TDI_ALONE, TMS_LOW, NO_RESET, ASLEEP, PROGRAMMED_READ];
    clock.into_iter().chain(pins).chain(spacing.flatten()).chain(protocol).collect()
}
