//! The instruments on USB, found without opening any port.

use anyhow::{Context, Result};
use linescan_instrument::{MANUFACTURER, USB_PRODUCT, USB_VENDOR};
use serialport::{SerialPortInfo, SerialPortType};

use crate::outcome::failed;

pub(crate) const NONE_FOUND: &str = "no instrument is on USB: plug one in, with a cable that \
    carries data. A Pico that shows as a drive still needs its firmware";

#[derive(Debug, PartialEq)]
pub(crate) struct Found {
    pub(crate) port: String,
    pub(crate) product: String,
    pub(crate) serial: String,
}

pub(crate) fn instruments() -> Result<Vec<Found>> {
    // The library panics in a container that has no such folder.
    if cfg!(target_os = "linux") && !std::path::Path::new("/sys/class/tty").is_dir() {
        return Ok(Vec::new());
    }
    Ok(among(serialport::available_ports().context("cannot list the serial ports")?))
}

/// The port of the one instrument among `found`.
pub(super) fn only(mut found: Vec<Found>) -> Result<String> {
    if found.len() > 1 {
        let ports = Vec::from_iter(found.iter().map(|it| it.port.as_str())).join(", ");
        anyhow::bail!("several instruments are on USB, so give one as --port: {ports}");
    }
    found.pop().map(|it| it.port).ok_or_else(|| failed(NONE_FOUND))
}

fn among(ports: Vec<SerialPortInfo>) -> Vec<Found> {
    let ours = |SerialPortInfo { port_name, port_type }| {
        let SerialPortType::UsbPort(usb) = port_type else { return None };
        // Other devices share the test id. Windows gives the maker of its own driver instead.
        let is_made_here = cfg!(windows) || usb.manufacturer.as_deref() == Some(MANUFACTURER);
        // macOS lists each port a second time, as one that waits for a carrier.
        let is_twin = port_name.starts_with("/dev/tty.");
        ((usb.vid, usb.pid) == (USB_VENDOR, USB_PRODUCT) && is_made_here && !is_twin).then(|| {
            let (product, serial) = (usb.product, usb.serial_number);
            Found {
                port: port_name,
                product: product.unwrap_or_default(),
                serial: serial.unwrap_or_default(),
            }
        })
    };
    let mut found = Vec::from_iter(ports.into_iter().filter_map(ours));
    found.sort_by(|one, other| one.port.cmp(&other.port));
    found
}

#[cfg(test)]
mod tests {
    use serialport::UsbPortInfo;

    use super::*;

    fn port(name: &str, pid: u16, maker: &str) -> SerialPortInfo {
        let (manufacturer, product) = (Some(maker.into()), Some("Pico".into()));
        let usb = UsbPortInfo { vid: 0x1209, pid, serial_number: None, manufacturer, product };
        SerialPortInfo { port_name: name.into(), port_type: SerialPortType::UsbPort(usb) }
    }

    #[test]
    fn auto_takes_the_one_port_with_our_id_and_never_guesses() {
        let mut ports = vec![
            SerialPortInfo { port_name: "/dev/ttyS0".into(), port_type: SerialPortType::PciPort },
            port("/dev/ttyACM0", 2, "linescan"),
            port("/dev/tty.usbmodem1", 1, "linescan"),
        ];
        ports.extend(cfg!(unix).then(|| port("/dev/ttyACM1", 1, "another maker")));
        let auto = |ports: &[_]| only(among(ports.to_vec())).map_err(|error| error.to_string());
        assert!(auto(&ports).unwrap_err().contains("no instrument is on USB"));
        ports.push(port("/dev/ttyACM3", 1, "linescan"));
        assert_eq!(auto(&ports).unwrap(), "/dev/ttyACM3");
        ports.push(port("/dev/ttyACM2", 1, "linescan"));
        assert!(auto(&ports).unwrap_err().ends_with("--port: /dev/ttyACM2, /dev/ttyACM3"));
    }
}
