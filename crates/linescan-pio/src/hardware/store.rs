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
use super::lamp::Lamp;
use super::memory::{Chain, HEADER_WORDS, Header, LINE_BLOCKS, Memory, Report, Reports, Shared};
use super::timer;
use crate::board::OnChipAdc;
use crate::compile::tape::{Block, Errand};
use crate::error::PioError;
use crate::program::assembly::Flag;
use crate::program::watcher::PROBE;
use crate::tally::{Stamp, Tally, Waits};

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
    /// Whether a [`Tally`] goes with each line.
    pub(crate) tallied: bool,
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

    /// Checks that the memory has room for a tape and `buffers`.
    pub(crate) fn check(&self, tape_words: usize, buffers: Buffers) -> Result<(), ConfigError> {
        let needed = (HEADER_WORDS + tape_words) as u64 + 2 * buffers.words() as u64;
        MEMORY.check(needed, self.memory.words() as u64)
    }

    /// Writes the header, if it fits beside the buffers and a tape. Each line hands the on-chip ADC
    /// so many `triggers`.
    pub(super) fn prepare(&mut self, tape_words: usize, triggers: u32) -> Result<(), ConfigError> {
        self.check(tape_words, self.buffers)?;
        let header = Header {
            chains: [0, 1].map(|buffer| self.chain(buffer)),
            reports: Reports { present: 1, ..Reports::default() },
            noted: Reports::default(),
            adc: [Status::idle(); 2],
            triggers,
            waits: Waits::default(),
            ended: Tally::default(),
            tallies: Default::default(),
            probe: PROBE.map(|line| line.plain().into()),
            waiting: Flag::Waiting.bit().into(),
            flip: Lamp::flip(),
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
        let Buffers { codes, skewed, tallied } = self.buffers;
        let first_code = self.memory.address(self.buffer(buffer).start) + 2 * u32::from(skewed);
        let store = onward.paced_by(source.request).halfwords().writing_on();
        let report = onward.paced_by(reports.request).writing_on();
        let at = |offset| self.header_address(offset);
        let copy = onward.reading_on().writing_on();
        let restart = self.adc.filter(|_| codes > 0).map(|adc| Channel(adc.trigger));
        let blocks: [Option<Block>; LINE_BLOCKS] = [
            (codes > 0).then(|| store.block(source.address, first_code, codes)),
            Some(report.block(reports.address, at(report_offset(buffer)), words::<Report>())),
            restart.map(|_| {
                copy.block(Status::address(), at(status_offset(buffer)), words::<Status>())
            }),
            restart
                .map(|it| onward.block(at(offset_of!(Header, triggers)), it.restart_register(), 1)),
            tallied.then(|| {
                copy.block(
                    at(offset_of!(Header, ended)),
                    at(tally_offset(buffer)),
                    words::<Tally>(),
                )
            }),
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
            (_, Some(_)) => 5,
        } + usize::from(self.buffers.tallied);
        self.header_address(next_offset(buffer) - blocks * size_of::<Block>())
    }

    /// The block with which a tape has `errand` run, on a board whose strobe has this GPIO.
    pub(super) fn errand(&self, errand: Errand, mode: Mode, strobe: u8) -> Block {
        macro_rules! at {
            ($($field:tt)*) => { self.header_address(offset_of!(Header, $($field)*)) };
        }
        let (copy, block) = (mode.reading_on().writing_on(), self.block);
        match errand {
            Errand::NoteLines => copy.block(at!(reports), at!(noted), words::<Reports>()),
            Errand::StampWait => {
                copy.block(timer::stamp_address(), at!(waits.began), words::<Stamp>())
            }
            Errand::AnnounceWait => {
                mode.interrupting(true).block(at!(waiting), block.raising_address(), 1)
            }
            Errand::Probe => {
                mode.reading_on().block(at!(probe), block.probing_address(), PROBE.len())
            }
            Errand::KeepEdge => mode.block(block.probe_address(), at!(waits.edge), 1),
            Errand::KeepRelease => mode.block(block.probe_address(), at!(waits.release), 1),
            Errand::StampEnd => {
                copy.block(timer::stamp_address(), at!(ended.ended), words::<Stamp>())
            }
            Errand::KeepWaits => copy.block(at!(waits), at!(ended.waits), words::<Waits>()),
            Errand::FlipLamp => mode.block(at!(flip), Lamp::flip_address(strobe), 1),
        }
    }

    /// Has [`Errand::FlipLamp`] change nothing from here on.
    pub(super) fn stop_flipping(&self) {
        self.header(offset_of!(Header, flip)).inspect(|flip| flip.write(0_u32));
        fence(Ordering::SeqCst);
    }

    /// When the latest wait for the trigger began.
    pub(super) fn wait_began(&self) -> Option<Stamp> {
        self.header(offset_of!(Header, waits.began)).map(|began| began.read())
    }

    /// That of the line that is claimed.
    pub(crate) fn claimed_tally(&self) -> Option<Tally> {
        self.header(tally_offset(self.claimed?)).map(|tally| tally.read())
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

const fn tally_offset(buffer: usize) -> usize {
    offset_of!(Header, tallies) + buffer * size_of::<Tally>()
}

const fn status_offset(buffer: usize) -> usize {
    offset_of!(Header, adc) + buffer * size_of::<Status>()
}
