//! Lays tokens out in memory, with the DMA control blocks that play them.
//!
//! ```text
//! | tokens and rings … | two sample buffers | free | … control blocks |
//! ```

use linescan_core::ConfigError;
use linescan_core::rule::{Rule, Unit};

use crate::token::{Action, SHORTEST, Token};

const MEMORY: Rule = Rule::at_least(
    "the length of the PIO engine's memory",
    Unit::Count,
    "in words, it holds the waveform and two lines of samples",
);

/// The most tokens in a ring.
const RING: usize = 32;
/// Fewer tokens than this are not worth a ring, and would give the DMA no time between blocks.
pub(super) const WORTH_A_RING: u64 = 32;
const BLOCK: usize = 4;
/// The word that holds the address of the block that follows each line of a stream.
pub(crate) const ONWARD: usize = 0;

/// The addresses and settings that go into control blocks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Links {
    /// The memory's address.
    pub(crate) base: u32,
    /// The state machine's TX FIFO, and the feeding channel's CTRL for writing to it.
    pub(crate) fifo: (u32, u32),
    /// The control channel's READ_ADDR, and the feeding channel's CTRL for writing to it.
    pub(crate) jump: (u32, u32),
}

/// Where things lie, as indices into the memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    /// The first control block.
    pub(crate) start: usize,
    /// The control block that ends the waveform.
    pub(crate) end: usize,
    /// Two aligned words with the addresses of the second buffer and the first.
    pub(crate) swap: usize,
    /// The addresses of the buffers.
    pub(crate) buffers: [u32; 2],
}

/// Words that do not fit are only counted, so that the error can say how many are needed.
pub(super) struct Tape<'a> {
    memory: &'a mut [u32],
    links: Links,
    used: usize,
    /// The first token that is in no block yet.
    loose: usize,
    blocks: usize,
    /// The block where a stream begins again.
    again: usize,
    /// The tokens since [`begin_body`](Self::begin_body). `length` may count more than fit.
    body: [Token; RING],
    length: usize,
}

impl<'a> Tape<'a> {
    pub(super) fn new(memory: &'a mut [u32], links: Links) -> Self {
        let body = [Token { levels: 0, cycles: 0, action: Action::Park }; RING];
        Self { memory, links, used: 1, loose: 1, blocks: 0, again: 0, body, length: 0 }
    }

    pub(super) fn push(&mut self, token: Token) {
        if let Some(slot) = self.body.get_mut(self.length) {
            *slot = token;
        }
        self.length = self.length.saturating_add(1);
        self.put(token.word());
    }

    /// Begins some tokens that may turn out to repeat.
    pub(super) fn begin_body(&mut self) {
        self.length = 0;
    }

    /// Makes the body fit a ring, whose size is a power of two. It returns that size, and the
    /// cycles that had to be added.
    pub(super) fn round_body(&mut self) -> Option<(u64, u64)> {
        let shortest = SHORTEST as u32;
        let mut added = 0;
        loop {
            let body = self.body.get(..self.length)?;
            let (index, &roomiest) = body.iter().enumerate().max_by_key(|(_, t)| t.slack())?;
            if self.length.is_power_of_two() {
                return Some((self.length as u64, added));
            }
            let taken = roomiest.slack().min(shortest);
            added += u64::from(shortest - taken);
            self.body.copy_within(index..self.length, index + 1);
            self.body[index] = Token { cycles: shortest, action: Action::Hold, ..roomiest };
            self.body[index + 1].cycles -= taken;
            self.length += 1;
        }
    }

    /// Plays the [rounded](Self::round_body) body `times` more times.
    pub(super) fn repeat_body(&mut self, times: u64) {
        self.close();
        let length = self.length;
        self.align(length);
        let ring = self.used;
        for token in self.body.into_iter().take(length) {
            self.put(token.word());
        }
        self.loose = self.used;
        let (fifo, control) = self.links.fifo;
        let control = control | ((length.ilog2() + 2) << 6);
        let mut left = times.saturating_mul(length as u64);
        while left > 0 {
            let count = left.min(1 << 31);
            self.block([control, fifo, count as u32, self.address(ring)]);
            left -= count;
        }
        // Whatever body surrounds this one is no longer just its tokens.
        self.length = usize::MAX;
    }

    /// Begins the line that a stream repeats.
    pub(super) fn begin_loop(&mut self) {
        self.close();
        self.again = self.blocks;
    }

    pub(super) fn end_loop(&mut self) {
        self.close();
        let (register, control) = self.links.jump;
        self.block([control, register, 1, self.address(ONWARD)]);
    }

    /// Ends the waveform with the pins at `levels`, and sets room aside for `samples` twice. If
    /// `skewed`, they begin in the middle of a word.
    pub(super) fn finish(
        mut self,
        levels: u16,
        samples: u32,
        skewed: bool,
    ) -> Result<Layout, ConfigError> {
        self.close();
        let end = self.blocks;
        self.put(Token { levels, cycles: 0, action: Action::Park }.word());
        self.close();
        // A block that reads from address 0 starts nothing.
        self.block([0; BLOCK]);

        self.align(2);
        let (swap, words) = (self.used, (samples as usize + usize::from(skewed)).div_ceil(2));
        let buffers =
            [swap + 2, swap + 2 + words].map(|word| self.address(word) + 2 * u32::from(skewed));
        self.put(buffers[1]);
        self.put(buffers[0]);
        let needed = self.used + 2 * words + BLOCK * self.blocks;
        MEMORY.check(needed as u64, self.memory.len() as u64)?;

        let start = self.memory.len() - BLOCK * self.blocks;
        self.memory[start..].reverse();
        self.memory[ONWARD] = self.address(start + BLOCK * self.again);
        Ok(Layout { start, end: start + BLOCK * end, swap, buffers })
    }

    fn address(&self, index: usize) -> u32 {
        self.links.base.wrapping_add(4 * index as u32)
    }

    fn align(&mut self, words: usize) {
        self.used += (self.address(self.used) as usize / 4).wrapping_neg() % words;
    }

    fn put(&mut self, word: u32) {
        if let Some(slot) = self.memory.get_mut(self.used) {
            *slot = word;
        }
        self.used += 1;
    }

    fn close(&mut self) {
        if self.used > self.loose {
            let (fifo, control) = self.links.fifo;
            self.block([control, fifo, (self.used - self.loose) as u32, self.address(self.loose)]);
            self.loose = self.used;
        }
    }

    /// Blocks are written backwards from the end, and turned round when their number is known.
    fn block(&mut self, words: [u32; BLOCK]) {
        for (slot, word) in self.memory.iter_mut().rev().skip(BLOCK * self.blocks).zip(words) {
            *slot = word;
        }
        self.blocks += 1;
    }
}
