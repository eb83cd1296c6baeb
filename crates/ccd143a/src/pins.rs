//! The chip's digital pins.

use crate::Timing;
use crate::chip::{PHI_RA, PHI_RB, PHI_X};

linescan_core::pins! {
    /// The inputs of the chip's level shifters. An optional one is wired by the method of its name,
    /// and is otherwise [`NoPin`](crate::NoPin).
    for Timing;
    clock {
        /// φT, the transport clock.
        phi_t: PhiT
    }
    required {
        /// φX, the transfer clock.
        PHI_X => phi_x: PhiX,
    }
    optional {
        /// φRA, unless it is tied to V(DD).
        PHI_RA => phi_ra: PhiRa,
        /// φRB, unless it is tied to V(DD).
        PHI_RB => phi_rb: PhiRb,
    }
    input {}
}
