//! The bytes that have come from the host, and have not been carried out yet.

use core::future::pending;

use embassy_futures::select::{Either, select};
use embedded_hal_async::delay::DelayNs;
use embedded_io_async::{Error as _, ErrorKind, Read};

use super::header::{spells, units};
use crate::error::{Code, Error};

/// The most bytes in a line of commands, without its end and without the data of a block.
pub const MAX_COMMAND: usize = 2048;
/// After so long a silence in a block, its sender is taken to be gone.
const PATIENCE_MS: u32 = 2000;

pub(crate) type Text = heapless::String<MAX_COMMAND>;

/// What ends a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Line,
    /// The head of a block, such as `#3128`, whose bytes come next.
    Block {
        length: usize,
    },
}

/// Which input ends a wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interrupt {
    /// `ABORt`. Other commands wait their turn.
    Abort,
    Command,
    /// Any command, and the end of the input: the wait may have no end of its own.
    CommandOrLeaving,
}

pub(crate) struct Inbox<'a, R> {
    input: &'a mut R,
    bytes: [u8; MAX_COMMAND + 1],
    filled: usize,
    /// How many of the bytes are known to hold no [`End`].
    searched: usize,
    /// Whether the rest of this line is to be dropped.
    is_skipping: bool,
    has_ended: bool,
}

impl<'a, R: Read> Inbox<'a, R> {
    pub(crate) fn new(input: &'a mut R) -> Self {
        let bytes = [0; MAX_COMMAND + 1];
        Self { input, bytes, filled: 0, searched: 0, is_skipping: false, has_ended: false }
    }

    /// Moves the next text to `text`. `None` is the end of the input, which drops half a line.
    pub(crate) async fn next(
        &mut self,
        text: &mut Text,
    ) -> Result<Option<Result<End, Error>>, ErrorKind> {
        loop {
            if let Some((length, end)) = self.search() {
                let was_skipped = core::mem::take(&mut self.is_skipping);
                let copied = if was_skipped { copy(&[], text) } else { self.copy(length, text) };
                self.is_skipping = copied.is_err() && end != End::Line;
                self.consume(length + usize::from(end == End::Line));
                return Ok(Some(copied.map(|()| end)));
            }
            if self.is_full() {
                self.consume(self.filled);
                if !core::mem::replace(&mut self.is_skipping, true) {
                    return Ok(Some(Err(too_long())));
                }
            }
            if !self.fill().await? {
                return Ok(None);
            }
        }
    }

    pub(crate) fn skip_line(&mut self) {
        self.is_skipping = true;
    }

    /// Takes the `length` bytes of a block, and keeps those that fit `into`.
    pub(crate) async fn block(
        &mut self,
        length: usize,
        into: &mut [u8],
        timer: &mut impl DelayNs,
    ) -> Result<Result<(), Error>, ErrorKind> {
        let (mut places, mut taken) = (into.iter_mut(), 0);
        loop {
            let count = self.filled.min(length - taken);
            self.held().iter().take(count).zip(&mut places).for_each(|(byte, to)| *to = *byte);
            self.consume(count);
            taken += count;
            if taken == length {
                return Ok(Ok(()));
            }
            match select(self.fill(), timer.delay_ms(PATIENCE_MS)).await {
                Either::First(Ok(true)) => {}
                Either::First(Err(error)) => return Err(error),
                Either::First(Ok(false)) | Either::Second(()) => {
                    return Ok(Err(Code::InvalidBlock.because(format_args!(
                        "only {taken} of the block's {length} bytes came"
                    ))));
                }
            }
        }
    }

    /// Reads ahead until the input calls for a wait to end. The commands stay to be carried out.
    pub(crate) async fn interruption(&mut self, by: Interrupt) -> Result<(), ErrorKind> {
        loop {
            self.consume(self.filled - self.held().trim_ascii_start().len());
            if if by == Interrupt::Abort { self.holds_abort() } else { self.filled > 0 } {
                return Ok(());
            }
            if self.is_full() || !self.fill().await? {
                return if by == Interrupt::CommandOrLeaving { Ok(()) } else { pending().await };
            }
        }
    }

    fn holds_abort(&self) -> bool {
        let whole_lines = self.held().rsplit(is_line_end).skip(1);
        let mut commands = whole_lines.flat_map(core::str::from_utf8).flat_map(units);
        commands.any(|unit| !unit.is_query && spells("ABORt", &[unit.header.trim_matches(':')]))
    }

    fn held(&self) -> &[u8] {
        self.bytes.get(..self.filled).unwrap_or_default()
    }

    fn is_full(&self) -> bool {
        self.filled == self.bytes.len()
    }

    /// Reads some more, and says whether there was any.
    async fn fill(&mut self) -> Result<bool, ErrorKind> {
        if !self.has_ended {
            let room = self.bytes.get_mut(self.filled..).unwrap_or_default();
            let count = self.input.read(room).await.map_err(|error| error.kind())?;
            self.filled += count.min(room.len());
            self.has_ended = count == 0;
        }
        Ok(!self.has_ended)
    }

    fn consume(&mut self, count: usize) {
        self.bytes.copy_within(count.min(self.filled)..self.filled, 0);
        (self.filled, self.searched) = (self.filled.saturating_sub(count), 0);
    }

    /// The length of the first text, if all of it is here, and what ends it.
    fn search(&mut self) -> Option<(usize, End)> {
        let unsearched = core::mem::replace(&mut self.searched, self.filled)..self.filled;
        unsearched.into_iter().find_map(|at| {
            let text = self.held().get(..=at)?;
            if text.last().is_some_and(is_line_end) {
                return Some((at, End::Line));
            }
            let length = block_length(text).filter(|_| !self.is_skipping)?;
            Some((text.len(), End::Block { length }))
        })
    }

    fn copy(&self, length: usize, text: &mut Text) -> Result<(), Error> {
        copy(self.held().get(..length).unwrap_or_default(), text)
    }
}

/// A terminal ends its lines with CR alone. CRLF is then a line and an empty one.
fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// If `text` ends with a space and the head of a block, how long that block is.
fn block_length(text: &[u8]) -> Option<usize> {
    let count = text.iter().rev().take(11).take_while(|byte| byte.is_ascii_digit()).count();
    let (before, digits) = text.split_at_checked(text.len() - count)?;
    let (width, length) = digits.split_first()?;
    let is_head = matches!(before, [.., b' ' | b'\t', b'#']);
    let length = (is_head && usize::from(width - b'0') == length.len()).then_some(length)?;
    core::str::from_utf8(length).ok()?.parse().ok()
}

fn copy(bytes: &[u8], text: &mut Text) -> Result<(), Error> {
    text.clear();
    bytes.iter().try_for_each(|&byte| {
        Code::InvalidCharacter.unless(
            matches!(byte, b'\t' | b' '..=b'~'),
            format_args!("the line has the byte {byte:#04x}, which is not printable ASCII"),
        )?;
        text.push(byte.into()).map_err(|()| too_long())
    })
}

fn too_long() -> Error {
    Code::InputOverrun.because(format_args!("a line may have {MAX_COMMAND} bytes at most"))
}
