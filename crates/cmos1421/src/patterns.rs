//! What the pins do within one clock of TCK.
//!
//! The chip samples its inputs as TCK rises. Every sample of the video is taken just before the edge
//! that ends its value, so the outputs have all the time to settle that the clock leaves them. Up
//! to the limits of Tables 11 and 12, that is at least the 25 ns of T22.
//!
//! | Op | Does |
//! |---|---|
//! | `Wait(t)` | lets the time `t` pass |
//! | `Follow(pin)` | drives the pin to this clock's bit of the step's `Bits` |
//! | `Add(channel)`, `Subtract(channel)` | samples into an accumulator |
//! | `Store` | empties that into the next element of the line |
//!
//! [`Op`](linescan_core::waveform::Op) has them all.

use linescan_core::waveform::CLOCK;
use linescan_core::waveform::Op::{
    Add, ExpectBit, ExpectHigh, ExpectLow, Follow, High, Low, Settle, Store, Subtract, Wait,
};
use linescan_core::waveform::wait::{HIGH, LOW};

use crate::chip::{PD, TDI, TMS, TRSTN, TX};

// The waits, after the two halves of the clock.
/// From a change of an input to the rise of TCK that samples it.
pub(crate) const SETUP: u8 = 2;
/// How long TRSTN is low.
pub(crate) const RESET_PULSE: u8 = 3;
/// A whole clock.
pub(crate) const PERIOD: u8 = 4;

// The ADC channels: one for each port, or with `outputs_apart` one for each pin.
const EVEN: u8 = 0;
const ODD: u8 = 1;
const AEP: u8 = 0;
const AEN: u8 = 1;
const AOP: u8 = 2;
const AON: u8 = 3;

/// Declares a clock from the ops that go before its rise, at the end of its high half, and at the end
/// of its low half.
macro_rules! clocks {
    ($(
        $(#[$doc:meta])*
        $Name:ident $(before [$($before:expr),*])? $(high [$($high:expr),*])? $(low [$($low:expr),*])?;
    )*) => {
        linescan_core::pattern! {$(
            $(#[$doc])*
            pub(crate) $Name = [
                $($($before,)*)?
                High(CLOCK), Wait(HIGH), $($($high,)*)?
                Low(CLOCK), Wait(LOW), $($($low,)*)?
            ];
        )*}
    };
}

// The low half is what the high one leaves of the period. So an engine that rounds each wait up to
// whole cycles rounds once, and 40 MHz stays 5 cycles of 5 ns.
linescan_core::pattern! {
    pub(crate) ReadPlain = [High(CLOCK), Wait(HIGH), Low(CLOCK), Settle(PERIOD), Add(EVEN), Store];
}

// With one port, clock c shows slot c.
clocks! {
    /// The P pin less the N pin.
    ReadApart low [Add(AEP), Subtract(AEN), Store];
    /// RAI shows the pixel in the high half, and its calibration level in the low half.
    ReadRai high [Add(EVEN)] low [Subtract(EVEN), Store];
    ReadRaiApart high [Add(AEP), Subtract(AEN)] low [Subtract(AEP), Add(AEN), Store];
}

// With two ports a slot stays for two clocks, and the fall of clock c ends slot c − 2.
clocks! {
    ReadEven high [Add(EVEN), Store];
    ReadOdd high [Add(ODD), Store];
    ReadEvenApart high [Add(AEP), Subtract(AEN), Store];
    ReadOddApart high [Add(AOP), Subtract(AON), Store];
}

// In RAI, what that fall ends is the slot's calibration level. The other port then shows the pixel of
// slot c − 1, which is kept for the next clock to complete.
//
//     sampled in clock    3          4          5          6
//     even port           pixel 2    level 2    pixel 4    level 4
//     odd port                       pixel 3    level 3    pixel 5
//     slot stored                    2          3          4
clocks! {
    ReadRaiEven high [Subtract(EVEN), Store, Add(ODD)];
    ReadRaiOdd high [Subtract(ODD), Store, Add(EVEN)];
    ReadRaiEvenApart high [Subtract(AEP), Add(AEN), Store, Add(AOP), Subtract(AON)];
    ReadRaiOddApart high [Subtract(AOP), Add(AON), Store, Add(AEP), Subtract(AEN)];
}

// What goes between two clocks. A whole period has held the old levels of TX and TDI, and the wait
// stretches the clock for the new ones.
linescan_core::pattern! {
    pub(crate) RaiseTx = [High(TX), Wait(SETUP)];
    pub(crate) LowerTx = [Low(TX), Wait(SETUP)];
    pub(crate) RaiseTdi = [High(TDI), Wait(SETUP)];
    pub(crate) LowerTdi = [Low(TDI), Wait(SETUP)];
    pub(crate) RaiseBoth = [High(TX), High(TDI), Wait(SETUP)];
    pub(crate) LowerBoth = [Low(TX), Low(TDI), Wait(SETUP)];
    pub(crate) LowerTdiRaiseTx = [Low(TDI), High(TX), Wait(SETUP)];
    pub(crate) TdoIsLow = [Wait(SETUP), ExpectLow];
    pub(crate) TdoIsHigh = [Wait(SETUP), ExpectHigh];
}

// The reset, the gain register and power-down.
clocks! {
    /// Ends the reset pulse. This first clock after it samples the mode from PD and TX, and TMS falls
    /// after it (T5).
    SelectMode
        before [Wait(RESET_PULSE), High(TRSTN), Wait(SETUP)]
        low [Low(TX), Low(PD), Low(TMS), Wait(SETUP)];
    /// Shifts a bit into the gain register.
    ShiftGain before [Follow(TDI), Wait(SETUP)];
    /// The same, and expects the same bit to come out of TDO.
    CheckGain before [Follow(TDI), Wait(SETUP), ExpectBit];
    /// Like every input, PD is sampled by TCK.
    Sleep before [High(PD), Wait(SETUP)];
}

// JTAG. TMS is high for the last bit of a register.
clocks! {
    /// Moves the TAP on by one state.
    Walk before [Low(TDI), Follow(TMS), Wait(SETUP)];
    /// Shifts a bit in.
    Load before [Low(TMS), Follow(TDI), Wait(SETUP)];
    LoadLast before [High(TMS), Follow(TDI), Wait(SETUP)];
    /// Shifts a bit in, and listens to the one that comes out.
    Swap before [Low(TMS), Follow(TDI), Wait(SETUP), ExpectBit];
    SwapLast before [High(TMS), Follow(TDI), Wait(SETUP), ExpectBit];
}
