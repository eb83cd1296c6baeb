//! The chip's digital pins.

use crate::Timing;
use crate::chip::{IMODE0, IMODE1, PD, TDI, TMS, TRSTN, TX};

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
        /// TMS. Programmed mode needs it. Otherwise it can be tied low, which is an **unverified
        /// assumption**: Table 11 (T5) has it high until the first clock after a reset.
        TMS => tms: Tms,
    }
    input {
        /// TDO. It proves each readout and the gain register.
        tdo: Tdo
    }
}
