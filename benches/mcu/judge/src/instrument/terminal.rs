//! A program on the host, whose serial port is a pseudo-terminal that leads to the emulator's USB.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::Path;
use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, Instant};

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use super::pico::{Host, Pico};
use crate::{Result, ensure};

/// What a command has in place of the port's name.
pub const PORT: &str = "/dev/ttyACM0";

const FRAME: Duration = Duration::from_millis(1);
const PATIENCE: Duration = Duration::from_secs(900);

impl Pico {
    /// Runs a command of the shell in `folder`, and returns all that it printed. It must succeed.
    pub fn run(&mut self, command: &str, folder: &Path) -> Result<String> {
        let terminal = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC)?;
        grantpt(&terminal)?;
        unlockpt(&terminal)?;
        rustix::io::ioctl_fionbio(&terminal, true)?;
        let port = ptsname(&terminal, [])?.into_string()?;
        let log = File::create(folder.join("printed"))?;
        let mut program = Command::new("sh")
            .args(["-c", &format!("exec {}", command.replace(PORT, &port))])
            .current_dir(folder)
            .stdout(log.try_clone()?)
            .stderr(log)
            .spawn()?;
        let has_ended = || Ok(program.try_wait()?.is_some());
        let carried = self.carry(File::from(terminal), has_ended);
        program.kill()?;
        let status = program.wait()?;
        let printed = fs::read_to_string(folder.join("printed"))?;
        carried.map_err(|error| format!("{error}, during `{command}`:\n{printed}"))?;
        ensure!(status.success(), "`{command}` ended with {status}:\n{printed}");
        Ok(printed)
    }

    /// As on Linux, the host reads only while the port is open, and a close drops what it holds.
    fn carry(
        &mut self,
        mut terminal: File,
        mut has_ended: impl FnMut() -> Result<bool>,
    ) -> Result<()> {
        let (began, mut is_open) = (Instant::now(), false);
        loop {
            ensure!(began.elapsed() < PATIENCE, "the program does not end");
            let (frame_began, is_last) = (Instant::now(), has_ended()?);
            // It ends in an error either way: nothing more has come, or the port is closed.
            let _ = terminal.read_to_end(&mut self.host.write);
            is_open |= !self.host.write.is_empty();
            let taken = if is_open { terminal.write(&self.received).unwrap_or(0) } else { 0 };
            self.received.drain(..taken);
            self.host.room = if is_open && self.received.is_empty() { Host::ALL } else { 0 };
            self.frame()?;
            if is_last {
                self.received.clear();
                self.host.room = Host::ALL;
                return Ok(());
            }
            // An idle chip must not run ahead of the program's time.
            sleep(FRAME.saturating_sub(frame_began.elapsed()));
        }
    }
}
