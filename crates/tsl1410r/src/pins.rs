//! The chip's digital pins.

use crate::Timing;
use crate::chip::{HOLD, SI};

linescan_core::pins! {
    /// The chip's digital pins. An optional one is wired by the method of its name,
    /// and is otherwise [`NoPin`](crate::NoPin).
    for Timing;
    clock {
        /// CLK of every section.
        clk: Clk
    }
    required {
        /// SI1, and SI2 as well in parallel wiring.
        SI => si: Si,
    }
    optional {
        /// HOLD of every section, unless these are tied to SI1.
        HOLD => hold: Hold,
    }
    input {
        /// SO of the last section. It proves that each scan went all the way through.
        so: So
    }
}
