//! The manual's Python program, which has none of our code. `python3` must have PyVISA.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

use super::pico::Board;
use super::socket::Socket;
use super::terminal::PORT;
use super::{manual, tool};
use crate::scenarios::plain;
use crate::{Result, ensure};

const PROGRAM: &str = "line.py";

fn copy_program(folder: &Path) -> Result<()> {
    let source = manual::blocks("firmware.md", "python")?.concat();
    Ok(fs::write(folder.join(PROGRAM), source)?)
}

/// The program prints them last.
fn pixels(printed: &str) -> Result<Vec<u16>> {
    let last = printed.lines().last().unwrap_or("");
    Ok(serde_json::from_str(last).map_err(|_| format!("it printed {printed:.300}"))?)
}

pub fn on_pico(board: &Board) -> Result<()> {
    copy_program(board.folder())?;
    let mut pico = board.start(Socket::tsl1410r())?;
    let printed = pico.run(&format!("python3 {PROGRAM} ASRL{PORT}::INSTR"), board.folder())?;
    let readout = pico.socket.readout(&pixels(&printed)?, plain);
    ensure!(readout.is_some(), "the pixels are wrong: {printed:.300}");
    pico.order("*WAI")
}

/// It must get the line that the tool gets, from a simulator without noise.
pub fn on_server() -> Result<()> {
    let folder = TempDir::new()?;
    copy_program(folder.path())?;
    let run = |command: String| -> Result<String> {
        let output = Command::new("sh").args(["-c", &command]).current_dir(&folder).output()?;
        let warnings = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "`{command}` failed:\n{warnings}");
        Ok(String::from_utf8(output.stdout)?)
    };
    let mut server = Server::start()?;
    let port = server.port()?;
    let line = pixels(&run(format!("python3 {PROGRAM} TCPIP::127.0.0.1::{port}::SOCKET"))?)?;
    run(format!("linescan capture --port tcp://127.0.0.1:{port} --output line.csv"))?;
    ensure!(line.iter().min() < line.iter().max(), "the line is flat");
    ensure!(tool::lines(&folder.path().join("line.csv"))? == [line], "the tool gets another line");
    Ok(())
}

struct Server(Child);

impl Server {
    fn start() -> Result<Self> {
        let arguments = ["serve", "--listen", "127.0.0.1:0", "--noise", "off"];
        Ok(Self(Command::new("linescan").args(arguments).stdout(Stdio::piped()).spawn()?))
    }

    /// It takes a free one, and prints it.
    fn port(&mut self) -> Result<u16> {
        let mut row = String::new();
        BufReader::new(self.0.stdout.as_mut().ok_or("no pipe")?).read_line(&mut row)?;
        let (_, rest) = row.split_once("127.0.0.1:").ok_or(format!("it printed {row:?}"))?;
        Ok(rest.split(|it: char| !it.is_ascii_digit()).next().unwrap_or("").parse()?)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
