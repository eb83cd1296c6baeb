//! The chip's clocks, at rates other than the HAL's own.

use crate::hal::clocks::{Clock, ClockSource, ClocksManager};
use crate::hal::fugit::HertzU32;
use crate::hal::pll::common_configs::PLL_USB_48MHZ;
use crate::hal::pll::{PLLConfig, setup_pll_blocking};
use crate::hal::xosc::setup_xosc_blocking;
use crate::hal::{Watchdog, pac};

/// The rates that a scenario asks for. The emulator needs no higher core voltage for 200 MHz.
#[derive(Clone, Copy, Debug)]
pub struct Rates {
    /// 125, 133, 150 or 200.
    pub system_mhz: u32,
    /// Whether the ADC runs at half of that, and not at 48 MHz.
    pub is_adc_fast: bool,
}

impl Rates {
    /// Those of the chip's HAL.
    pub const USUAL: Self = Self {
        system_mhz: if cfg!(target_has_atomic = "32") { 150 } else { 125 },
        is_adc_fast: false,
    };

    pub(crate) fn set(
        self,
        (xosc, clocks, system, usb): (pac::XOSC, pac::CLOCKS, pac::PLL_SYS, pac::PLL_USB),
        watchdog: pac::WATCHDOG,
        resets: &mut pac::RESETS,
    ) -> Option<ClocksManager> {
        let crystal = HertzU32::MHz(12);
        let xosc = setup_xosc_blocking(xosc, crystal).ok()?;
        Watchdog::new(watchdog).enable_tick_generation(12);
        let mut clocks = ClocksManager::new(clocks);
        let post_div1 = if self.system_mhz < 150 { 6 } else { 3 };
        let vco_freq = HertzU32::MHz(self.system_mhz * 2 * u32::from(post_div1));
        let config = PLLConfig { vco_freq, refdiv: 1, post_div1, post_div2: 2 };
        let system = setup_pll_blocking(system, crystal, config, &mut clocks, resets).ok()?;
        let usb = setup_pll_blocking(usb, crystal, PLL_USB_48MHZ, &mut clocks, resets).ok()?;
        clocks.init_default(&xosc, &system, &usb).ok()?;
        if self.is_adc_fast {
            clocks.adc_clock.configure_clock(&system, system.get_freq() / 2).ok()?;
        }
        Some(clocks)
    }
}
