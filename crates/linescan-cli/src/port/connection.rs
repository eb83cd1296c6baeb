//! Opening a serial port or a socket, and what to say if that fails.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::Duration;

use anyhow::Result;

use super::address::Address;
use super::usb;
use crate::outcome::failed;

/// How long a read or a write waits, before its caller can look at the time and at Ctrl-C.
const TURN: Duration = Duration::from_millis(100);
/// USB takes no notice of it.
const BAUD: u32 = 115_200;

pub(super) trait Connection: Read + Write {}

impl<T: Read + Write> Connection for T {}

/// The connection, and the address that `auto` stood for.
pub(super) fn open(
    address: &Address,
    patience: Duration,
) -> Result<(Box<dyn Connection>, Address)> {
    let connection: Box<dyn Connection> = match address {
        Address::Auto => return open(&Address::Serial(usb::only(usb::instruments()?)?), patience),
        Address::Serial(path) => {
            let opened = serialport::new(path, BAUD).timeout(TURN).dtr_on_open(true).open_native();
            Box::new(Serial(opened.map_err(|error| failed(explain(path, &error)))?))
        }
        Address::Tcp(host) => Box::new(connect(host, patience).map_err(|error| {
            failed(format!(
                "cannot reach {address}: {error}. Check that `linescan serve` runs there, and \
                 that its --listen lets other computers in"
            ))
        })?),
    };
    Ok((connection, address.clone()))
}

fn connect(host: &str, patience: Duration) -> io::Result<TcpStream> {
    let mut connected = Err(ErrorKind::AddrNotAvailable.into());
    for address in host.to_socket_addrs()? {
        connected = connected.or_else(|_| TcpStream::connect_timeout(&address, patience));
    }
    let socket = connected?;
    socket.set_nodelay(true)?;
    socket.set_read_timeout(Some(TURN))?;
    socket.set_write_timeout(Some(TURN))?;
    Ok(socket)
}

fn explain(path: &str, error: &serialport::Error) -> String {
    use serialport::ErrorKind::{Io, NoDevice};
    // Windows reports a missing port as it does a busy one.
    let is_listed = || {
        let ports = serialport::available_ports().unwrap_or_default();
        ports.iter().any(|port| port.port_name.eq_ignore_ascii_case(path))
    };
    match error.kind() {
        NoDevice if cfg!(unix) || is_listed() => format!(
            "{path} is busy: close the other program that has it open, such as a terminal or \
             another linescan. ModemManager holds a new port for some seconds, too"
        ),
        Io(ErrorKind::PermissionDenied) => format!(
            "no permission to open {path}: join the group that owns it, as with \
             `sudo usermod -aG dialout $USER`, and log in again"
        ),
        NoDevice | Io(ErrorKind::NotFound) => format!(
            "there is no port {path}: plug the instrument in, and see `linescan instrument list`. \
             A network address begins with tcp://"
        ),
        _ => format!("cannot open {path} as a serial port: {error}"),
    }
}

#[cfg(unix)]
struct Serial(serialport::TTYPort);
#[cfg(windows)]
struct Serial(serialport::COMPort);

impl Read for Serial {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.read(bytes)
    }
}

impl Write for Serial {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // The timeout only covers the wait for some room. A longer write could block for ever.
        const USB_PACKET: usize = 64;
        self.0.write(&bytes[..bytes.len().min(USB_PACKET)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// A pseudo-terminal would stay locked after it is closed.
#[cfg(unix)]
impl Drop for Serial {
    fn drop(&mut self) {
        // The device may be gone already.
        let _ = self.0.set_exclusive(false);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A test that runs as root can be denied nothing.
    #[test]
    fn a_missing_permission_names_the_remedy() {
        let denied = io::Error::from(ErrorKind::PermissionDenied).into();
        let message = explain("/dev/ttyACM0", &denied);
        assert!(message.contains("no permission to open /dev/ttyACM0"), "{message}");
        assert!(message.contains("usermod -aG dialout"), "{message}");
    }
}
