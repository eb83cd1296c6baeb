use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::Desk;

/// `linescan serve` on a free port, until this is dropped.
pub(crate) struct Server {
    child: Child,
    pub(crate) address: String,
}

impl Server {
    pub(crate) fn new(desk: &Desk, args: &str) -> Self {
        let mut command = desk.command(&format!("serve --listen 127.0.0.1:0 {args}"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut row = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut row).unwrap();
        let address = row.trim().trim_start_matches("listening on tcp://").into();
        let server = Self { child, address };
        assert!(!row.is_empty(), "{}", server.stop());
        server
    }

    /// The options that lead to it. A computer that runs tests may be very busy.
    pub(crate) fn port(&self) -> String {
        format!("--port tcp://{} --port-timeout 1min", self.address)
    }

    pub(crate) fn client(&self) -> Client {
        Client::new(&self.address)
    }

    /// Ends it at once, and gives its warnings.
    pub(crate) fn stop(mut self) -> String {
        self.child.kill().unwrap();
        std::io::read_to_string(self.child.stderr.take().unwrap()).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// A host that uses none of the tool's code.
pub(crate) struct Client(BufReader<TcpStream>);

impl Client {
    pub(crate) fn new(address: &str) -> Self {
        let socket = TcpStream::connect(address).unwrap();
        socket.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        Self(BufReader::new(socket))
    }

    pub(crate) fn send(&mut self, bytes: &str) {
        self.0.get_mut().write_all(bytes.as_bytes()).unwrap();
    }

    pub(crate) fn ask(&mut self, query: &str) -> String {
        self.send(&format!("{query}\n"));
        let mut answer = String::new();
        self.0.read_line(&mut answer).unwrap();
        answer.trim().into()
    }

    /// The pixels that `READ?` gives.
    pub(crate) fn line(&mut self) -> Vec<f64> {
        self.send("READ?\n");
        let mut take = |count: usize| {
            let mut bytes = vec![0; count];
            self.0.read_exact(&mut bytes).unwrap();
            bytes
        };
        let width = usize::from(take(2)[1] - b'0');
        let length: usize = String::from_utf8(take(width)).unwrap().parse().unwrap();
        let bytes = take(length + 1);
        bytes.chunks_exact(2).map(|code| u16::from_le_bytes([code[0], code[1]]).into()).collect()
    }
}

pub(crate) fn is_lit(pixel: usize) -> bool {
    pixel * pixel % 7 < 2
}

/// Writes a scene in which no pixel can pass for its neighbour, and gives the options for it.
pub(crate) fn pattern(desk: &Desk, pixels: usize) -> &'static str {
    desk.write_line("scene", pixels, |pixel| if is_lit(pixel) { 5.0 } else { 1.0 });
    "--scene scene --noise off"
}

#[track_caller]
pub(crate) fn assert_pattern(line: &[f64], pixels: usize) {
    assert_eq!(line.len(), pixels);
    let middle = line[1].midpoint(line[2]);
    assert!((0..pixels).all(|at| (line[at] > middle) == is_lit(at)), "{line:?}");
}

/// Waits until a running capture has saved so many lines.
pub(crate) fn await_rows(desk: &Desk, name: &str, count: usize) {
    let rows = || std::fs::read_to_string(desk.path(name)).map_or(0, |text| text.lines().count());
    for _ in 0..6000 {
        if rows() > count {
            return;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    panic!("{name} never had {count} lines");
}
