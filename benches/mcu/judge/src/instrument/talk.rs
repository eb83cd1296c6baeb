//! The judge as the instrument's host. It keeps the emulator's time, so each run is the same.

use linescan_instrument::stream::{LineFacts, Reader, block_bytes};
use linescan_sim::Time;

use super::pico::Pico;
use crate::scenarios::Value;
use crate::{Result, ensure};

pub struct Line {
    pub facts: LineFacts,
    pub pixels: Vec<u16>,
    pub arrived: Time,
}

impl Pico {
    pub fn send(&mut self, commands: &str) {
        self.host.write.extend(commands.bytes().chain([b'\n']));
    }

    pub fn ask(&mut self, query: &str) -> Result<String> {
        self.send(query);
        self.until(query, |pico| pico.received.ends_with(b"\n"))?;
        Ok(String::from_utf8(std::mem::take(&mut self.received))?.trim_end().to_owned())
    }

    /// Sends commands that must queue no error.
    pub fn order(&mut self, commands: &str) -> Result<()> {
        self.send(commands);
        let error = self.ask("SYST:ERR?")?;
        ensure!(error.starts_with("0,"), "{commands} gives {error}");
        Ok(())
    }

    /// Reads the lines of a stream until it ends. Nothing else may lie between them.
    pub fn read_stream(&mut self) -> Result<Vec<Line>> {
        let mut reader = Reader::new(vec![0; block_bytes(self.socket.model.pixels())]);
        let (mut lines, mut is_over) = (Vec::new(), false);
        self.until("the stream's end", |pico| {
            let received = std::mem::take(&mut pico.received);
            let mut bytes = &received[..];
            while let Some(block) = reader.push(&mut bytes) {
                is_over = block.is_end();
                let (facts, pixels) = (block.facts(), block.pixels().collect());
                lines.extend((!is_over).then_some(Line { facts, pixels, arrived: pico.now }));
            }
            is_over && received.ends_with(b"\n")
        })?;
        ensure!(reader.skipped() == 0, "{} bytes belong to no line", reader.skipped());
        Ok(lines)
    }

    /// Takes one line by itself, and checks it.
    pub fn read_line(&mut self, value: Value) -> Result<()> {
        // The empty stream gives the block that ends the answer.
        self.send("READ:LINE?\nSTR? 0");
        let lines = self.read_stream()?;
        ensure!(lines.len() == 1, "there is no single line: {}", self.ask("SYST:ERR?")?);
        self.check_stream(&lines, value)
    }

    /// Streams so many lines, and checks them.
    pub fn stream(&mut self, count: usize, value: Value) -> Result<Vec<Line>> {
        self.send(&format!("STR? {count}"));
        let lines = self.read_stream()?;
        self.order("*WAI")?;
        ensure!(lines.len() == count, "{} of {count} lines came", lines.len());
        self.check_stream(&lines, value)?;
        Ok(lines)
    }

    /// Each line is the whole of one readout, and those between two lines are counted as missed.
    pub fn check_stream(&self, lines: &[Line], value: Value) -> Result<()> {
        let mut last = None;
        for (number, Line { facts, pixels, .. }) in lines.iter().enumerate() {
            let readout = self.socket.readout(pixels, value);
            ensure!(readout.is_some(), "line {number} has wrong pixels: {:?}…", pixels.get(..8));
            let counted = last.map(|last: usize| last + 1 + facts.missed as usize);
            ensure!(last.is_none() || readout == counted, "line {number} miscounts its gap");
            last = readout;
        }
        Ok(())
    }
}
