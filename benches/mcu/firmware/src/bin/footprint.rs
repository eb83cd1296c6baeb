//! A program that is a whole gauge if it is built with `gauge`, captures lines if it is built with
//! `driver`, and otherwise only uses the pins, the delay and the ADC.
//!
//! It is only weighed. It starts no clocks and takes no lock, because the HAL's code for those
//! divides and can panic, which would hide the same in the driver.

#![no_std]
#![no_main]

use core::hint::black_box;

use firmware::{Spin, halt};
use rp2040_hal::adc::AdcPin;
use rp2040_hal::{Adc, Sio, gpio, pac};

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    halt()
}

#[cortex_m_rt::entry]
fn main() -> ! {
    // SAFETY: nothing else has them.
    let mut pac = unsafe { pac::Peripherals::steal() };
    let bank = Sio::new(pac.SIO).gpio_bank0;
    let pins = gpio::Pins::new(pac.IO_BANK0, pac.PADS_BANK0, bank, &mut pac.RESETS);
    let mut adc = Adc::new(pac.ADC, &mut pac.RESETS);
    let Ok(mut input) = AdcPin::new(pins.gpio26.into_floating_input()) else { halt() };
    let (clk, si) = (pins.gpio0.into_push_pull_output(), pins.gpio1.into_push_pull_output());
    let convert = || adc.read(&mut input);
    let line = &mut [0; tsl1410r::PIXELS];

    #[cfg(feature = "gauge")]
    {
        use linescan_analysis::Edges;
        use linescan_core::pipeline::AutoExposure;
        use tsl1410r::{Config, Counter, Hertz, Pins, Timing, Tsl1410r, adc};
        const TIMING: Timing = Config::serial().checked();
        let clock = Counter::new(|| pac.TIMER.timerawl().read().bits(), 32, Hertz::mhz(1));
        let mut sensor = Tsl1410r::new(Pins::new(clk, si), adc::from_fn(convert), Spin, TIMING)
            .with_clock(clock);
        let Ok(mut exposure) = AutoExposure::new(sensor.schedule(), 100..4_000, 3_000) else {
            halt()
        };
        loop {
            if black_box(exposure.settle(&mut sensor, line)).is_ok() {
                black_box(Edges::new(500.0).find(line).next());
            }
        }
    }
    #[cfg(all(feature = "driver", not(feature = "gauge")))]
    {
        use tsl1410r::{Config, Pins, Timing, Tsl1410r, adc};
        const TIMING: Timing = Config::serial().checked();
        let mut sensor = Tsl1410r::new(Pins::new(clk, si), adc::from_fn(convert), Spin, TIMING);
        loop {
            black_box(&sensor.capture(line));
            black_box(&line);
        }
    }
    #[cfg(not(any(feature = "driver", feature = "gauge")))]
    {
        use embedded_hal::{delay::DelayNs, digital::OutputPin};
        let (mut clk, mut si, mut convert) = (clk, si, convert);
        loop {
            let Ok(()) = clk.set_high().and(si.set_high());
            Spin.delay_ns(50);
            line[0] = convert().unwrap_or(0);
            black_box(&line);
        }
    }
}
