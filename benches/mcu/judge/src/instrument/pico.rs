//! An emulated Pico or Pico 2 that runs a UF2, a USB frame at a time. `emulator/pico.ts` is the
//! other side.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use linescan_sim::Time;
use serde::Serialize;
use tempfile::TempDir;

use super::socket::{PROOF_GPIO, Socket, TRIGGER_GPIO};
use crate::wiring::{Chip, JITTERY};
use crate::{Result, ensure};

/// How many frames of 1 ms the firmware gets for anything.
const PATIENCE: usize = 3000;

/// A board with the UF2 on it. Its flash lasts from one start to the next.
pub struct Board {
    pub chip: Chip,
    uf2: PathBuf,
    /// It holds the flash, and the files of programs on the host.
    folder: TempDir,
}

impl Board {
    /// `images` is the folder of the UF2s.
    pub fn new(images: &Path, chip: Chip) -> Result<Self> {
        let file = if chip == Chip::Rp2040 { "linescan-pico.uf2" } else { "linescan-pico2.uf2" };
        Ok(Self { chip, uf2: images.join(file), folder: TempDir::new()? })
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// Turns the power on, and waits until the host has found the device.
    pub fn start(&self, socket: Socket) -> Result<Pico> {
        let settings = serde_json::json!({
            "uf2": self.uf2,
            "flash": self.folder().join("flash.bin"),
            "chip": self.chip,
            "silicon": JITTERY,
            "converter": socket.converter,
            "proof": PROOF_GPIO,
            "trigger": TRIGGER_GPIO,
        });
        let mut emulator = Command::new("node")
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/../target/emulator/pico.js"))
            .arg(settings.to_string())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let mut pico = Pico {
            events: BufReader::new(emulator.stdout.take().ok_or("no pipe")?),
            answers: emulator.stdin.take().ok_or("no pipe")?,
            emulator,
            socket,
            host: Host { room: Host::ALL, ..Host::default() },
            received: Vec::new(),
            usb_identity: String::new(),
            driven: 0,
            ever_driven: 0,
            now: Time::ZERO,
            power_left: None,
        };
        pico.follow_frame()?;
        pico.until("the device on the bus", |pico| !pico.usb_identity.is_empty())?;
        Ok(pico)
    }
}

/// What the host and the outside world do in the next frame.
#[derive(Default, Serialize)]
pub struct Host {
    pub write: Vec<u8>,
    /// How many bytes it will read.
    pub room: usize,
    pub dtr: bool,
    /// Whether it resets the bus, and finds the device anew.
    pub reconnect: bool,
    pub trigger: bool,
}

impl Host {
    /// More than a frame can carry.
    pub const ALL: usize = 4096;
}

pub struct Pico {
    emulator: Child,
    events: BufReader<ChildStdout>,
    answers: ChildStdin,
    pub socket: Socket,
    pub host: Host,
    pub received: Vec<u8>,
    /// Vendor, product and the three strings, with colons between. Empty until it is configured.
    pub usb_identity: String,
    /// A bit for each GPIO that is an output, and for each that has been one.
    pub driven: u32,
    pub ever_driven: u32,
    pub now: Time,
    /// How many more sectors or pages of flash are changed before the power fails in one.
    pub power_left: Option<usize>,
}

impl Pico {
    pub fn frame(&mut self) -> Result<()> {
        self.answer(&serde_json::to_string(&self.host)?)?;
        (self.host.write, self.host.reconnect) = (Vec::new(), false);
        self.follow_frame()
    }

    pub fn wait_ms(&mut self, frames: usize) -> Result<()> {
        (0..frames).try_for_each(|_| self.frame())
    }

    pub fn until(&mut self, what: &str, mut is_done: impl FnMut(&mut Self) -> bool) -> Result<()> {
        for _ in 0..PATIENCE {
            if is_done(self) {
                return Ok(());
            }
            self.frame()?;
        }
        Err(format!("the wait for {what} had no end").into())
    }

    /// Whether the emulator has ended as it does after a power cut.
    pub fn has_lost_power(&mut self) -> Result<bool> {
        Ok(self.power_left == Some(0) && self.emulator.wait()?.success())
    }

    fn answer(&mut self, text: &str) -> Result<()> {
        Ok(self.answers.write_all(format!("{text}\n").as_bytes())?)
    }

    /// It fails if the model sees a broken rule.
    fn follow_frame(&mut self) -> Result<()> {
        let mut event = String::new();
        loop {
            event.clear();
            ensure!(self.events.read_line(&mut event)? > 0, "the emulator stopped");
            let fields: Vec<&str> = event.trim_end_matches('\n').split(' ').collect();
            let ns = fields.get(1).ok_or("an event without a time")?.parse::<f64>()?;
            self.now = self.now.max(Time::ps((ns * 1000.0).round() as u64));
            let answer = match fields[..] {
                ["edge", _, gpio, how, level] => {
                    self.pin_changed(gpio.parse()?, how == "driven", level == "1");
                    continue;
                }
                ["level", _] => self.socket.proof(self.now).into(),
                ["sample", _, input, _] => self.socket.sample(self.now, input.parse()?),
                ["flash", _] => {
                    let has_power = self.power_left != Some(0);
                    self.power_left = self.power_left.map(|left| left.saturating_sub(1));
                    has_power.into()
                }
                ["frame", _, read, ref identity @ ..] => {
                    self.received.extend(serde_json::from_str::<Vec<u8>>(read)?);
                    self.usb_identity = identity.join(" ");
                    let broken = self.socket.model.take_violations();
                    return broken.first().map_or(Ok(()), |it| Err(it.to_string().into()));
                }
                _ => return Err(format!("the emulator said {event:?}").into()),
            };
            self.answer(&answer.to_string())?;
        }
    }

    fn pin_changed(&mut self, gpio: usize, is_driven: bool, is_high: bool) {
        self.driven = (self.driven & !(1 << gpio)) | (u32::from(is_driven) << gpio);
        self.ever_driven |= self.driven;
        self.socket.drive(self.now, gpio, is_high);
    }
}

impl Drop for Pico {
    fn drop(&mut self) {
        let _ = self.emulator.kill();
        let _ = self.emulator.wait();
    }
}
