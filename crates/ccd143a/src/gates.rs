//! The pins of a board that drives the sample-and-hold gates.

use embedded_hal::digital::OutputPin;
use linescan_core::gpio::{Numbered, PinNumbers, PinSet, PinsFor};

use crate::chip::{GATES, PHI_SHGA, PHI_SHGB};
use crate::{Pins, Timing};

/// The [`Pins`] `P`, and the inputs of the level shifters of both sample-and-hold gates.
/// [`Pins::phi_shg`] makes them.
///
/// The gates are pulsed with [`Config::sample_and_hold`](crate::Config::sample_and_hold), and
/// otherwise held open.
#[derive(Debug)]
pub struct GatedPins<P, PhiShga, PhiShgb> {
    /// The other pins.
    pub pins: P,
    /// φSHGA.
    pub phi_shga: PhiShga,
    /// φSHGB.
    pub phi_shgb: PhiShgb,
}

impl<PhiT, PhiX, PhiRa, PhiRb> Pins<PhiT, PhiX, PhiRa, PhiRb> {
    /// Wires the optional pins φSHGA and φSHGB, in place of their links to φSHCA and φSHCB. Wire any
    /// others first.
    pub const fn phi_shg<A, B>(self, phi_shga: A, phi_shgb: B) -> GatedPins<Self, A, B> {
        GatedPins { pins: self, phi_shga, phi_shgb }
    }
}

impl<P: PinsFor<Timing>, A, B> PinsFor<Timing> for GatedPins<P, A, B> {}

impl<P, A, B> PinSet for GatedPins<P, A, B>
where
    P: PinSet,
    A: OutputPin<Error = P::Error>,
    B: OutputPin<Error = P::Error>,
{
    type Error = P::Error;

    const OUTPUTS: u16 = P::OUTPUTS | GATES;
    const INPUT: bool = P::INPUT;

    #[inline(always)]
    fn write(&mut self, pin: u8, high: bool) -> Result<(), P::Error> {
        match pin {
            PHI_SHGA => self.phi_shga.set_state(high.into()),
            PHI_SHGB => self.phi_shgb.set_state(high.into()),
            _ => self.pins.write(pin, high),
        }
    }

    fn read(&mut self) -> Result<bool, P::Error> {
        self.pins.read()
    }
}

impl<Via, P, A, B> PinNumbers<Via> for GatedPins<P, A, B>
where
    P: PinNumbers<Via>,
    A: Numbered<Via>,
    B: Numbered<Via>,
{
    fn output(&self, pin: u8) -> Option<u8> {
        match pin {
            PHI_SHGA => self.phi_shga.number(),
            PHI_SHGB => self.phi_shgb.number(),
            _ => self.pins.output(pin),
        }
    }

    fn input(&self) -> Option<u8> {
        self.pins.input()
    }
}
