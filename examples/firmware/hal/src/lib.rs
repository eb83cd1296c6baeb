//! A Raspberry Pi Pico with a TSL1410R: CLK on GPIO 2, SI on GPIO 3 and AO on GPIO 26. The
//! examples print on GPIO 16, at 115200 baud.

#![no_std]

use panic_halt as _;
use rp2040_hal::clocks::{Clock, ClocksManager, init_clocks_and_plls};
use rp2040_hal::fugit::RateExtU32;
use rp2040_hal::gpio::bank0::{Gpio2, Gpio3, Gpio26};
use rp2040_hal::gpio::{FunctionNull, FunctionSioInput, Pin, Pins, PullDown, PullNone};
use rp2040_hal::uart::{DataBits, StopBits, UartConfig, UartPeripheral};
use rp2040_hal::{Adc, Sio, Timer, Watchdog, adc::AdcPin, pac};

#[unsafe(link_section = ".boot2")]
#[unsafe(no_mangle)]
static BOOT2_FIRMWARE: [u8; 256] = rp2040_boot2::BOOT_LOADER_W25Q080;

pub struct Board {
    pub clk: Pin<Gpio2, FunctionNull, PullDown>,
    pub si: Pin<Gpio3, FunctionNull, PullDown>,
    pub ao: AdcPin<Pin<Gpio26, FunctionSioInput, PullNone>>,
    pub adc: Adc,
    pub timer: Timer,
    pub clocks: ClocksManager,
    pub pio: pac::PIO0,
    pub dma: pac::DMA,
    pub resets: pac::RESETS,
}

/// Starts the chip at 125 MHz, and gives its parts and the serial port.
pub fn start() -> (Board, impl core::fmt::Write) {
    let mut pac = pac::Peripherals::take().unwrap();
    let (resets, watchdog) = (&mut pac.RESETS, &mut Watchdog::new(pac.WATCHDOG));
    let (xosc, system, usb) = (pac.XOSC, pac.PLL_SYS, pac.PLL_USB);
    let clocks =
        init_clocks_and_plls(12_000_000, xosc, pac.CLOCKS, system, usb, resets, watchdog).unwrap();
    let pins = Pins::new(pac.IO_BANK0, pac.PADS_BANK0, Sio::new(pac.SIO).gpio_bank0, resets);

    let wires = (pins.gpio16.into_function(), pins.gpio17.into_function());
    let format = UartConfig::new(115_200.Hz(), DataBits::Eight, None, StopBits::One);
    let serial = UartPeripheral::new(pac.UART0, wires, resets)
        .enable(format, clocks.peripheral_clock.freq())
        .unwrap();

    let board = Board {
        clk: pins.gpio2,
        si: pins.gpio3,
        ao: AdcPin::new(pins.gpio26.into_floating_input()).unwrap(),
        adc: Adc::new(pac.ADC, resets),
        timer: Timer::new(pac.TIMER, resets, &clocks),
        clocks,
        pio: pac.PIO0,
        dma: pac.DMA,
        resets: pac.RESETS,
    };
    (board, serial)
}
