//! What the emulated programs share: the board, and the way to the judge.

#![no_std]

use embedded_hal::delay::DelayNs;
use rp2040_hal::clocks::{ClocksManager, init_clocks_and_plls};
use rp2040_hal::dma::{Channels, DMAExt};
use rp2040_hal::{Adc, Sio, Timer, Watchdog, gpio, pac};

pub mod probe;

#[unsafe(link_section = ".boot2")]
#[unsafe(no_mangle)]
static BOOT2_FIRMWARE: [u8; 256] = rp2040_boot2::BOOT_LOADER_GENERIC_03H;

/// An RP2040 at 125 MHz. The sensor's inputs are on GPIO 0 and up, and its output on GPIO 8.
/// Parallel ADCs have their clock on GPIO 9, and their data on GPIO 10 and up.
pub struct Board {
    pub pins: gpio::Pins,
    pub adc: Adc,
    pub pio: pac::PIO0,
    pub dma: Channels,
    pub timer: Timer,
    pub clocks: ClocksManager,
    pub resets: pac::RESETS,
}

impl Board {
    #[inline(never)]
    pub fn take() -> Self {
        let Some(mut pac) = pac::Peripherals::take() else { halt() };
        let (resets, watchdog) = (&mut pac.RESETS, &mut Watchdog::new(pac.WATCHDOG));
        let (xosc, system, usb) = (pac.XOSC, pac.PLL_SYS, pac.PLL_USB);
        let clocks =
            init_clocks_and_plls(12_000_000, xosc, pac.CLOCKS, system, usb, resets, watchdog);
        let Ok(clocks) = clocks else { halt() };
        let bank = Sio::new(pac.SIO).gpio_bank0;
        Self {
            pins: gpio::Pins::new(pac.IO_BANK0, pac.PADS_BANK0, bank, resets),
            adc: Adc::new(pac.ADC, resets),
            pio: pac.PIO0,
            dma: pac.DMA.split(resets),
            timer: Timer::new(pac.TIMER, resets, &clocks),
            clocks,
            resets: pac.RESETS,
        }
    }
}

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

pub fn halt() -> ! {
    loop {
        cortex_m::asm::wfi();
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
