//! The converter's SPI device.

use std::io::ErrorKind;
use std::path::Path;

use embedded_hal::spi::{MODE_0, Mode, Phase, Polarity};
use linescan_core::Hertz;
use linux_embedded_hal::SpidevDevice;
use linux_embedded_hal::spidev::{SpiModeFlags, Spidev, SpidevOptions};

use crate::error::{Cause, Error};

/// Opens a device such as `/dev/spidev0.0` at no more than `clock`, in SPI mode 0.
///
/// That mode suits the MCP3008 and MCP3208. An AD7476A takes it only up to 10 MHz, so give that
/// and the ADS7883 mode 2, with [`open_spi_in_mode`].
pub fn open_spi(path: impl AsRef<Path>, clock: Hertz) -> Result<SpidevDevice, Error> {
    open_spi_in_mode(path, clock, MODE_0)
}

/// The same in any mode, such as `embedded_hal::spi::MODE_2`.
pub fn open_spi_in_mode(
    path: impl AsRef<Path>,
    clock: Hertz,
    mode: Mode,
) -> Result<SpidevDevice, Error> {
    let path = path.as_ref();
    let mut device = Spidev::open(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound => Error(Cause::NoSpi { path: path.into() }),
        ErrorKind::PermissionDenied => Error(Cause::Denied { path: path.into(), group: "spi" }),
        _ => Error::other(format!("open {}", path.display()), error),
    })?;
    let mut flags = SpiModeFlags::empty();
    flags.set(SpiModeFlags::SPI_CPOL, mode.polarity == Polarity::IdleHigh);
    flags.set(SpiModeFlags::SPI_CPHA, mode.phase == Phase::CaptureOnSecondTransition);
    let hz = clock.as_hz();
    device.configure(SpidevOptions::new().mode(flags).bits_per_word(8).max_speed_hz(hz)).map_err(
        |error| Error::other(format!("use {} as an SPI device at {hz} Hz", path.display()), error),
    )?;
    Ok(SpidevDevice(device))
}
