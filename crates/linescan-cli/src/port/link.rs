//! Commands and their answers.

use std::io::{self, ErrorKind};
use std::str::FromStr;
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Result, anyhow, ensure};
use linescan_instrument::MAX_COMMAND;

use super::address::Address;
use super::connection::{self, Connection};
use crate::input::text::{printable, quoted};
use crate::outcome::failed;
use crate::output::remark;
use crate::quantity::time;

/// More than any answer, so that a device which is no instrument cannot fill the memory.
const MOST_BYTES: usize = 16 << 20;
/// More than any error queue holds.
const MOST_ERRORS: usize = 100;
/// SCPI's number for a fault of the store.
const STORAGE_FAULT: i16 = -320;
/// No command may have this byte, so it spoils whatever half command an earlier host has left.
const CANCEL: char = '\x18';

/// An entry of the instrument's error queue.
pub(crate) struct Complaint {
    pub(crate) number: i16,
    pub(crate) text: String,
}

pub(crate) struct Link {
    connection: Box<dyn Connection>,
    pub(crate) address: Address,
    pub(crate) patience: Duration,
    /// What has come, and has not been used yet.
    pub(crate) received: Vec<u8>,
    is_broken: bool,
}

impl Link {
    /// Connects, and ends whatever an earlier host has left running.
    pub(crate) fn open(address: &Address, patience: Duration) -> Result<Self> {
        let (connection, address) = connection::open(address, patience)?;
        let mut link = Self { connection, address, patience, received: vec![], is_broken: false };
        // An instrument that waits for the rest of a block takes the first try for a part of that.
        if !link.try_abort()? && !link.try_abort()? {
            let advice = match link.address {
                Address::Tcp(_) => "another client may be connected, or it is no instrument",
                _ => "it may be another device; `linescan instrument list` names the instruments",
            };
            return Err(failed(format!("{} does not answer: {advice}", link.address)));
        }
        for stale in link.complaints()?.iter().filter(|it| it.number == STORAGE_FAULT) {
            remark("warning", format_args!("the instrument's store: {}", stale.text));
        }
        Ok(link)
    }

    /// Whether nothing more can be sent.
    pub(crate) fn is_broken(&self) -> bool {
        self.is_broken
    }

    /// Ends a stream or a wait, and drops all that is on its way.
    pub(crate) fn abort(&mut self) -> Result<()> {
        if !self.try_abort()? {
            return Err(self.silence(self.patience));
        }
        self.complaints().map(drop)
    }

    fn try_abort(&mut self) -> Result<bool> {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let token = format!("linescan{}", now.as_nanos());
        // A terminal that echoes gives the command back, which must not pass for its answer.
        self.send(&format!("{CANCEL}\n:ABOR\n:SYST:ECHO? {token};*OPC?"))?;
        let (answer, started) = (format!("{token};1"), Instant::now());
        while started.elapsed() < self.patience {
            if let Some(at) = memchr::memmem::find(&self.received, answer.as_bytes()) {
                self.received.drain(..at + answer.len());
                return Ok(true);
            }
            self.received.drain(..self.received.len().saturating_sub(answer.len()));
            self.receive()?;
        }
        Ok(false)
    }

    pub(crate) fn send(&mut self, commands: &str) -> Result<()> {
        self.write(format!("{commands}\n").as_bytes())
    }

    /// Has commands carried out that have no answer. A refusal comes with the instrument's reason.
    pub(crate) fn command(&mut self, commands: &str) -> Result<()> {
        let length = commands.len();
        ensure!(
            length <= MAX_COMMAND,
            "the settings take {length} bytes, of {MAX_COMMAND} at most"
        );
        self.send(commands)?;
        self.check()
    }

    /// The same for a command whose value is a block.
    pub(crate) fn command_with_block(&mut self, header: &str, block: &[u8]) -> Result<()> {
        let length = block.len().to_string();
        self.write(
            &[format!("{header} #{}{length}", length.len()).as_bytes(), block, b"\n"].concat(),
        )?;
        self.check()
    }

    pub(crate) fn ask<T: FromStr>(&mut self, query: &str) -> Result<T> {
        self.send(query)?;
        let answer = self.text()?;
        answer.trim_matches('"').parse().map_err(|_| self.nonsense(query, &answer))
    }

    pub(crate) fn ask_time(&mut self, query: &str) -> Result<Duration> {
        let seconds: f64 = self.ask(query)?;
        Duration::try_from_secs_f64(seconds).map_err(|_| self.nonsense(query, &seconds.to_string()))
    }

