//! A peripheral that only the emulator has, through which the firmware talks to the judge.

use core::fmt::{self, Write};

use linescan_core::LineInfo;

/// A read gives the next letter of the scenario's name, or 0. A write prints a letter.
const LETTER: usize = 0;
/// Adds a word to a report: the address and length of its name, those of its line, and numbers.
const WORD: usize = 1;
/// Sends the report.
const SEND: usize = 2;

const PROBE: *mut u32 = 0x4018_0000 as *mut u32;

fn write(register: usize, value: u32) {
    // SAFETY: the emulator maps the three registers.
    unsafe { PROBE.add(register).write_volatile(value) }
}

/// The name of the scenario to run.
pub fn scenario(buffer: &mut [u8]) -> &str {
    // SAFETY: as in `write`.
    buffer.fill_with(|| unsafe { PROBE.add(LETTER).read_volatile() } as u8);
    core::str::from_utf8(buffer).unwrap_or("").trim_end_matches('\0')
}

#[inline(never)]
pub fn report(name: &str, numbers: &[u32], line: &[u16]) {
    let line = core::hint::black_box(line);
    let places = [name.as_ptr() as usize, name.len(), line.as_ptr() as usize, line.len()];
    places.into_iter().for_each(|word| write(WORD, word as u32));
    numbers.iter().for_each(|&word| write(WORD, word));
    write(SEND, 0);
}

/// Notes the time.
pub fn mark(name: &str) {
    report(name, &[], &[]);
}

/// Hands a line over to be checked. `name` is `first` unless it follows the last in a stream.
pub fn line(name: &str, info: &LineInfo, line: &[u16]) {
    let (exposure_ns, timestamp_ns) =
        (info.exposure_ns() as u32, info.timestamp().as_nanos() as u32);
    let flags = info.flags().bits().into();
    report(name, &[info.missed(), exposure_ns, flags, timestamp_ns, info.is_lit().into()], line);
}

/// Prints one line.
pub fn print(text: fmt::Arguments<'_>) {
    struct Printer;

    impl Write for Printer {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            text.bytes().for_each(|byte| write(LETTER, byte.max(b' ').into()));
            Ok(())
        }
    }
    let _ = Printer.write_fmt(text);
    write(LETTER, b'\n'.into());
}

/// Channel 0 in one cycle, from a register of the SIO that only the emulator has.
#[inline(always)]
pub fn instant_sample() -> u16 {
    // SAFETY: the emulator maps the register.
    unsafe { (0xd000_000c as *const u32).read_volatile() as u16 }
}
