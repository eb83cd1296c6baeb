//! The chip's digital pins.

use crate::Timing;

pub(crate) const TX: u8 = 1;
pub(crate) const TDI: u8 = 2;
pub(crate) const PD: u8 = 3;
pub(crate) const TRSTN: u8 = 4;
pub(crate) const IMODE0: u8 = 5;
pub(crate) const IMODE1: u8 = 6;
pub(crate) const TMS: u8 = 7;

linescan_core::pins! {
    /// The chip's digital pins. An optional one is wired by the method of its name,
    /// and is otherwise [`NoPin`](crate::NoPin).
    for Timing<'_>;
    clock {
        /// TCK.
        tck: Tck
    }
    required {
        /// TX.
        TX => tx: Tx,
        /// TDI.
        TDI => tdi: Tdi,
        /// PD.
        PD => pd: Pd,
        /// TRSTN.
        TRSTN => trstn: Trstn,
        /// IMODE0.
        IMODE0 => imode0: Imode0,
        /// IMODE1.
        IMODE1 => imode1: Imode1,
    }
    optional {
        /// TMS. Only programmed mode needs it; otherwise tie it low.
        TMS => tms: Tms,
    }
    input {
        /// TDO. It proves each readout and the gain register.
        tdo: Tdo
    }
}
