//! Lays tokens out in memory, with the DMA control blocks that play them.
//!
//! ```text
//! | where a line leads | tokens and rings … | control blocks … |
//! ```

use crate::margins::{DMA_ALLOWANCE, DMA_RELOAD};
use crate::program::token::{SHORTEST, Token};

/// The most tokens in a ring.
const RING: usize = 32;
/// Fewer tokens than this are not worth a ring.
pub(super) const WORTH_A_RING: u64 = 32;
/// The tokens that the state machine has in hand when the DMA is up to date.
pub(super) const IN_HAND: usize = 5;
/// The cycles that those must last at the end of a block, while the DMA turns to the next.
pub(super) const CUSHION: u64 = DMA_ALLOWANCE + DMA_RELOAD;

/// The word after the onward one. It always holds the address of the line that repeats.
const AGAIN: usize = 1;

/// A transfer for a DMA channel, in the order of its registers. The last starts it.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(crate) struct Block {
    pub(crate) control: u32,
    pub(crate) to: u32,
    pub(crate) count: u32,
    pub(crate) from: u32,
}

pub(crate) const BLOCK_WORDS: usize = size_of::<Block>() / size_of::<u32>();

/// What the DMA can do for a tape, between two of its tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Errand {
    /// Notes how many lines are done.
    NoteLines,
    /// Copies the timer, as a wait for the trigger begins.
    StampWait,
    /// Raises [`Flag::Waiting`](crate::program::assembly::Flag::Waiting), and the interrupt.
    AnnounceWait,
    /// Has the watcher make a probe, which one of the next two keeps.
    Probe,
    KeepEdge,
    KeepRelease,
    /// Copies the timer, as a line ends.
    StampEnd,
    /// Puts the notes of the line's waits beside that copy, out of the next line's way.
    KeepWaits,
    /// Holds the lamp off if it was free to light, and the reverse.
    FlipLamp,
}

impl Errand {
    pub(crate) const ALL: [Self; 9] = [
        Self::NoteLines,
        Self::StampWait,
        Self::AnnounceWait,
        Self::Probe,
        Self::KeepEdge,
        Self::KeepRelease,
        Self::StampEnd,
        Self::KeepWaits,
        Self::FlipLamp,
    ];
}

/// The blocks that a tape is made of, each short of what only the tape knows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Links {
    /// It feeds tokens to the sequencer.
    pub(crate) feed: Block,
    /// Makes the control word of such a block go round a ring of 2ⁿ bytes.
    pub(crate) ring: fn(u32, u8) -> u32,
    /// It reads the address of the next block.
    pub(crate) jump: Block,
    /// One for each of [`Errand::ALL`]. Nothing is missing from them.
    pub(crate) errands: [Block; Errand::ALL.len()],
}

/// Where a finished tape lies. All but `words` are addresses.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub(crate) base: u32,
    /// The words that it takes, or would take if they fitted.
    pub(crate) words: usize,
    /// Its first block.
    pub(crate) start: u32,
    /// The block with which it winds down.
    pub(crate) ending: u32,
}

impl Layout {
    /// The word that holds the address of the block which follows each line of a stream.
    pub(crate) fn onward(&self) -> u32 {
        self.base
    }

    /// What follows its last block.
    pub(crate) fn end(&self) -> u32 {
        self.base + 4 * self.words as u32
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Jump {
    block: usize,
}

/// Words that do not fit are only counted, so that the error can say how many are needed.
pub(super) struct Tape<'a> {
    memory: &'a mut [u32],
    base: u32,
    links: &'a Links,
    used: usize,
    /// The first token that is in no block yet.
    loose: usize,
    /// The cycles of the last of those tokens, the oldest first, and the levels of the very last.
    latest: [u32; IN_HAND],
    levels: u16,
    blocks: usize,
    /// The blocks where a stream begins again, and where it winds down.
    again: usize,
    ending: usize,
    /// The tokens since [`begin_body`](Self::begin_body). `length` may count more than fit.
    body: [Token; RING],
    length: usize,
}

impl<'a> Tape<'a> {
    /// `base` is the address of `memory`.
    pub(super) fn new(memory: &'a mut [u32], base: u32, links: &'a Links) -> Self {
        Self {
            memory,
            base,
            links,
            used: AGAIN + 1,
            loose: AGAIN + 1,
            latest: Default::default(),
            levels: 0,
            blocks: 0,
            again: 0,
            ending: 0,
            body: Default::default(),
            length: 0,
        }
    }

    pub(super) fn push(&mut self, token: Token) {
        if let Some(slot) = self.body.get_mut(self.length) {
            *slot = token;
        }
        self.length = self.length.saturating_add(1);
        let [_, a, b, c, d] = self.latest;
        (self.latest, self.levels) = ([a, b, c, d, token.cycles], token.levels);
        self.put(token.word());
    }

    /// Begins some tokens that may turn out to repeat.
    pub(super) fn begin_body(&mut self) {
        self.length = 0;
    }

