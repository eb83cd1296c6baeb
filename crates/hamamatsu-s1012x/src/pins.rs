//! The chip's digital pins, and those of the board's integrator.

use crate::Timing;
use crate::chip::{CLAMP, INT, RESET, ST};

linescan_core::pins! {
    /// The chip's digital pins. An optional one is wired by the method of its name,
    /// and is otherwise [`NoPin`](crate::NoPin).
    for Timing;
    clock {
        /// CLK.
        clk: Clk
    }
    required {
        /// ST.
        ST => st: St,
        /// INT.
        INT => int: Int,
    }
    optional {
        /// The switch across the integrator's capacitor.
        RESET => reset: Reset,
        /// The switch of the clamp circuit behind it.
        CLAMP => clamp: Clamp,
    }
    input {
        /// EOS. It proves that each scan went all the way through.
        eos: Eos
    }
}
