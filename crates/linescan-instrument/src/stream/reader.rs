//! Finding blocks in bytes.

use super::block::Block;

/// Finds the blocks in a stream, from any byte on. What is not a whole block is skipped.
#[derive(Debug)]
pub struct Reader<B> {
    buffer: B,
    filled: usize,
    /// The length of the block that was returned last, and still lies at the buffer's start.
    lent: usize,
    /// Whether the buffer begins where a block ended, so that a line's end is no junk.
    follows_block: bool,
    skipped: u64,
}

impl<B: AsMut<[u8]>> Reader<B> {
    /// A reader of blocks that fit `buffer`; see [`block_bytes`](crate::stream::block_bytes).
    pub const fn new(buffer: B) -> Self {
        Self { buffer, filled: 0, lent: 0, follows_block: false, skipped: 0 }
    }

    /// Takes bytes off the front of `bytes` until a block is whole. Call it until it gives `None`,
    /// by when it has taken them all.
    pub fn push(&mut self, bytes: &mut &[u8]) -> Option<Block<'_>> {
        if let lent @ 1.. = core::mem::take(&mut self.lent) {
            self.discard(lent);
            self.follows_block = true;
        }
        loop {
            let length = if self.fill(1, bytes)?.starts_with(b"#") {
                self.whole_block(bytes)?
            } else {
                None
            };
            if let Some(length) = length {
                self.lent = length;
                return Block::read(self.buffer.as_mut().get(..length)?);
            }
            self.skip();
        }
    }

    /// How many bytes were skipped, apart from the LF after each block.
    pub const fn skipped(&self) -> u64 {
        self.skipped
    }

    /// The length of the block at the buffer's start, if it is one. `None` asks for more bytes.
    fn whole_block(&mut self, bytes: &mut &[u8]) -> Option<Option<usize>> {
        let room = self.buffer.as_mut().len();
        let length = Block::length(self.fill(Block::HEAD_BYTES, bytes)?);
        let Some(length) = length.filter(|&length| length <= room) else { return Some(None) };
        Some(Block::is_whole(self.fill(length, bytes)?).then_some(length))
    }

    /// The first `count` bytes, or as many as fit, once they are here.
    fn fill(&mut self, count: usize, bytes: &mut &[u8]) -> Option<&[u8]> {
        let buffer = self.buffer.as_mut();
        if buffer.is_empty() {
            self.skipped += core::mem::take(bytes).len() as u64;
            return None;
        }
        let count = count.min(buffer.len());
        let lacking = count.saturating_sub(self.filled);
        let (new, rest) = bytes.split_at_checked(lacking).unwrap_or((bytes, &[]));
        buffer.get_mut(self.filled..self.filled + new.len())?.copy_from_slice(new);
        (self.filled, *bytes) = (self.filled + new.len(), rest);
        buffer.get(..self.filled)?.get(..count)
    }

    /// Drops the first byte, and all up to where a block could begin.
    fn skip(&mut self) {
        let held = self.buffer.as_mut().get(..self.filled).unwrap_or_default();
        let count = 1 + held.iter().skip(1).take_while(|&&byte| byte != b'#').count();
        let is_due = core::mem::take(&mut self.follows_block) && held.starts_with(b"\n");
        self.skipped += (count - usize::from(is_due)) as u64;
        self.discard(count);
    }

    fn discard(&mut self, count: usize) {
        let count = count.min(self.filled);
        if let Some(held) = self.buffer.as_mut().get_mut(..self.filled) {
            held.copy_within(count.., 0);
        }
        self.filled -= count;
    }
}
