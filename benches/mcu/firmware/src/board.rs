//! The chip and its peripherals.

use crate::clocks::Rates;
use crate::hal::clocks::ClocksManager;
use crate::hal::dma::{Channels, DMAExt};
use crate::hal::{self, Adc, Sio, gpio, pac};

/// The last of the chip's PIO blocks, where a slip in an address or a request would show.
#[cfg(not(target_has_atomic = "32"))]
pub type Block = pac::PIO1;
#[cfg(target_has_atomic = "32")]
pub type Block = pac::PIO2;

#[cfg(not(target_has_atomic = "32"))]
pub type Timer = hal::Timer;
#[cfg(target_has_atomic = "32")]
pub type Timer = hal::Timer<hal::timer::CopyableTimer0>;

#[cfg(not(target_has_atomic = "32"))]
#[unsafe(link_section = ".boot2")]
#[unsafe(no_mangle)]
static BOOT2_FIRMWARE: [u8; 256] = rp2040_boot2::BOOT_LOADER_GENERIC_03H;

#[cfg(target_has_atomic = "32")]
#[unsafe(link_section = ".start_block")]
#[used]
static IMAGE: hal::block::ImageDef = hal::block::ImageDef::secure_exe();

/// The sensor's inputs are on GPIO 0 and up, and its output on GPIO 8. Parallel ADCs have their
/// clock on GPIO 9, and their data on GPIO 10 and up. An SPI ADC has CS, SCLK and data on 9 to 11.
pub struct Board {
    pub pins: gpio::Pins,
    pub adc: Adc,
    pub pio: Block,
    pub dma: Channels,
    pub timer: Timer,
    pub clocks: ClocksManager,
    pub resets: pac::RESETS,
}

impl Board {
    pub fn take() -> Self {
        Self::at(Rates::USUAL)
    }

    #[inline(never)]
    pub fn at(rates: Rates) -> Self {
        let Some(mut pac) = pac::Peripherals::take() else { halt() };
        let (sources, resets) = ((pac.XOSC, pac.CLOCKS, pac.PLL_SYS, pac.PLL_USB), &mut pac.RESETS);
        let Some(clocks) = rates.set(sources, pac.WATCHDOG, resets) else { halt() };
        #[cfg(not(target_has_atomic = "32"))]
        let (pio, timer) = (pac.PIO1, Timer::new(pac.TIMER, resets, &clocks));
        #[cfg(target_has_atomic = "32")]
        let (pio, timer) = (pac.PIO2, Timer::new_timer0(pac.TIMER0, resets, &clocks));
        let bank = Sio::new(pac.SIO).gpio_bank0;
        Self {
            pins: gpio::Pins::new(pac.IO_BANK0, pac.PADS_BANK0, bank, resets),
            adc: Adc::new(pac.ADC, resets),
            pio,
            dma: pac.DMA.split(resets),
            timer,
            clocks,
            resets: pac.RESETS,
        }
    }
}

/// Sleeps until `DMA_IRQ_0` is raised. It has no handler, so interrupts stay off from here on.
pub fn await_dma_interrupt() {
    use cortex_m::peripheral::NVIC;
    cortex_m::interrupt::disable();
    // SAFETY: interrupts are off.
    unsafe { NVIC::unmask(pac::Interrupt::DMA_IRQ_0) };
    cortex_m::asm::wfi();
    NVIC::unpend(pac::Interrupt::DMA_IRQ_0);
}

pub fn halt() -> ! {
    loop {
        cortex_m::asm::wfi();
    }
}
