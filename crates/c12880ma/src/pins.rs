//! The chip's digital pins.

use crate::Timing;
use crate::chip::ST;

linescan_core::pins! {
    /// The chip's digital pins. EOS is wired by the method of its name, and is otherwise
    /// [`NoPin`](crate::NoPin). TRG is not needed.
    for Timing;
    clock {
        /// CLK.
        clk: Clk
    }
    required {
        /// ST.
        ST => st: St,
    }
    optional {}
    input {
        /// EOS. It proves that each scan went all the way through.
        eos: Eos
    }
}
