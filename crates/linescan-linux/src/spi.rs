//! The converter's SPI device.

use std::io::ErrorKind;
use std::path::Path;

use linescan_core::Hertz;
use linux_embedded_hal::SpidevDevice;
use linux_embedded_hal::spidev::{SpiModeFlags, Spidev, SpidevOptions};

use crate::error::{Cause, Error};

/// Opens a device such as `/dev/spidev0.0` at no more than `clock`, in SPI mode 0.
///
/// That mode suits every converter of [`SpiAdc`](linescan_core::adc::SpiAdc). For another, call
/// `configure` on the result.
pub fn open_spi(path: impl AsRef<Path>, clock: Hertz) -> Result<SpidevDevice, Error> {
    let path = path.as_ref();
    let mut device = Spidev::open(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound => Error(Cause::NoSpi { path: path.into() }),
        ErrorKind::PermissionDenied => Error(Cause::Denied { path: path.into(), group: "spi" }),
        _ => Error::other(format!("open {}", path.display()), error),
    })?;
    let hz = clock.as_hz();
    device
        .configure(
            SpidevOptions::new().mode(SpiModeFlags::SPI_MODE_0).bits_per_word(8).max_speed_hz(hz),
        )
        .map_err(|error| {
            Error::other(format!("use {} as an SPI device at {hz} Hz", path.display()), error)
        })?;
    Ok(SpidevDevice(device))
}
