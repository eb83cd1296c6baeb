//! Why a device could not be opened, and what to do about it.

use std::path::PathBuf;
use std::{fmt, io};

/// Why a chip, a line or an SPI device could not be opened. Its text says what to do.
#[derive(Debug)]
pub struct Error(pub(crate) Cause);

#[derive(Debug)]
pub(crate) enum Cause {
    NoChip { wanted: String, found: Vec<String> },
    NoLine { chip: String, line: u32, lines: u32 },
    Busy { chip: String, line: u32, holder: String },
    NoVersion1 { chip: String },
    NoSpi { path: PathBuf },
    Denied { path: PathBuf, group: &'static str },
    Other { action: String, source: Box<dyn std::error::Error + Send + Sync> },
}

impl Error {
    /// `io::ErrorKind::NotFound` for a missing device or line, `ResourceBusy` for a line in use,
    /// `PermissionDenied`, `Unsupported` for a kernel without the GPIO interface, or `Other`.
    pub fn kind(&self) -> io::ErrorKind {
        match self.0 {
            Cause::NoChip { .. } | Cause::NoLine { .. } | Cause::NoSpi { .. } => {
                io::ErrorKind::NotFound
            }
            Cause::Busy { .. } => io::ErrorKind::ResourceBusy,
            Cause::Denied { .. } => io::ErrorKind::PermissionDenied,
            Cause::NoVersion1 { .. } => io::ErrorKind::Unsupported,
            Cause::Other { .. } => io::ErrorKind::Other,
        }
    }

    pub(crate) fn other(
        action: String,
        source: impl std::error::Error + Send + Sync + 'static,
    ) -> Self {
        Self(Cause::Other { action, source: Box::new(source) })
    }
}

/// Whether a missing permission lies behind `error`.
pub(crate) fn is_denied(error: &(dyn std::error::Error + 'static)) -> bool {
    std::iter::successors(Some(error), |error| error.source())
        .filter_map(|error| error.downcast_ref::<io::Error>())
        .any(|error| error.kind() == io::ErrorKind::PermissionDenied)
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Cause::NoChip { wanted, found } if found.is_empty() => write!(
                f,
                "cannot find {wanted}: there is no /dev/gpiochip*. Run this on the board itself; \
                 in a container, pass the device in with `--device`. If this is the board, its \
                 kernel lacks the GPIO character device (CONFIG_GPIO_CDEV)"
            ),
            Cause::NoChip { wanted, found } => write!(
                f,
                "cannot find {wanted}: this board has {}. Open the one that the sensor is wired \
                 to by its label; `gpioinfo` lists their lines",
                found.join(", ")
            ),
            Cause::NoLine { chip, line, lines } => write!(
                f,
                "{chip} has no line {line}: its {lines} lines count from 0. Give the GPIO number, \
                 not the pin's place on the header"
            ),
            Cause::Busy { chip, line, holder } => write!(
                f,
                "line {line} of {chip} is in use by \"{holder}\". Stop that program or disable \
                 that overlay, or choose another line; `gpioinfo` shows which are free"
            ),
            Cause::NoVersion1 { chip } => write!(
                f,
                "cannot take a line of {chip}: this kernel lacks version 1 of the GPIO character \
                 device. Boot one that was built with CONFIG_GPIO_CDEV_V1=y"
            ),
            Cause::NoSpi { path } => write!(
                f,
                "{} does not exist. Enable SPI (on a Raspberry Pi: \
                 `sudo raspi-config nonint do_spi 0`) and check `ls /dev/spidev*`",
                path.display()
            ),
            Cause::Denied { path, group } => write!(
                f,
                "no permission to open {}. Join the group that owns it (on a Raspberry Pi: \
                 `sudo usermod -aG {group} $USER`) and log in again",
                path.display()
            ),
            Cause::Other { action, source } => write!(f, "cannot {action}: {source}"),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0 {
            Cause::Other { source, .. } => Some(source.as_ref()),
            _ => None,
        }
    }
}
