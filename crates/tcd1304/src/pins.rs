//! The chip's digital pins.

use crate::Timing;
use crate::chip::{ICG, SH};

linescan_core::pins! {
    /// The chip's inputs, or those of the [inverters](crate::Config::inverted_inputs) before them.
    for Timing;
    clock {
        /// φM, the master clock.
        phi_m: PhiM
    }
    required {
        /// SH, the shift gate.
        SH => sh: Sh,
        /// ICG, the integration clear gate.
        ICG => icg: Icg,
    }
    optional {}
    input {}
}
