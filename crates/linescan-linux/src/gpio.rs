//! GPIO chips and their lines.

use std::path::PathBuf;
use std::{fs, io};

use embedded_hal::digital::PinState;
use linux_embedded_hal::CdevPin;
use linux_embedded_hal::gpio_cdev::{self, LineRequestFlags};

use crate::error::{Cause, Error, is_denied};

/// The header's chip on a Pi 5, on a Pi 4, and on all earlier models.
const HEADER_LABELS: [&str; 3] = ["pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835"];

/// The name under which `gpioinfo` shows our lines.
const CONSUMER: &str = "linescan";

/// A GPIO controller. Its pins stay usable after it is dropped.
///
/// It is found by its label, because the number in `/dev/gpiochipN` changes between kernels.
#[derive(Debug)]
pub struct Chip(gpio_cdev::Chip);

impl Chip {
    /// The chip with this label, which `gpiodetect` prints in square brackets.
    pub fn open(label: &str) -> Result<Self, Error> {
        Self::find(&[label], format!("a GPIO chip labelled \"{label}\""))
    }

    /// The header of any Raspberry Pi. Its lines have their GPIO (BCM) numbers.
    pub fn raspberry_pi() -> Result<Self, Error> {
        Self::find(&HEADER_LABELS, "the GPIO header of a Raspberry Pi".into())
    }

    /// Takes `line` as an output, and drives it low.
    pub fn output(&mut self, line: u32) -> Result<CdevPin, Error> {
        self.output_at(line, PinState::Low)
    }

    /// Takes `line` as an output that has `level` from the start, as an active-low strobe needs.
    pub fn output_at(&mut self, line: u32, level: PinState) -> Result<CdevPin, Error> {
        self.request(line, LineRequestFlags::OUTPUT, level)
    }

    /// Takes `line` as an input.
    pub fn input(&mut self, line: u32) -> Result<CdevPin, Error> {
        self.request(line, LineRequestFlags::INPUT, PinState::Low)
    }

    fn find(labels: &[&str], wanted: String) -> Result<Self, Error> {
        let (mut found, mut unopened) = (Vec::new(), None);
        for path in chip_paths().map_err(|error| Error::other("list /dev".into(), error))? {
            // A chip that cannot be opened matters only if no other is the one wanted.
            match gpio_cdev::Chip::new(&path) {
                Ok(chip) if labels.contains(&chip.label()) => return Ok(Self(chip)),
                Ok(chip) => found.push(format!("\"{}\"", chip.label())),
                Err(error) => unopened = unopened.or(Some((path, error))),
            }
        }
        Err(match unopened {
            None => Error(Cause::NoChip { wanted, found }),
            Some((path, error)) if is_denied(&error) => {
                Error(Cause::Denied { path, group: "gpio" })
            }
            Some((path, error)) => Error::other(format!("open {}", path.display()), error),
        })
    }

    fn request(
        &mut self,
        line: u32,
        direction: LineRequestFlags,
        level: PinState,
    ) -> Result<CdevPin, Error> {
        let (chip, lines) = (self.0.label().to_owned(), self.0.num_lines());
        let Ok(handle) = self.0.get_line(line) else {
            return Err(Error(Cause::NoLine { chip, line, lines }));
        };
        let level = u8::from(level == PinState::High);
        let error = match handle.request(direction, level, CONSUMER).and_then(CdevPin::new) {
            Ok(pin) => return Ok(pin),
            Err(error) => error,
        };
        // gpio-cdev's errors do not give their `errno` away, so it is read here.
        Err(match handle.info().map_err(|_| io::Error::last_os_error().kind()) {
            Ok(info) if info.is_kernel() => {
                let holder = info.consumer().unwrap_or("the kernel").to_owned();
                Error(Cause::Busy { chip, line, holder })
            }
            // The line exists, so it is the request itself that the kernel does not know.
            Err(io::ErrorKind::InvalidInput) => Error(Cause::NoVersion1 { chip }),
            _ => Error::other(format!("take line {line} of {chip}"), error),
        })
    }
}

fn chip_paths() -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir("/dev")? {
        let entry = entry?;
        if entry.file_name().as_encoded_bytes().starts_with(b"gpiochip") {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}