    /// Makes the body fit a ring, whose size is a power of two and whose end is a [`CUSHION`]. It
    /// returns that size, and the cycles that had to be added.
    pub(super) fn round_body(&mut self) -> Option<(u64, u64)> {
        let mut added = 0;
        while !self.length.is_power_of_two() {
            let body = self.body.get(..self.length)?;
            let (index, &roomiest) = body.iter().enumerate().max_by_key(|(_, it)| it.slack())?;
            let slack = roomiest.slack()?;
            let taken = slack.min(SHORTEST as u16);
            added += SHORTEST - u64::from(taken);
            self.body.copy_within(index..self.length, index + 1);
            self.body[index] = Token::hold(SHORTEST).at(roomiest.levels);
            self.body[index + 1] = roomiest.with_slack(slack - taken);
            self.length += 1;
        }
        let body = self.body.get_mut(..self.length)?;
        while total(body.iter().rev().cycle().take(IN_HAND).map(|token| token.cycles)) < CUSHION {
            let last = body.iter_mut().rev().take(IN_HAND).filter(|it| it.slack().is_some());
            let shortest = last.min_by_key(|token| token.cycles)?;
            *shortest = shortest.with_slack(shortest.slack()? + 1);
            added += 1;
        }
        Some((self.length as u64, added))
    }

    /// Plays the [rounded](Self::round_body) body `times` more times. It returns the cycles that
    /// had to go before them, which are at most a [`CUSHION`].
    pub(super) fn repeat_body(&mut self, times: u64) -> u64 {
        let (body, length) = (self.body, self.length);
        let added = self.close();
        self.used += (self.address(self.used) as usize / 4).wrapping_neg() % length;
        let from = self.address(self.used);
        body.iter().take(length).for_each(|token| self.put(token.word()));
        self.loose = self.used;
        let Links { feed, ring, .. } = *self.links;
        let control = ring(feed.control, length.ilog2() as u8 + 2);
        let mut left = times.saturating_mul(length as u64);
        while left > 0 {
            // The RP2350 counts in 28 bits. Halving a long rest leaves no block short.
            let count = if left < 1 << 28 { left } else { 1 << 27 };
            self.block(Block { control, count: count as u32, from, ..feed });
            left -= count;
        }
        // Whatever body surrounds this one is no longer just its tokens.
        self.length = usize::MAX;
        added
    }

    /// Has `errand` run as soon as the last token is in hand.
    pub(super) fn run(&mut self, errand: Errand) {
        self.close();
        self.block(self.links.errands[errand as usize]);
    }

    /// Goes on where the [onward](Layout::onward) word says: at first, to the line that repeats.
    pub(super) fn jump(&mut self) -> Jump {
        self.close();
        self.block(Block { from: self.base, ..self.links.jump });
        Jump { block: self.blocks - 1 }
    }

    /// Makes `jump` always lead to the line that repeats.
    pub(super) fn bypass(&mut self, jump: Jump) {
        let from = self.address(AGAIN);
        self.write_block(jump.block, Block { from, ..self.links.jump });
    }

    /// Begins the line that a stream repeats.
    pub(super) fn begin_loop(&mut self) {
        self.close();
        self.again = self.blocks;
    }

    /// Begins the tokens with which a pass winds down.
    pub(super) fn begin_ending(&mut self) {
        self.close();
        self.ending = self.blocks;
    }

    pub(super) fn finish(mut self) -> Layout {
        self.close();
        // A block that reads from address 0 starts nothing, and raises the channel's interrupt.
        self.block(Block { from: 0, ..self.links.feed });
        let words = self.used + BLOCK_WORDS * self.blocks;
        let block = |index| self.address(self.used + BLOCK_WORDS * index);
        let (start, again, ending) = (block(0), block(self.again), block(self.ending));
        if words <= self.memory.len() {
            let blocks = self.memory.len() - BLOCK_WORDS * self.blocks;
            self.memory[blocks..].reverse();
            self.memory.copy_within(blocks.., self.used);
            self.memory[..=AGAIN].fill(again);
        }
        Layout { base: self.base, words, start, ending }
    }

    fn address(&self, index: usize) -> u32 {
        self.base.wrapping_add(4 * index as u32)
    }

    fn put(&mut self, word: u32) {
        if let Some(slot) = self.memory.get_mut(self.used) {
            *slot = word;
        }
        self.used += 1;
    }

    /// Gives the loose tokens a block. It returns the cycles that it added to their cushion.
    fn close(&mut self) -> u64 {
        if self.used == self.loose {
            return 0;
        }
        let mut added = 0;
        if total(self.latest) < CUSHION {
            // The oldest token drops out of those in hand.
            added = (CUSHION - total(self.latest.into_iter().skip(1))).max(SHORTEST);
            self.put(Token::hold(added).at(self.levels).word());
        }
        let (count, from) = ((self.used - self.loose) as u32, self.address(self.loose));
        self.block(Block { count, from, ..self.links.feed });
        (self.loose, self.latest) = (self.used, Default::default());
        added
    }

    /// Blocks are written backwards from the end, and turned round when their number is known.
    fn block(&mut self, block: Block) {
        self.write_block(self.blocks, block);
        self.blocks += 1;
    }

    fn write_block(&mut self, index: usize, Block { control, to, count, from }: Block) {
        let slots = self.memory.iter_mut().rev().skip(BLOCK_WORDS * index);
        slots.zip([control, to, count, from]).for_each(|(slot, word)| *slot = word);
    }
}

fn total(cycles: impl IntoIterator<Item = u32>) -> u64 {
    cycles.into_iter().map(u64::from).sum()
}
