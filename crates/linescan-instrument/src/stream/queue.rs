//! The blocks that wait for the host.

use embedded_io_async::{Error as _, ErrorKind, Write};

use super::block;
use super::facts::LineFacts;

/// A ring of whole blocks of one length, each with its LF.
pub(crate) struct Queue<'a> {
    bytes: &'a mut [u8],
    slot_bytes: usize,
    /// Where the next byte to send lies, and how many there are.
    start: usize,
    waiting: usize,
    is_flushed: bool,
}

impl<'a> Queue<'a> {
    const fn slot_bytes(pixels: usize) -> usize {
        block::written_bytes(pixels).saturating_add(1)
    }

    /// The longest line that a queue of so many bytes holds.
    pub(crate) const fn most_pixels(bytes: usize) -> usize {
        bytes.saturating_sub(Self::slot_bytes(0)) / 2
    }

    pub(crate) fn new(memory: &'a mut [u8], pixels: usize) -> Self {
        let slot_bytes = Self::slot_bytes(pixels);
        let whole_slots = memory.len() - memory.len() % slot_bytes;
        let bytes = memory.get_mut(..whole_slots).unwrap_or_default();
        Self { bytes, slot_bytes, start: 0, waiting: 0, is_flushed: true }
    }

    /// Queues a line, unless there is no room for all of it.
    pub(crate) fn push(&mut self, facts: &LineFacts, line: &[u16]) -> Option<()> {
        if self.waiting + self.slot_bytes > self.bytes.len() {
            return None;
        }
        let end = (self.start + self.waiting).checked_rem(self.bytes.len())?;
        let (line_end, slot) = self.bytes.get_mut(end..end + self.slot_bytes)?.split_last_mut()?;
        block::write(facts, line, slot)?;
        *line_end = b'\n';
        self.waiting += self.slot_bytes;
        Some(())
    }

    /// Sends all that waits. The future may be dropped, and a later one goes on from there.
    pub(crate) async fn send(&mut self, output: &mut impl Write) -> Result<(), ErrorKind> {
        while self.waiting > 0 {
            let end = self.bytes.len().min(self.start + self.waiting);
            let bytes = self.bytes.get(self.start..end).unwrap_or_default();
            let count = output.write(bytes).await.map_err(|error| error.kind())?.min(bytes.len());
            if count == 0 {
                return Err(ErrorKind::WriteZero);
            }
            self.start = if self.start + count < self.bytes.len() { self.start + count } else { 0 };
            (self.waiting, self.is_flushed) = (self.waiting - count, false);
        }
        if !self.is_flushed {
            output.flush().await.map_err(|error| error.kind())?;
            self.is_flushed = true;
        }
        Ok(())
    }
}
