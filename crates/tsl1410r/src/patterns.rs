//! What the pins do within one clock.
//!
//! | Op | Does |
//! |---|---|
//! | `Wait(t)` | lets the time `t` pass |
//! | `Settle(t)` | waits until `t` has passed since the clock last rose |
//! | `Add(channel)`, `Subtract(channel)` | samples into an accumulator |
//! | `Store` | empties that into the next element of the line |
//!
//! [`Op`](linescan_core::waveform::Op) has them all.

use linescan_core::Nanos;
use linescan_core::waveform::Op::{
    Add, ExpectHigh, ExpectLow, High, Low, Settle, Store, StoreAhead, Wait,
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

// Clock 1 is cut in two, because SI falls in its middle.
linescan_core::pattern! {
    /// Up to its fall. SI and HOLD fall after the clock: in the high half, their writes would count
    /// towards `Settle` and cut the low one.
    pub(crate) ClockInSi = [High(CLOCK), Wait(HIGH), Low(CLOCK), Low(SI), Low(HOLD)];
    /// From its fall on, as in each of the four patterns of the other clocks.
    pub(crate) EndSkip = [Wait(LOW)];
    pub(crate) EndRead = [Settle(SAMPLE), Add(AO1), Store, Wait(LOW)];
    pub(crate) EndReadSecond = [Settle(SAMPLE), Add(AO2), Store, Wait(LOW)];
    pub(crate) EndReadBoth = [Settle(SAMPLE), Add(AO2), StoreAhead, Add(AO1), Store, Wait(LOW)];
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

linescan_core::pattern! {
    /// HOLD ends the exposure if it is wired, and SI otherwise.
    pub(crate) RaiseSi = [High(HOLD), High(SI), Wait(SI_SETUP)];
    /// Ends the exposure ahead of SI.
    pub(crate) RaiseHold = [High(HOLD)];
    /// Clock n + 1, and the charge transfer time from its rise. SO is high before it, and low after.
    pub(crate) LastClock = [
        ExpectHigh, High(CLOCK), Wait(HALF), Low(CLOCK), ExpectLow, Settle(CHARGE_TRANSFER),
    ];
    /// The same, where it is not known what SO will do.
    pub(crate) BlindLastClock = [High(CLOCK), Wait(HALF), Low(CLOCK), Settle(CHARGE_TRANSFER)];
    /// Lowers every pin from any state.
    pub(crate) LowerAll = [Wait(HALF), Low(SI), Low(HOLD), Low(CLOCK), Wait(HALF)];
}
