//! The two buffers, and the blocks by which the DMA stores lines in them.
//!
//! Each buffer has a chain of blocks, which stores a line's codes and its report, and leads to the
//! other's. While the CPU holds one buffer, the other's chain leads back to itself.
//!
//! The channel that starts the on-chip ADC runs for one line, and a chain starts it again only when
//! all the line's codes are in. So a lost conversion stops the lines, and cannot shift them.

#![allow(unsafe_code)]

use core::mem::offset_of;
use core::ops::Range;
use core::sync::atomic::{Ordering, fence};

use linescan_core::ConfigError;
use linescan_core::rule::{Rule, Unit};
use rp_pac::dma::vals::TreqSel;

use super::adc::{self, Status};
use super::block::{PioBlock, Port};
use super::dma::{Channel, Mode};
use super::memory::{Chain, HEADER_WORDS, Header, LINE_BLOCKS, Memory, Report, Reports, Shared};
use crate::board::OnChipAdc;
use crate::compile::tape::Block;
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

/// A whole line, which the DMA keeps out of until it is [released](Store::release_line).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim {
    /// How many lines are done with this one. It wraps.
    pub(crate) lines: u32,
    pub(crate) levels: u32,
    pub(crate) has_failed_conversion: bool,
}

#[derive(Debug)]
pub(crate) struct Store {
    pub(super) memory: Memory,
    block: PioBlock,
    /// The channel that goes through the chains.
    swap: Channel,
    adc: Option<OnChipAdc>,
    buffers: Buffers,
    /// Whether the memory holds a header that the DMA may be using.
    has_header: bool,
    /// The buffer that the CPU holds.
    claimed: Option<usize>,
}

impl Store {
    pub(super) fn new(
        memory: Memory,
        block: PioBlock,
        swap: Channel,
        adc: Option<OnChipAdc>,
    ) -> Self {
        Self {
            memory,
            block,
            swap,
            adc,
            buffers: Buffers::default(),
            has_header: false,
            claimed: None,
        }
    }

    /// Notes that the DMA has stopped.
    pub(super) fn close(&mut self) {
        (self.has_header, self.claimed) = (false, None);
    }

    /// Sets `buffers` aside, in a store that is closed.
    pub(super) fn shape(&mut self, buffers: Buffers) {
        self.buffers = buffers;
    }

    pub(super) fn has_codes(&self) -> bool {
        self.buffers.codes > 0
    }

    /// The words between the header and the buffers.
    pub(super) fn tapes(&self) -> Range<usize> {
        HEADER_WORDS..self.buffer(0).start
    }

    /// Writes the header, if it fits beside the buffers and a tape. Each line hands the on-chip ADC
    /// so many `triggers`.
    pub(super) fn prepare(&mut self, tape_words: usize, triggers: u32) -> Result<(), ConfigError> {
        let needed = (HEADER_WORDS + tape_words) as u64 + 2 * self.buffers.words() as u64;
        MEMORY.check(needed, self.memory.words() as u64)?;
        let header = Header {
            chains: [0, 1].map(|buffer| self.chain(buffer)),
            reports: Reports { present: 1, ..Reports::default() },
            noted: Reports::default(),
            adc: [Status::idle(); 2],
            triggers,
        };
        self.has_header = true;
        self.header(0).inspect(|place| place.write(header));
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

    pub(super) fn chain_start(&self, buffer: usize) -> u32 {
        let blocks = match (self.buffers.codes, self.adc) {
            (0, _) => 2,
            (_, None) => 3,
            (_, Some(_)) => LINE_BLOCKS,
        };
        self.header_address(next_offset(buffer) - blocks * size_of::<Block>())
    }

    /// The block with which a tape notes that it has taken over.
    pub(super) fn note(&self, mode: Mode) -> Block {
        let (reports, noted) = (offset_of!(Header, reports), offset_of!(Header, noted));
        let [reports, noted] = [reports, noted].map(|offset| self.header_address(offset));
        mode.reading_on().writing_on().block(reports, noted, words::<Reports>())
    }

    pub(super) fn clear_note(&self) {
        self.header(offset_of!(Header, noted)).inspect(|it| it.write(Reports::default()));
    }

    /// How many lines were done when the latest tape took over, if it has. It wraps.
    pub(crate) fn handed_over_after(&self) -> Option<u32> {
        let noted = self.header::<Reports>(offset_of!(Header, noted))?;
        // The DMA writes this word last, so only a second reading is sure to be whole.
        let [one, other] = (noted.read().present != 0).then(|| noted.read())?.buffers;
        let is_later = one.lines.wrapping_sub(other.lines) as i32 > 0;
        Some(if is_later { one.lines } else { other.lines })
    }

    /// Claims the latest whole line, unless it is the one with which `taken` lines were done.
    pub(crate) fn claim_line(&mut self, taken: u32) -> Result<Option<Claim>, PioError> {
        self.release_line();
        while self.has_header {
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
        let exists = self.has_header && offset + size_of::<T>() <= size_of::<Header>();
        // SAFETY: `prepare` has checked that the header fits, all its parts are words, and none is lent.
        exists.then(|| unsafe { self.memory.shared(offset) })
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
