//! The RAM of each GPIO driver, with the HAL's pins and ADC, a clock, and every optional pin wired.

#![no_std]
#![no_main]

use firmware::{halt, probe};
use linescan_core::Sensor;
use linescan_core::gpio::Gpio;
use rp2040_hal::Timer;
use rp2040_hal::gpio::{DynPinId, FunctionSioOutput, Pin, PullDown};

firmware::print_panics!();

/// A pin that knows its number at run time. One that has it in its type takes no room.
type P = Pin<DynPinId, FunctionSioOutput, PullDown>;
/// As large as a closure that borrows the ADC and its input.
type Adc = [usize; 2];

fn size<Timing, Pins>(name: &str) {
    probe::report(name, &[size_of::<Sensor<Timing, Gpio<Pins, Adc, Timer, Timer>>>() as u32], &[]);
}

#[cortex_m_rt::entry]
fn main() -> ! {
    size::<tsl1410r::Timing, tsl1410r::Pins<P, P, P, P>>("tsl1410r");
    size::<cmos1421::Timing, cmos1421::Pins<P, P, P, P, P, P, P, P, P>>("cmos1421");
    size::<ccd143a::Timing, ccd143a::Pins<P, P, P, P>>("ccd143a");
    size::<hamamatsu_s1012x::Timing, hamamatsu_s1012x::Pins<P, P, P, P, P, P>>("s1012x");
    size::<tcd1304::Timing, tcd1304::Pins<P, P, P>>("tcd1304");
    size::<c12880ma::Timing, c12880ma::Pins<P, P, P>>("c12880ma");
    probe::mark("done");
    halt()
}
