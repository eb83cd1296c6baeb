//! A serial port: a pseudo-terminal, whose other end leads to the server.

use std::fs::File;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::os::fd::AsRawFd;
use std::os::unix::fs::OpenOptionsExt;
use std::process::Stdio;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use nix::fcntl::OFlag;
use nix::pty;
use nix::sys::termios::{self, SetArg};

use super::support::{Server, assert_pattern, await_rows, pattern};
use crate::{Desk, assert_says};

/// What a cable does to the bytes on their way to the host.
type Fault = Box<dyn FnMut(&mut Vec<u8>) + Send>;

struct Cable {
    /// The host's end, which stays open so that the other never sees it hang up.
    end: File,
    name: String,
    is_pulled: Arc<AtomicBool>,
    carrier: JoinHandle<()>,
}

impl Cable {
    fn new(server: &Server, mut fault: Fault) -> Self {
        // No child may inherit the device's end, or the cable could not be pulled.
        let flags = OFlag::O_RDWR | OFlag::O_NOCTTY | OFlag::O_CLOEXEC | OFlag::O_NONBLOCK;
        let mut device = pty::posix_openpt(flags).unwrap();
        pty::unlockpt(&device).unwrap();
        let name = pty::ptsname_r(&device).unwrap();
        let end =
            File::options().write(true).custom_flags(OFlag::O_NOCTTY.bits()).open(&name).unwrap();
        let mut mode = termios::tcgetattr(end.as_raw_fd()).unwrap();
        termios::cfmakeraw(&mut mode);
        termios::tcsetattr(end.as_raw_fd(), SetArg::TCSANOW, &mode).unwrap();

        let mut socket = TcpStream::connect(&server.address).unwrap();
        socket.set_nonblocking(true).unwrap();
        socket.set_nodelay(true).unwrap();
        let is_pulled = Arc::new(AtomicBool::new(false));
        let has_ended = is_pulled.clone();
        let carrier = thread::spawn(move || {
            let (mut chunk, mut waiting) = ([0; 4096], Vec::new());
            while !has_ended.load(Ordering::Relaxed) {
                thread::sleep(Duration::from_millis(1));
                let count = device.read(&mut chunk).unwrap_or(0);
                socket.write_all(&chunk[..count]).unwrap();
                if waiting.is_empty() {
                    let count = socket.read(&mut chunk).unwrap_or(0);
                    waiting.extend(&chunk[..count]);
                    fault(&mut waiting);
                }
                waiting.drain(..device.write(&waiting).unwrap_or(0));
            }
        });
        Self { end, name, is_pulled, carrier }
    }

    fn port(&self) -> String {
        format!("--port {}", self.name)
    }

    fn pull(self) {
        self.is_pulled.store(true, Ordering::Relaxed);
        self.carrier.join().unwrap();
    }
}

fn plugged(fault: impl FnMut(&mut Vec<u8>) + Send + 'static) -> (Desk, Server, Cable) {
    let desk = Desk::new();
    let server = Server::new(&desk, &format!("--sensor tsl1401cl {}", pattern(&desk, 128)));
    let cable = Cable::new(&server, Box::new(fault));
    (desk, server, cable)
}

#[test]
fn whatever_an_earlier_host_left_is_ended() {
    let (desk, _server, mut cable) = plugged(|_| {});
    for last_words in ["SENS:EXP 1", "STR?\n", "CAL:DATA #3900abc"] {
        cable.end.write_all(last_words.as_bytes()).unwrap();
        desk.run(0, &format!("capture {} --lines 2 -o a.csv", cable.port()));
        let row = desk.rows("a.csv").remove(1);
        assert_pattern(&row.pixels, 128);
        assert_eq!((row.exposure_ns / 1e6).round(), 10.0);
    }
    cable.pull();
}

#[test]
fn a_port_is_busy_while_it_captures_and_a_pulled_cable_keeps_the_lines() {
    let (desk, _server, cable) = plugged(|_| {});
    let args = format!("capture {} --port-timeout 1min --lines 1000000 -o a.csv", cable.port());
    let child = desk.command(&args).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    await_rows(&desk, "a.csv", 5);
    assert_says(&desk.run(1, &args), &["is busy: close the other program"]);
    cable.pull();
    let output = child.wait_with_output().unwrap();
    let rows = desk.rows("a.csv");
    assert_eq!(output.status.code(), Some(1));
    let failure = format!("line {} failed: the connection", rows.len());
    assert_says(&String::from_utf8_lossy(&output.stderr), &[&failure, "check the cable"]);
    rows.iter().for_each(|row| assert_pattern(&row.pixels, 128));
}

/// Has `fault` strike from the third line's block on, and tells it whether that is the one.
fn from_third_block(mut fault: impl FnMut(&mut Vec<u8>, bool)) -> impl FnMut(&mut Vec<u8>) {
    let mut blocks = 0;
    move |bytes| {
        let before = blocks;
        blocks += bytes.windows(4).filter(|it| it == b"LINE").count();
        if blocks >= 3 {
            fault(bytes, before < 3);
        }
    }
}

#[test]
fn a_damaged_line_is_a_counted_gap() {
    let (desk, _server, cable) = plugged(from_third_block(|bytes, is_third| {
        if is_third {
            bytes[100] ^= 1;
        }
    }));
    let text =
        desk.run(0, &format!("capture {} --port-timeout 1min --lines 8 -o a.csv", cable.port()));
    assert_says(&text, &["1 of 8 lines flagged GAP", "the gaps come to 1 line"]);
    desk.rows("a.csv").iter().for_each(|row| assert_pattern(&row.pixels, 128));
    cable.pull();
}

#[test]
fn an_instrument_that_falls_silent_is_given_up() {
    let (desk, _server, cable) = plugged(from_third_block(|bytes, _| bytes.clear()));
    let args = format!("capture {} --port-timeout 2s --exposure 50ms --lines 8", cable.port());
    assert_says(&desk.run(1, &args), &["has not answered for", "--port-timeout"]);
    cable.pull();
}
