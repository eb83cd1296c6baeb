//! The state machines and their DMA channels, working together.
//!
//! ```text
//! tape ─control─▶ feed ─tokens─▶ sequencer ─┬─ reader ─▶ external ADC ─┬─ results ─▶ a buffer
//!                                           ├─ trigger ─▶ on-chip ADC ─┤     ▲
//!                                           └─ report ─────────────────┘    swap ◀─ its chain
//! ```
//!
//! Each buffer has a chain of blocks, which stores a line's codes and its report, and leads to the
//! other's. While the CPU holds one buffer, the other's chain leads back to itself.
//!
//! The on-chip ADC's `trigger` runs for one line, and starts again only when all the line's codes
//! are in. So a lost conversion stops the lines, and cannot shift those after it.

#![allow(unsafe_code)]

use core::mem::offset_of;
use core::ops::Range;
use core::sync::atomic::{Ordering, fence};

use linescan_core::ConfigError;
use linescan_core::rule::{Rule, Unit};
use rp_pac::dma::vals::TreqSel;

use super::adc::{self, Status};
use super::block::{PioBlock, Port};
use super::dma::{self, Channel, Mode};
use super::memory::{Chain, HEADER_WORDS, Header, LINE_BLOCKS, Memory, Report, Reports, Shared};
use crate::board::{Board, OnChipAdc};
use crate::compile::compiler::{Compiled, Room};
use crate::compile::tape::{Block, Layout, Links};
use crate::error::PioError;

const MEMORY: Rule = Rule::at_least(
    "the length of the PIO engine's memory",
    Unit::Count,
    "in words, it holds the waveform and two lines of samples",
);

const fn words<T>() -> usize {
    size_of::<T>() / size_of::<u32>()
}

/// The shape of the two buffers, which lie at the end of the memory.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Buffers {
    pub(crate) codes: usize,
    /// Whether the codes begin in the middle of a word, so that those of the line begin on one.
    pub(crate) skewed: bool,
}

impl Buffers {
    fn words(self) -> usize {
        self.codes.saturating_add(self.skewed.into()).div_ceil(2)
    }
}

/// A whole line, which the DMA keeps out of until it is [released](Machine::release_line).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim {
    /// How many lines are done with this one. It wraps.
    pub(crate) lines: u32,
    pub(crate) levels: u32,
    pub(crate) has_failed_conversion: bool,
}

#[derive(Debug)]
pub(crate) struct Machine {
    block: PioBlock,
    results: Channel,
    swap: Channel,
    control: Channel,
    feed: Channel,
    adc: Option<OnChipAdc>,
    memory: Memory,
    /// The interrupt lines that `results` and `feed` raised when they were given.
    given_interrupts: [[bool; 2]; 2],
    /// What the DMA is using, while it runs.
    armed: Option<Armed>,
    /// The buffer that the CPU holds.
    claimed: Option<usize>,
    buffers: Buffers,
}

#[derive(Clone, Copy, Debug)]
struct Armed {
    /// The tape that is being played, and the one that is to take over.
    tape: Layout,
    next_tape: Option<Layout>,
    /// The instructions that are loaded.
    instructions: u8,
}

impl Machine {
    /// Takes the PIO block and the channels with these numbers, and drives the outputs low.
    pub(crate) fn new(block: u8, channels: [u8; 4], board: Option<&Board>, memory: Memory) -> Self {
        let [results, swap, control, feed] = channels.map(Channel);
        let mut machine = Self {
            block: PioBlock(block),
            results,
            swap,
            control,
            feed,
            adc: board.and_then(|board| board.converter.on_chip()),
            memory,
            given_interrupts: [results.interrupts(), feed.interrupts()],
            armed: None,
            claimed: None,
            buffers: Buffers::default(),
        };
        machine.halt();
        // Whoever sleeps until a line is done must also wake when a pass ends without one.
        feed.set_interrupts(results.interrupts());
        board.inspect(|board| machine.block.take_pins(board));
        machine
    }

    /// Has the channels raise `DMA_IRQ_0`, and returns the block's number and their bits.
    #[cfg(feature = "async")]
    pub(crate) fn enable_interrupt(&self) -> (u8, u32) {
        [self.results, self.feed].into_iter().for_each(|it| it.set_interrupts([true, false]));
        (self.block.0, self.results.bit() | self.feed.bit())
    }

