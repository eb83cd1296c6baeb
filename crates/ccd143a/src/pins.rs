//! The chip's digital pins.

use linescan_core::waveform::CLOCK;

use crate::Timing;

pub(crate) const PHI_X: u8 = 1;
pub(crate) const PHI_RA: u8 = 2;
pub(crate) const PHI_RB: u8 = 3;

/// Names a pin, for [`Config::inverting_shifter`](crate::Config::inverting_shifter).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(u8)]
pub enum Pin {
    /// φT.
    PhiT = CLOCK,
    /// φX.
    PhiX = PHI_X,
    /// φRA.
    PhiRa = PHI_RA,
    /// φRB.
    PhiRb = PHI_RB,
}

linescan_core::pins! {
    /// The inputs of the chip's level shifters. An optional one is wired by the method of its name,
    /// and is otherwise
    /// [`NoPin`](crate::NoPin).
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
