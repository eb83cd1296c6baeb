//! What is done with a sensor.

use firmware::{Timer, probe};
use hamamatsu_s1012x::VariableIntegration;
use linescan_core::Sensor;
use linescan_core::engine::{Engine, Lending, NbEngine};
use linescan_core::waveform::Protocol;

use crate::streams::{self, LONGEST_LINE};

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

pub fn play<P: Extras, E: NbEngine + Lending>(
    sensor: &mut Sensor<P, E>,
    script: &str,
    timer: Timer,
) {
    match script {
        "race" => streams::race(sensor),
        "retime" => streams::retime(sensor, timer),
        "borrow" => streams::borrow(sensor, timer),
        "abandon" => streams::abandon(sensor, timer),
        "operate" | "rewind" => P::operate(sensor),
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
fn tour<P: Protocol, E: Engine>(sensor: &mut Sensor<P, E>, timer: Timer) {
    let line = &mut [0; LONGEST_LINE][..sensor.pixels()];
    let mut name = "first";
    for stop in 0..7 {
        match stop {
            3 => streams::dawdle(sensor, timer, 4),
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
