//! What the pins do within one clock.

use linescan_core::Nanos;
use linescan_core::waveform::Op::{
    self, Add, ExpectHigh, ExpectLow, High, Low, Settle, Store, StoreAhead, Wait,
};
use linescan_core::waveform::wait::{HIGH, LOW, SAMPLE};
use linescan_core::waveform::{CLOCK, times};

use crate::chip::{self, HOLD, SI};

// The ADC channels. In serial wiring, every pixel comes on the first.
const AO1: u8 = 0;
const AO2: u8 = 1;

// A pixel appears at a rising edge and stays until the next, so it is sampled late in the low half.
// `Skip` and `Read`, which samples AO1, come from linescan-core.
linescan_core::pattern! {
    /// A clock that samples the second section alone.
    pub(crate) ReadSecond = [
        High(CLOCK), Wait(HIGH), Low(CLOCK), Settle(SAMPLE), Add(AO2), Store, Wait(LOW),
    ];
    /// A clock that samples both sections. The second one's pixel belongs a section ahead.
    pub(crate) ReadBoth = [
        High(CLOCK), Wait(HIGH), Low(CLOCK),
        Settle(SAMPLE), Add(AO2), StoreAhead, Add(AO1), Store, Wait(LOW),
    ];
}

/// Clock 1 up to its fall, and the end of the SI pulse. SI and HOLD fall after the clock: in the high
/// half, their writes would count towards `Settle` and cut the low one.
pub(crate) const CLOCK_IN_SI: &[Op] = &[High(CLOCK), Wait(HIGH), Low(CLOCK), Low(SI), Low(HOLD)];

/// What a clock's pattern does after the fall.
pub(crate) fn low_half(pattern: &[Op]) -> &[Op] {
    pattern.split(|&op| op == Low(CLOCK)).next_back().unwrap_or_default()
}

// The patterns below take the same time at any clock rate, and these are their waits.
const SI_SETUP: u8 = 0;
const HALF: u8 = 1;
const CHARGE_TRANSFER: u8 = 2;
pub(crate) const FIXED_TIMES: &[Nanos] = &times([
    (SI_SETUP, chip::SI_SETUP),
    // Short enough to fit into the charge transfer, and long enough for slow wires.
    (HALF, Nanos::us(5)),
    (CHARGE_TRANSFER, chip::CHARGE_TRANSFER),
]);

/// HOLD ends the exposure if it is wired, and SI otherwise.
pub(crate) const RAISE_SI: &[Op] = &[High(HOLD), High(SI), Wait(SI_SETUP)];

/// Clock n + 1, and the charge transfer time from its rise. SO is high before it, and low after.
pub(crate) const LAST_CLOCK: &[Op] =
    &[ExpectHigh, High(CLOCK), Wait(HALF), Low(CLOCK), ExpectLow, Settle(CHARGE_TRANSFER)];

/// [`LAST_CLOCK`] where it is not known what SO will do.
pub(crate) const BLIND_LAST_CLOCK: &[Op] =
    &[High(CLOCK), Wait(HALF), Low(CLOCK), Settle(CHARGE_TRANSFER)];

/// Lowers every pin from any state.
pub(crate) const LOWER_ALL: &[Op] = &[Wait(HALF), Low(SI), Low(HOLD), Low(CLOCK), Wait(HALF)];
