//! The answers to one line of commands.

use core::fmt::Write as _;

use embedded_io_async::{Error as _, ErrorKind, Write};

use crate::stream::block::write_pixels;

pub(super) struct Outbox<'a, W> {
    pub(super) output: &'a mut W,
    /// Whether an answer has been sent, and the line's end has not.
    pub(super) is_open: bool,
}

impl<W: Write> Outbox<'_, W> {
    /// Sends an answer, or the first part of one.
    pub(super) async fn answer(&mut self, bytes: &[u8]) -> Result<(), ErrorKind> {
        if core::mem::replace(&mut self.is_open, true) {
            self.send(b";").await?;
        }
        self.send(bytes).await
    }

    /// Answers with a definite-length block.
    pub(super) async fn block(&mut self, bytes: &[u8]) -> Result<(), ErrorKind> {
        let mut head = heapless::String::<24>::new();
        let digits = bytes.len().checked_ilog10().unwrap_or(0) + 1;
        write!(head, "#{digits}{}", bytes.len()).map_err(|_| ErrorKind::OutOfMemory)?;
        self.answer(head.as_bytes()).await?;
        self.send(bytes).await
    }

    /// Answers with a block of the pixels alone, which it lays out in `room`.
    pub(super) async fn pixels(&mut self, line: &[u16], room: &mut [u8]) -> Result<(), ErrorKind> {
        write_pixels(line, room);
        self.block(room.get(..2 * line.len()).unwrap_or_default()).await
    }

    /// Ends the answers of this line, if there were any.
    pub(super) async fn close(&mut self) -> Result<(), ErrorKind> {
        if core::mem::take(&mut self.is_open) {
            self.send(b"\n").await?;
            self.output.flush().await.map_err(|error| error.kind())?;
        }
        Ok(())
    }

    /// `write_all` would panic on an output that takes nothing.
    async fn send(&mut self, mut bytes: &[u8]) -> Result<(), ErrorKind> {
        while !bytes.is_empty() {
            match self.output.write(bytes).await.map_err(|error| error.kind())? {
                0 => return Err(ErrorKind::WriteZero),
                count => bytes = bytes.get(count..).unwrap_or_default(),
            }
        }
        Ok(())
    }
}
