//! The strobe's GPIO. A token always has a one for on, and the GPIO's own override does the rest: it
//! inverts that, or holds the lamp off whatever the tokens say.

use rp_pac::IO_BANK0;
use rp_pac::io::regs::GpioCtrl;
use rp_pac::io::vals::Outover;

use super::dma::address;
use crate::margins::DMA_RELOAD;

/// Where the alias of a register lies that flips single bits (RP2040 datasheet, section 2.1.2).
const FLIPPING: u32 = 0x1000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lamp {
    pub(crate) gpio: u8,
    pub(crate) is_active_low: bool,
}

impl Lamp {
    /// Where the DMA writes [`flip`](Self::flip).
    pub(super) fn flip_address(gpio: u8) -> u32 {
        address(IO_BANK0.gpio(gpio.into()).ctrl()) + FLIPPING
    }

    /// The bit in which the override that lets the lamp light differs from the one that holds it
    /// off. It is the same for either polarity.
    pub(super) fn flip() -> u32 {
        let mut control = GpioCtrl::default();
        control.set_outover(Outover::LOW);
        control.0
    }

    fn set(self, output: Outover) {
        IO_BANK0.gpio(self.gpio.into()).ctrl().modify(|control| control.set_outover(output));
    }

    /// Lets the tokens switch it.
    pub(super) fn allow(self) {
        self.set(if self.is_active_low { Outover::INVERT } else { Outover::NORMAL });
    }

    /// Holds it off, even if the DMA has one last flip under way.
    pub(super) fn forbid(self) {
        // Each turn takes several cycles.
        for _ in 0..DMA_RELOAD / 2 {
            self.set(if self.is_active_low { Outover::HIGH } else { Outover::LOW });
        }
    }

    /// Leaves the GPIO with no override.
    pub(super) fn release(self) {
        self.set(Outover::NORMAL);
    }
}
