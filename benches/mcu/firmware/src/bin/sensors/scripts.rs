//! What is done with a sensor.

use embedded_hal::delay::DelayNs;
use firmware::probe;
use hamamatsu_s1012x::VariableIntegration;
use linescan_core::engine::{Engine, NbEngine};
use linescan_core::waveform::Protocol;
use linescan_core::{Request, Sensor};
use rp2040_hal::Timer;
use rp2040_hal::pac::{Interrupt, NVIC};

const LONGEST_LINE: usize = ccd143a::SLOTS;

/// The chip's own operations.
pub trait Extras: Protocol {
    fn operate<E: Engine>(_sensor: &mut Sensor<Self, E>) {}
}

impl Extras for cmos1421::Timing<'_> {
    fn operate<E: Engine>(sensor: &mut Sensor<Self, E>) {
        let captured =
            sensor.run(&mut cmos1421::Jtag::instruction(0b111, 3).data(0xb5, 9)).unwrap();
        probe::report("jtag", &[captured.instruction, captured.data as u32], &[]);
    }
}

impl Extras for hamamatsu_s1012x::Timing {
    fn operate<E: Engine>(sensor: &mut Sensor<Self, E>) {
        let multiples: [u8; 256] = core::array::from_fn(|pixel| 1 + u8::from(pixel % 3 == 0));
        let (mut line, mut sums) = ([0; 256], [0; 256]);
        let mut frame = VariableIntegration::new(2, &multiples, &mut line, &mut sums);
        let flags = sensor.run(&mut frame).unwrap();
        let mut values = [0; 256];
        values
            .iter_mut()
            .zip(frame.pixels())
            .for_each(|(value, pixel)| *value = pixel.sum() as u16);
        let exposure = frame.pixels().next().unwrap().exposure();
        probe::report("sums", &[flags.bits().into(), exposure.as_nanos() as u32], &values);
    }
}

pub fn play<P: Extras, E: NbEngine>(sensor: &mut Sensor<P, E>, script: &str, timer: Timer) {
    match script {
        "race" => race(sensor),
        "operate" => P::operate(sensor),
        _ => block(sensor, script, timer),
    }
}

/// The scripts for an engine that can only block.
pub fn block<P: Protocol, E: Engine>(sensor: &mut Sensor<P, E>, script: &str, timer: Timer) {
    if script == "captures" { captures(sensor) } else { tour(sensor, timer) }
}

#[inline(never)]
fn captures<P: Protocol, E: Engine>(sensor: &mut Sensor<P, E>) {
    let line = &mut [0; LONGEST_LINE][..sensor.pixels()];
    for _ in 0..2 {
        let info = sensor.capture(line).unwrap();
        probe::line("first", &info, line);
    }
}

/// Captures, streams, falls behind, changes the exposure and captures again. An error is printed,
/// and the tour goes on.
#[inline(never)]
fn tour<P: Protocol, E: Engine>(sensor: &mut Sensor<P, E>, mut timer: Timer) {
    let line = &mut [0; LONGEST_LINE][..sensor.pixels()];
    let mut name = "first";
    for stop in 0..7 {
        match stop {
            3 => timer.delay_us(sensor.schedule().line_period().as_micros() as u32 * 4),
            5 => sensor.set_exposure(sensor.schedule().exposure() * 5 / 4).unwrap(),
            _ => {}
        }
        let captures = stop == 0 || stop == 6;
        match if captures { sensor.capture(line) } else { sensor.next_line(line) } {
            Ok(info) => {
                let follows = (2..5).contains(&stop) && (info.read() > 0 || name == "next");
                probe::line(if follows { "next" } else { "first" }, &info, line);
                name = if sensor.timing().reads().is_some() { "first" } else { "next" };
            }
            Err(error) => {
                probe::print(format_args!("{error}"));
                name = "first";
            }
        }
    }
}

/// Streams as fast as it can, and sleeps between lines.
#[inline(never)]
fn race<P: Protocol, E: NbEngine>(sensor: &mut Sensor<P, E>) {
    let line = &mut [0; LONGEST_LINE][..sensor.pixels()];
    // The interrupt only wakes the core.
    cortex_m::interrupt::disable();
    // SAFETY: interrupts are off.
    unsafe { NVIC::unmask(Interrupt::DMA_IRQ_0) };
    for index in 0..12 {
        sensor.start(Request::NextLine).unwrap();
        let info = loop {
            match sensor.poll(line) {
                Err(nb::Error::WouldBlock) => cortex_m::asm::wfi(),
                result => break result.unwrap(),
            }
            NVIC::unpend(Interrupt::DMA_IRQ_0);
        };
        probe::line(if index == 0 { "first" } else { "next" }, &info, line);
    }
}
