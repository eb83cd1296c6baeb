//! The scripts that only an engine which runs by itself can follow.

use embedded_hal::delay::DelayNs;
use firmware::{Timer, probe};
use linescan_core::engine::{Engine, Lending, NbEngine};
use linescan_core::waveform::Protocol;
use linescan_core::{Request, Sensor};

pub const LONGEST_LINE: usize = tcd1304::Part::Tcd1304.elements();

/// The CPU copies two pixels at a time into a line that begins on a word.
#[repr(align(4))]
pub struct Line(pub [u16; LONGEST_LINE]);

fn name(index: u32) -> &'static str {
    if index == 0 { "first" } else { "next" }
}

/// Lets so many of the schedule's line periods pass.
pub fn dawdle<P: Protocol, E>(sensor: &Sensor<P, E>, mut timer: Timer, periods: u32) {
    timer.delay_us(sensor.schedule().line_period().as_micros() as u32 * periods);
}

/// Streams as fast as it can, and sleeps between lines.
#[inline(never)]
pub fn race<P: Protocol, E: NbEngine>(sensor: &mut Sensor<P, E>) {
    let line = &mut Line([0; LONGEST_LINE]).0[..sensor.pixels()];
    for index in 0..12 {
        sensor.start(Request::NextLine).unwrap();
        let info = loop {
            match sensor.poll(line) {
                Err(nb::Error::WouldBlock) => firmware::await_dma_interrupt(),
                result => break result.unwrap(),
            }
        };
        probe::line(name(index), &info, line);
    }
}

/// Changes the exposure of a stream: once, in lines that follow each other, and before falling
/// behind. Last it reports the exposure that is set.
#[inline(never)]
pub fn retime<P: Protocol, E: Engine>(sensor: &mut Sensor<P, E>, mut timer: Timer) {
    let line = &mut [0; LONGEST_LINE][..sensor.pixels()];
    let (exposure, period) = (sensor.schedule().exposure(), sensor.schedule().line_period());
    for index in 0..14 {
        if let Some((_, eighths)) =
            [(1, 10), (4, 9), (5, 12), (9, 11)].iter().find(|it| it.0 == index)
        {
            sensor.set_exposure(exposure * *eighths / 8).unwrap();
        }
        let info = sensor.next_line(line).unwrap();
        probe::line(name(index), &info, line);
        if index == 9 {
            timer.delay_us(period.as_micros() as u32 * 5);
        }
    }
    probe::report("set", &[sensor.schedule().exposure().as_nanos() as u32], &[]);
}

/// Borrows the lines of a stream, and holds one of them for three periods before it is checked.
#[inline(never)]
pub fn borrow<P: Protocol, E: Engine + Lending>(sensor: &mut Sensor<P, E>, mut timer: Timer) {
    let period_us = sensor.schedule().line_period().as_micros() as u32;
    for index in 0..6 {
        match sensor.borrow_next_line() {
            Ok((line, info)) => {
                timer.delay_us(if index == 2 { 3 * period_us } else { 0 });
                probe::line(name(index), &info, line);
            }
            Err(error) => return probe::print(format_args!("{error}")),
        }
    }
}

/// Leaves a stream, and then a capture, at some point of a line. A line follows each.
#[inline(never)]
pub fn abandon<P: Protocol, E: NbEngine>(sensor: &mut Sensor<P, E>, mut timer: Timer) {
    let line = &mut [0; LONGEST_LINE][..sensor.pixels()];
    let period_us = sensor.schedule().line_period().as_micros() as u32;
    for request in [Request::NextLine, Request::Capture] {
        sensor.start(request).unwrap();
        timer.delay_us(period_us * 3 / 2);
        sensor.stop();
        let info = sensor.next_line(line).unwrap();
        probe::line("first", &info, line);
    }
}