    /// The contents of the block that answers `query`.
    pub(crate) fn ask_block(&mut self, query: &str) -> Result<Vec<u8>> {
        self.send(query)?;
        self.skip_line_ends()?;
        let number = |digits: &[u8]| str::parse::<usize>(std::str::from_utf8(digits).ok()?).ok();
        let head = self.bytes(2)?;
        let width = head.strip_prefix(b"#").and_then(number);
        let digits = self.bytes(width.unwrap_or(0))?;
        let Some(length) = number(&digits).filter(|&length| length <= MOST_BYTES) else {
            return Err(self.nonsense(query, &String::from_utf8_lossy(&[head, digits].concat())));
        };
        let block = self.bytes(length)?;
        self.check().map(|()| block)
    }

    /// Empties the error queue.
    pub(crate) fn complaints(&mut self) -> Result<Vec<Complaint>> {
        const QUERY: &str = ":SYST:ERR?";
        let mut complaints = Vec::new();
        while complaints.len() < MOST_ERRORS {
            self.send(QUERY)?;
            let answer = self.text()?;
            let entry = answer.split_once(',').and_then(|(number, text)| {
                let text = text.trim_matches('"');
                let cause = text.split_once(';').map_or(text, |(_, cause)| cause);
                Some(Complaint { number: number.parse().ok()?, text: printable(cause) })
            });
            match entry.ok_or_else(|| self.nonsense(QUERY, &answer))? {
                Complaint { number: 0, .. } => break,
                complaint => complaints.push(complaint),
            }
        }
        Ok(complaints)
    }

    fn check(&mut self) -> Result<()> {
        let causes = Vec::from_iter(self.complaints()?.into_iter().map(|it| it.text));
        if causes.is_empty() { Ok(()) } else { Err(anyhow!(causes.join("; "))) }
    }

    /// Waits a moment for more bytes, and says whether any came.
    pub(crate) fn receive(&mut self) -> Result<bool> {
        let mut chunk = [0; 16 << 10];
        match self.connection.read(&mut chunk) {
            Ok(0) => Err(self.loss()),
            Ok(count) => {
                self.received.extend(&chunk[..count]);
                Ok(true)
            }
            Err(error) if is_passing(&error) => Ok(false),
            Err(_) => Err(self.loss()),
        }
    }

    /// Gives the instrument up, which has been silent for so long.
    pub(crate) fn silence(&mut self, waited: Duration) -> anyhow::Error {
        self.is_broken = true;
        failed(format!(
            "{} has not answered for {}: check its cable and its power, or give a longer \
             --port-timeout",
            self.address,
            time(waited)
        ))
    }

    fn loss(&mut self) -> anyhow::Error {
        self.is_broken = true;
        let advice = match self.address {
            Address::Tcp(_) => "check the network, and that the instrument still runs",
            _ => "check the cable, and plug the instrument in again",
        };
        failed(format!("the connection to {} was lost: {advice}", self.address))
    }

    fn nonsense(&mut self, query: &str, answer: &str) -> anyhow::Error {
        self.is_broken = true;
        failed(format!("{} answers {query} with {}", self.address, quoted(answer)))
    }

    fn write(&mut self, mut bytes: &[u8]) -> Result<()> {
        let mut moved = Instant::now();
        while !bytes.is_empty() {
            match self.connection.write(bytes) {
                Ok(count @ 1..) => (bytes, moved) = (&bytes[count..], Instant::now()),
                Err(error) if !is_passing(&error) => return Err(self.loss()),
                _ if moved.elapsed() > self.patience => return Err(self.silence(self.patience)),
                _ => {}
            }
        }
        Ok(())
    }

    /// Receives until `find` gives a place in the bytes.
    fn wait_for(&mut self, find: impl Fn(&[u8]) -> Option<usize>) -> Result<usize> {
        let mut heard = Instant::now();
        loop {
            if let Some(at) = find(&self.received) {
                return Ok(at);
            } else if self.received.len() > MOST_BYTES {
                return Err(self.nonsense("a query", "bytes without end"));
            } else if self.receive()? {
                heard = Instant::now();
            } else if heard.elapsed() > self.patience {
                return Err(self.silence(self.patience));
            }
        }
    }

    /// Drops the end of the line of an earlier block.
    fn skip_line_ends(&mut self) -> Result<()> {
        let count = self.wait_for(|bytes| bytes.iter().position(|byte| !b"\r\n".contains(byte)))?;
        self.bytes(count).map(drop)
    }

    fn bytes(&mut self, count: usize) -> Result<Vec<u8>> {
        self.wait_for(|bytes| (bytes.len() >= count).then_some(count))?;
        Ok(self.received.drain(..count).collect())
    }

    fn text(&mut self) -> Result<String> {
        self.skip_line_ends()?;
        let end = self.wait_for(|bytes| memchr::memchr(b'\n', bytes))?;
        Ok(String::from_utf8_lossy(&self.bytes(end + 1)?).trim().into())
    }
}

fn is_passing(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::WouldBlock | ErrorKind::Interrupted)
}
