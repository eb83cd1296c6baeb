//! The devices that the binary has open.

use std::collections::BTreeMap;
use std::ffi::c_int;

use super::machine::{Answer, Machine};
use super::spidev::Spidev;

/// Simulated devices get descriptors from here on, so that others are told apart without a lock.
pub(super) const FIRST_FD: c_int = 512;

/// What a descriptor stands for.
#[derive(Clone, Debug)]
pub(super) enum Device {
    Chip { path: String },
    Line { line: u32, output: bool },
    Spi(Spidev),
}

pub(super) struct Kernel {
    pub(super) machine: Machine,
    pub(super) devices: BTreeMap<c_int, Device>,
}

impl Kernel {
    pub(super) fn open(&mut self, path: &str) -> Answer {
        let board = &self.machine.board;
        let device = match (board.chips.get(path), board.converters.get(path)) {
            (Some(_), _) => Device::Chip { path: path.into() },
            (_, Some(attachment)) => Device::Spi(Spidev::new(attachment.clone())),
            _ => return Err(libc::ENOENT),
        };
        if board.denied.iter().any(|prefix| path.starts_with(prefix)) {
            return Err(libc::EACCES);
        }
        Ok(self.install(device))
    }

    pub(super) fn install(&mut self, device: Device) -> c_int {
        // SAFETY: the call takes no pointer. Any descriptor serves to hold the number.
        let fd = unsafe { libc::fcntl(libc::STDERR_FILENO, libc::F_DUPFD_CLOEXEC, FIRST_FD) };
        assert!(fd >= FIRST_FD, "no descriptor is free");
        self.devices.insert(fd, device);
        fd
    }
}