    /// Stops, and gives the memory back.
    pub(crate) fn into_memory(mut self) -> &'static mut [u32] {
        self.halt();
        // SAFETY: the DMA has just stopped.
        unsafe { self.memory.take() }
    }

    /// The outputs' levels, as in a token.
    pub(crate) fn levels(&self, board: &Board) -> u16 {
        self.block.levels(board)
    }

    /// Stops, and gives the room for the tape of a pass that has these `buffers`.
    pub(crate) fn room(&mut self, buffers: Buffers) -> Room<'_> {
        self.halt();
        (self.buffers, self.claimed) = (buffers, None);
        // SAFETY: the DMA has just stopped, and only `arm` starts it, which needs `self`.
        unsafe { self.room_in(HEADER_WORDS..self.buffer(0).start) }
    }

    /// The room beside the tape of a stream, unless another is already waiting to take over.
    pub(crate) fn spare_room(&mut self) -> Option<Room<'_>> {
        let Armed { tape, next_tape: None, .. } = self.armed? else { return None };
        let before = HEADER_WORDS..self.memory.index(tape.base);
        let after = self.memory.index(tape.end())..self.buffer(0).start;
        // SAFETY: the DMA reaches only the header, this one tape and the buffers.
        Some(unsafe { self.room_in(if before.len() > after.len() { before } else { after }) })
    }

    /// # Safety
    ///
    /// As for [`Memory::part`].
    unsafe fn room_in(&mut self, words: Range<usize>) -> Room<'_> {
        let (links, base) = (self.links(), self.memory.address(words.start));
        // SAFETY: the caller sees to it.
        Room { memory: unsafe { self.memory.part(words) }, base, links }
    }

    fn links(&self) -> Links {
        let (onward, tokens) = (Mode::then(self.control), self.block.tokens());
        let (reports, noted) = (offset_of!(Header, reports), offset_of!(Header, noted));
        let [reports, noted] = [reports, noted].map(|offset| self.header_address(offset));
        Links {
            feed: onward.paced_by(tokens.request).reading_on().block(0, tokens.address, 0),
            ring: dma::ring,
            // After a lost conversion no line ends, so something else must wake the CPU.
            jump: onward.interrupting(self.adc.is_some()).block(
                0,
                self.control.place_register(),
                1,
            ),
            note: onward.reading_on().writing_on().block(reports, noted, words::<Reports>()),
        }
    }

    /// Readies the tape that was compiled into the [`room`](Self::room), if it fitted.
    pub(crate) fn arm(&mut self, board: &Board, compiled: &Compiled) -> Result<(), ConfigError> {
        let Compiled { layout, program, reader, triggers, .. } = compiled;
        let needed = (HEADER_WORDS + layout.words) as u64 + 2 * self.buffers.words() as u64;
        MEMORY.check(needed, self.memory.words() as u64)?;
        let header = Header {
            chains: [0, 1].map(|buffer| self.chain(buffer)),
            reports: Reports { present: 1, ..Reports::default() },
            noted: Reports::default(),
            adc: [Status::idle(); 2],
            triggers: *triggers,
        };
        self.armed = Some(Armed { tape: *layout, next_tape: None, instructions: program.end() });
        self.header(0).inspect(|place| place.write(header));
        // The tape is written before the DMA reads it.
        fence(Ordering::SeqCst);

        self.block.load(program, 0);
        self.block.set_up_sequencer(board);
        self.block.start_reader(board, reader);
        if let Some(adc) = self.adc {
            adc::arm();
            let (trigger, Port { address, request }) = (Channel(adc.trigger), self.block.reports());
            if self.buffers.codes > 0 {
                let mode = Mode::then(trigger).paced_by(request);
                trigger.start(mode.block(address, adc::control_address(), *triggers as usize));
            }
        }
        self.swap.steer(self.results, self.chain_start(0));
        self.control.steer(self.feed, layout.start);
        self.block.cue();
        Ok(())
    }

    /// The blocks lie at the end of the chain, so that the last is always in the same place.
    fn chain(&self, buffer: usize) -> Chain {
        let (onward, reports) = (Mode::then(self.swap), self.block.reports());
        let source = match self.adc {
            Some(_) => Port { address: adc::fifo_address(), request: TreqSel::ADC },
            None => self.block.codes(),
        };
        let Buffers { codes, skewed } = self.buffers;
        let first_code = self.memory.address(self.buffer(buffer).start) + 2 * u32::from(skewed);
        let store = onward.paced_by(source.request).halfwords().writing_on();
        let report = onward.paced_by(reports.request).writing_on();
        let at = |offset| self.header_address(offset);
        let restart = self.adc.filter(|_| codes > 0).map(|adc| Channel(adc.trigger));
        let blocks: [Option<Block>; LINE_BLOCKS] = [
            (codes > 0).then(|| store.block(source.address, first_code, codes)),
            Some(report.block(reports.address, at(report_offset(buffer)), words::<Report>())),
            restart.map(|_| {
                let copy = onward.reading_on().writing_on();
                copy.block(Status::address(), at(status_offset(buffer)), words::<Status>())
            }),
            restart
                .map(|it| onward.block(at(offset_of!(Header, triggers)), it.restart_register(), 1)),
            Some(onward.interrupting(true).block(
                at(next_offset(buffer)),
                self.swap.place_register(),
                1,
            )),
        ];
        let mut chain = Chain { next: self.chain_start(1 - buffer), ..Chain::default() };
        let slots = chain.blocks.iter_mut().rev();
        slots.zip(blocks.into_iter().flatten().rev()).for_each(|(slot, block)| *slot = block);
        chain
    }

    fn chain_start(&self, buffer: usize) -> u32 {
        let blocks = match (self.buffers.codes, self.adc) {
            (0, _) => 2,
            (_, None) => 3,
            (_, Some(_)) => LINE_BLOCKS,
        };
        self.header_address(next_offset(buffer) - blocks * size_of::<Block>())
    }

    pub(crate) fn run(&self) {
        self.block.run();
    }

    /// Has the tape that was compiled into the [spare room](Self::spare_room) take over at the end
    /// of a line.
    pub(crate) fn hand_over(&mut self, compiled: &Compiled) {
        let Some(armed) = self.armed else { return };
        self.block.load(&compiled.program, armed.instructions);
        self.header(offset_of!(Header, noted)).inspect(|it| it.write(Reports::default()));
        self.lead_on(compiled.layout.start);
        let (next_tape, instructions) = (Some(compiled.layout), compiled.program.end());
        self.armed = Some(Armed { next_tape, instructions, ..armed });
    }

    /// How many lines were done when the latest tape took over, if it has. It wraps.
    pub(crate) fn handed_over_after(&self) -> Option<u32> {
        let noted = self.header::<Reports>(offset_of!(Header, noted))?;
        // The DMA writes this word last, so only a second reading is sure to be whole.
        let [one, other] = (noted.read().present != 0).then(|| noted.read())?.buffers;
        let is_later = one.lines.wrapping_sub(other.lines) as i32 > 0;
        Some(if is_later { one.lines } else { other.lines })
    }

    /// Frees the room of the tape that was taken over from.
    pub(crate) fn retire_tape(&mut self) {
        if let (Some(_), Some(armed)) = (self.handed_over_after(), &mut self.armed) {
            armed.tape = armed.next_tape.take().unwrap_or(armed.tape);
        }
    }

    /// Lets a stream end after a line.
    pub(crate) fn wind_down(&self) {
        self.latest_tape().inspect(|tape| self.lead_on(tape.ending));
    }

    /// Whether all of the pass has been played.
    pub(crate) fn has_ended(&self) -> bool {
        self.latest_tape().is_none_or(|tape| self.control.place() == tape.end())
    }

    fn latest_tape(&self) -> Option<Layout> {
        self.armed.map(|armed| armed.next_tape.unwrap_or(armed.tape))
    }

    /// Has the latest tape go on with the block at `address`, after a line.
    fn lead_on(&self, address: u32) {
        let Some(tape) = self.latest_tape() else { return };
        // All that the block leads to is written before the DMA can find it.
        fence(Ordering::SeqCst);
        let offset = self.memory.index(tape.onward()) * size_of::<u32>();
        // SAFETY: a tape that the DMA has been given lies in the memory, and is not lent.
        unsafe { self.memory.shared(offset) }.write(address);
    }

    /// Stops at once. The pins keep their levels, and a line that is claimed stays as it is.
    pub(crate) fn halt(&mut self) {
        self.block.halt();
        // A channel comes before those that it can set up or start.
        let trigger = self.adc.map(|adc| Channel(adc.trigger));
        let channels =
            [self.control, self.feed, self.swap, self.results].into_iter().chain(trigger);
        for channel in channels {
            channel.stop();
            dma::acknowledge(channel.bit());
        }
        self.block.clear();
        self.adc.inspect(|&adc| adc::stop(adc));
        self.armed = None;
        fence(Ordering::SeqCst);
    }

    /// Clears the interrupts that a line and the end of a pass raise.
    pub(crate) fn acknowledge(&self) {
        dma::acknowledge(self.results.bit() | self.feed.bit());
    }

    pub(crate) fn check(&self) -> Result<(), PioError> {
        self.block.check()
    }

    /// Whether the input has had a wrong level since the start.
    pub(crate) fn is_unproven(&self) -> bool {
        self.block.is_unproven()
    }

    /// Claims the latest whole line, unless it is the one with which `taken` lines were done.
    pub(crate) fn claim_line(&mut self, taken: u32) -> Result<Option<Claim>, PioError> {
        self.release_line();
        while self.armed.is_some() {
            let filling = self.filling();
            let whole = 1 - filling;
            if self.report(whole)?.lines == taken {
                break;
            }
            self.link(filling, filling);
            if self.filling() == filling {
                self.claimed = Some(whole);
                return self.report(whole).map(Some);
            }
            // The DMA turned to it first, so now the other is whole.
            self.link(filling, whole);
        }
        Ok(None)
    }

    /// The codes of the line that is claimed.
    pub(crate) fn claimed_codes(&mut self) -> &mut [u16] {
        let words = self.claimed.map_or(0..0, |buffer| self.buffer(buffer));
        let skew = usize::from(self.buffers.skewed);
        // SAFETY: no chain leads to a claimed buffer until it is released, which needs `self`.
        let words = unsafe { self.memory.part(words) };
        bytemuck::try_cast_slice_mut(words)
            .ok()
            .and_then(|it| it.get_mut(skew..))
            .unwrap_or_default()
    }

    pub(crate) fn release_line(&mut self) {
        if let Some(buffer) = self.claimed.take() {
            self.link(1 - buffer, buffer);
        }
    }

    fn report(&self, buffer: usize) -> Result<Claim, PioError> {
        let report = self.header::<Report>(report_offset(buffer)).map(|it| it.read());
        let Report { levels, lines } = report.unwrap_or_default();
        let status = self.adc.and_then(|_| self.header::<Status>(status_offset(buffer)));
        match status.map(|status| status.read()) {
            Some(status) if status.has_surplus() => Err(PioError::LostSample),
            status => {
                let has_failed_conversion = status.is_some_and(Status::has_failure);
                Ok(Claim { lines, levels, has_failed_conversion })
            }
        }
    }

    /// The buffer whose chain the DMA is in, and has not yet come to the jump of.
    fn filling(&self) -> usize {
        let ends = [0, 1].map(|buffer| self.header_address(next_offset(buffer)));
        loop {
            let place = self.swap.place();
            if !ends.contains(&place) {
                // What is read of the other buffer is read after this.
                fence(Ordering::SeqCst);
                return usize::from(place > ends[0]);
            }
        }
    }

    /// Has the chain of `buffer` lead to that of `next`.
    fn link(&self, buffer: usize, next: usize) {
        fence(Ordering::SeqCst);
        self.header(next_offset(buffer)).inspect(|place| place.write(self.chain_start(next)));
        fence(Ordering::SeqCst);
    }

    /// The words of a buffer.
    fn buffer(&self, buffer: usize) -> Range<usize> {
        let words = self.buffers.words();
        let start = self.memory.words().saturating_sub(words.saturating_mul(2 - buffer));
        start..start + words
    }

    fn header_address(&self, offset: usize) -> u32 {
        self.memory.address(0).wrapping_add(offset as u32)
    }

    /// The part of the header at `offset`, while there is a header.
    fn header<T>(&self, offset: usize) -> Option<Shared<T>> {
        let exists = self.armed.is_some() && offset + size_of::<T>() <= size_of::<Header>();
        // SAFETY: `arm` has checked that the header fits, all its parts are words, and none is lent.
        exists.then(|| unsafe { self.memory.shared(offset) })
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        self.halt();
        let [results, feed] = self.given_interrupts;
        self.results.set_interrupts(results);
        self.feed.set_interrupts(feed);
    }
}

const fn next_offset(buffer: usize) -> usize {
    offset_of!(Header, chains) + buffer * size_of::<Chain>() + offset_of!(Chain, next)
}

const fn report_offset(buffer: usize) -> usize {
    offset_of!(Header, reports.buffers) + buffer * size_of::<Report>()
}

const fn status_offset(buffer: usize) -> usize {
    offset_of!(Header, adc) + buffer * size_of::<Status>()
}
