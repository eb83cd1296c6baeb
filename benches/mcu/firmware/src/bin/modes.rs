//! What only one sensor can do, on the PIO engine. A scenario is named `sensor/mode/converter`.

#![no_std]
#![no_main]

use core::time::Duration;

use cmos1421::{FowlerSampler, Signal};
use firmware::hal::adc::AdcPin;
use firmware::hal::pio::PIOExt;
use firmware::{Block, Board, halt, probe};
use hamamatsu_s1012x::VariableIntegration;
use linescan_core::engine::Engine;
use linescan_core::{Hertz, LineSensor, Sensor};
use linescan_pio::{OnChip, Parallel, Parts};

firmware::print_panics!();

type Function = <Block as PIOExt>::PinFunction;

const fn us(microseconds: u64) -> Duration {
    Duration::from_micros(microseconds)
}

/// Hands `$script` a sensor on the converter that is named. Inside `$pins`, `$gpio` has the board's.
macro_rules! run {
    ($converter:expr, $config:expr, $script:ident, |$gpio:ident| $pins:expr) => {{
        let Board { pins: $gpio, adc, pio, dma, timer, clocks, mut resets } = Board::take();
        let (pins, timing, memory) = ($pins, $config.check().unwrap(), memory());
        let channels = (dma.ch3, dma.ch5, dma.ch1, dma.ch7);
        let time = move || timer.get_counter().ticks() * 1_000;
        if $converter == "pair" {
            let data = data!($gpio: gpio10 gpio11 gpio12 gpio13 gpio14 gpio15 gpio16 gpio17 gpio18
                gpio19 gpio20 gpio21 gpio22 gpio23 gpio24 gpio25 gpio26 gpio27 gpio28 gpio29);
            let [clock] = outputs!($gpio: gpio9);
            let adc = Parallel::new(clock, data, Hertz::mhz(20)).pair().pipeline_delay(4);
            let parts = Parts { pio, dma: channels, pins, adc, memory };
            $script(Sensor::with_engine(firmware::engine(parts, time, &clocks, &mut resets), timing));
        } else {
            let inputs = data!($gpio: gpio26 gpio27).map(|pin| AdcPin::new(pin).unwrap());
            let parts = Parts { pio, dma: channels, pins, adc: OnChip::new(adc, dma.ch9, inputs), memory };
            $script(Sensor::with_engine(firmware::engine(parts, time, &clocks, &mut resets), timing));
        }
    }};
}

macro_rules! data {
    ($gpio:ident: $($pin:ident)*) => { [$($gpio.$pin.into_floating_input().into_dyn_pin()),*] };
}

macro_rules! outputs {
    ($gpio:ident: $($pin:ident)*) => { [$($gpio.$pin.into_function::<Function>().into_dyn_pin()),*] };
}

fn memory() -> &'static mut [u32] {
    cortex_m::singleton!(: [u32; 24_000] = [0; 24_000]).unwrap()
}

/// A capture, and then a stream whose exposure grows by a quarter.
fn lines(mut sensor: impl LineSensor) {
    let line = &mut [0; 2048][..sensor.pixels()];
    probe::line("first", &sensor.capture(line).unwrap(), line);
    for index in 0..5 {
        if index == 2 {
            sensor.set_exposure(sensor.schedule().exposure() * 5 / 4).unwrap();
        }
        let info = sensor.next_line(line).unwrap();
        probe::line(if index == 0 { "first" } else { "next" }, &info, line);
    }
}

/// The four reads of one exposure, and then the result of another.
fn fowler<E: Engine>(mut sensor: Sensor<cmos1421::Timing<'static>, E>) {
    let (line, timing) = (&mut [0; 2048], *sensor.timing());
    for _ in 0..4 {
        probe::line("first", &sensor.next_line(line).unwrap(), line);
    }
    let mut sampler = FowlerSampler::new(sensor, &timing, [Signal::ZERO; 2048], u16::MAX);
    probe::line("result", &sampler.next_line(line).unwrap(), line);
}

/// Two frames of three scans.
fn frames<E: Engine>(mut sensor: Sensor<hamamatsu_s1012x::Timing, E>) {
    let multiples: [u8; 256] = core::array::from_fn(|pixel| 1 + (pixel / 10 % 3) as u8);
    let (mut line, mut sums) = ([0; 256], [0; 256]);
    let mut frames = VariableIntegration::new(3, &multiples, &mut line, &mut sums).streaming();
    for _ in 0..2 {
        let flags = sensor.run(&mut frames).unwrap();
        let (mut sums, mut exposure) = ([0; 256], Duration::ZERO);
        for (sum, pixel) in sums.iter_mut().zip(frames.pixels()) {
            (*sum, exposure) = (pixel.sum() as u16, pixel.exposure());
        }
        probe::report("frame", &[0, exposure.as_nanos() as u32, flags.bits().into()], &sums);
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let buffer = &mut [0; 64];
    let mut words = probe::scenario(buffer).split('/');
    let [_, mode, converter] = core::array::from_fn(|_| words.next().unwrap_or(""));
    match mode {
        "held" => {
            use tsl1410r::{Config, Pins};
            let config = Config::serial().clock(Hertz::mhz(8)).exposure(us(3000));
            run!(converter, config.line_period(us(4500)).hold_ahead(us(500)), lines, |gpio| {
                let [clk, si, hold] = outputs!(gpio: gpio0 gpio1 gpio2);
                Pins::new(clk, si).hold(hold)
            });
        }
        "gated" => {
            use ccd143a::{Config, Pins};
            let config = Config::two_channels().clock(Hertz::mhz(6)).exposure(us(1000));
            run!(converter, config.sample_and_hold(), lines, |gpio| {
                let [phi_t, phi_x, a, b] = outputs!(gpio: gpio0 gpio1 gpio2 gpio3);
                Pins::new(phi_t, phi_x).phi_shg(a, b)
            });
        }
        "fowler" => {
            use cmos1421::{Config, Pins};
            let (khz, exposure) =
                if converter == "pair" { (2000, us(5000)) } else { (400, us(16_000)) };
            run!(
                converter,
                Config::fowler(2).clock(Hertz::khz(khz)).exposure(exposure),
                fowler,
                |gpio| {
                    let [tck, tx, tdi, pd] = outputs!(gpio: gpio0 gpio1 gpio2 gpio3);
                    let [trstn, imode0, imode1, tms] = outputs!(gpio: gpio4 gpio5 gpio6 gpio7);
                    Pins::new(tck, tx, tdi, pd, trstn, imode0, imode1).tms(tms)
                }
            );
        }
        _ => {
            use hamamatsu_s1012x::{Config, Part, Pins};
            run!(converter, Config::new(Part::S10123_256).exposure(us(20_000)), frames, |gpio| {
                let [clk, st, int, reset, clamp] = outputs!(gpio: gpio0 gpio1 gpio2 gpio3 gpio4);
                Pins::new(clk, st, int).reset(reset).clamp(clamp)
            });
        }
    }
    probe::mark("done");
    halt()
}
