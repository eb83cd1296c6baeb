//! What the emulated programs share: the board, and the way to the judge.

#![no_std]

use embedded_hal::delay::DelayNs;
#[cfg(target_has_atomic = "32")]
pub use {linescan_pio::rp235x::engine, rp235x_hal as hal};
#[cfg(not(target_has_atomic = "32"))]
pub use {linescan_pio::rp2040::engine, rp2040_hal as hal};

mod board;
mod clocks;
pub mod probe;

pub use board::{Block, Board, Timer, await_dma_interrupt, halt};
pub use clocks::Rates;

/// A delay that counts cycles. The HAL's own is no finer than a microsecond.
#[derive(Clone, Copy)]
pub struct Spin;

impl DelayNs for Spin {
    #[inline(always)]
    fn delay_ns(&mut self, ns: u32) {
        // Each turn takes 24 ns. The last takes 16, and the copy of the count the other 8.
        // SAFETY: it touches only its own register.
        unsafe {
            core::arch::asm!(
                "mov {left}, {ns}",
                "2: subs {left}, #24",
                "bhi 2b",
                ns = in(reg) ns,
                left = out(reg) _,
                options(nomem, nostack),
            );
        }
    }
}

/// The panic handler of a program that may spend flash on one.
#[macro_export]
macro_rules! print_panics {
    () => {
        #[panic_handler]
        fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
            $crate::probe::print(format_args!("{info}"));
            $crate::halt()
        }
    };
}
