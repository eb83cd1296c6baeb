//! The state machines and their DMA channels, working together.
//!
//! ```text
//! tape ─control─▶ feed ─tokens─▶ sequencer ─┬─ reader ─▶ external ADC ─┬─ results ─▶ a buffer
//!                                           ├─ trigger ─▶ on-chip ADC ─┤     ▲
//!                                           └─ report ─────────────────┘    swap ◀─ its chain
//! ```
//!
//! With a trigger the watcher runs beside them, and `feed` runs the tape's errands between its tokens.

#![allow(unsafe_code)]

use core::ops::Range;
use core::sync::atomic::{Ordering, fence};

use linescan_core::ConfigError;
use linescan_core::waveform::CLOCK;

use super::adc;
use super::block::{PioBlock, Port};
use super::dma::{self, Channel, Mode};
use super::lamp::Lamp;
use super::memory::Memory;
use super::store::{Buffers, Store};
use crate::board::{Board, OnChipAdc};
use crate::compile::compiler::{Compiled, Room};
use crate::compile::tape::{Errand, Layout, Links};
use crate::error::PioError;
use crate::program::assembly::Flag;
use crate::program::clock::IdleClock;
use crate::tally::Stamp;

#[derive(Debug)]
pub(crate) struct Machine {
    block: PioBlock,
    results: Channel,
    swap: Channel,
    control: Channel,
    feed: Channel,
    adc: Option<OnChipAdc>,
    pub(crate) store: Store,
    /// The interrupt lines that `results` and `feed` raised when they were given.
    given_interrupts: [[bool; 2]; 2],
    /// What the DMA is using, while it runs.
    armed: Option<Armed>,
    /// The idle clock, while its state machine is on, and whether it is to outlast the pass.
    clock: Option<IdleClock>,
    is_clock_free: bool,
    /// The strobe's GPIO, and how it has been used.
    strobe: Option<u8>,
    lamp: Option<Lamp>,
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
        let (block, adc) = (PioBlock(block), board.and_then(|board| board.converter.on_chip()));
        let mut machine = Self {
            block,
            results,
            swap,
            control,
            feed,
            adc,
            store: Store::new(memory, block, swap, adc),
            given_interrupts: [results.interrupts(), feed.interrupts()],
            armed: None,
            clock: None,
            is_clock_free: false,
            strobe: None,
            lamp: None,
        };
        machine.halt();
        // Whoever sleeps until a line is done must also wake when a pass ends without one.
        feed.set_interrupts(results.interrupts());
        board.inspect(|board| machine.block.take_pins(board));
        machine
    }

    /// Stops, and takes this GPIO for the strobe. It floats until a pass needs it.
    pub(crate) fn take_strobe(&mut self, gpio: Option<u8>) {
        self.halt();
        self.release_lamp();
        self.strobe = gpio.inspect(|&gpio| self.block.drive(gpio, None));
    }

    /// Leaves the strobe's GPIO a plain output of a halted block, with the lamp off.
    fn release_lamp(&mut self) {
        if let Some(lamp) = self.lamp.take() {
            self.block.drive(lamp.gpio, Some(lamp.is_active_low));
            lamp.release();
        }
    }

    /// Has the channels raise `DMA_IRQ_0`, and returns the block's number and their bits.
    #[cfg(feature = "async")]
    pub(crate) fn enable_interrupt(&self) -> (u8, u32) {
        [self.results, self.feed].into_iter().for_each(|it| it.set_interrupts([true, false]));
        (self.block.0, self.results.bit() | self.feed.bit())
    }

    /// Stops, and gives the memory back.
    pub(crate) fn into_memory(mut self) -> &'static mut [u32] {
        self.shut_down();
        // SAFETY: the DMA has just stopped.
        unsafe { self.store.memory.take() }
    }

    /// The outputs' levels, as in a token. A clock that is running counts as at rest.
    pub(crate) fn levels(&self, board: &Board) -> u16 {
        let (levels, bit) = (self.block.levels(board), board.outputs.bit(CLOCK));
        self.clock
            .map_or(levels, |clock| if clock.leads_high { levels & !bit } else { levels | bit })
    }

    /// The clock that runs on in a halted machine.
    pub(crate) fn running_clock(&self) -> Option<IdleClock> {
        self.clock
    }

    /// A room of no size, in which a tape is only measured.
    pub(crate) fn no_room(&self) -> Room<'static> {
        let base = self.store.memory.address(self.store.tapes().start);
        Room { memory: &mut [], base, links: self.links() }
    }

    /// Stops, and gives the room for the tape of a pass that has these `buffers`.
    pub(crate) fn room(&mut self, buffers: Buffers) -> Room<'_> {
        self.halt();
        self.store.shape(buffers);
        // SAFETY: the DMA has just stopped, and only `arm` starts it, which needs `self`.
        unsafe { self.room_in(self.store.tapes()) }
    }

    /// The room beside the tape of a stream, unless another is already waiting to take over.
    pub(crate) fn spare_room(&mut self) -> Option<Room<'_>> {
        let Armed { tape, next_tape: None, .. } = self.armed? else { return None };
        let before = self.store.tapes().start..self.store.memory.index(tape.base);
        let after = self.store.memory.index(tape.end())..self.store.tapes().end;
        // SAFETY: the DMA reaches only the header, this one tape and the buffers.
        Some(unsafe { self.room_in(if before.len() > after.len() { before } else { after }) })
    }

    /// # Safety
    ///
    /// As for [`Memory::part`].
    unsafe fn room_in(&mut self, words: Range<usize>) -> Room<'_> {
        let (links, base) = (self.links(), self.store.memory.address(words.start));
        // SAFETY: the caller sees to it.
        Room { memory: unsafe { self.store.memory.part(words) }, base, links }
    }

    fn links(&self) -> Links {
        let (onward, tokens) = (Mode::then(self.control), self.block.tokens());
        Links {
            feed: onward.paced_by(tokens.request).reading_on().block(0, tokens.address, 0),
            ring: dma::ring,
            // After a lost conversion no line ends, so something else must wake the CPU.
            jump: onward.interrupting(self.adc.is_some()).block(
                0,
                self.control.place_register(),
                1,
            ),
            errands: Errand::ALL.map(|it| self.store.errand(it, onward, self.strobe.unwrap_or(0))),
        }
    }

    /// Readies the tape that was compiled into the [`room`](Self::room), if it fitted.
    pub(crate) fn arm(&mut self, board: &Board, compiled: &Compiled) -> Result<(), ConfigError> {
        let Compiled { layout, outfit, triggers, .. } = compiled;
        let program = &outfit.program;
        self.store.prepare(layout.words, *triggers)?;
        self.armed = Some(Armed { tape: *layout, next_tape: None, instructions: program.end() });
        // The tape is written before the DMA reads it.
        fence(Ordering::SeqCst);

        if self.clock != compiled.free_clock() {
            self.stop_clock();
        }
        self.block.load(program, 0);
        if let (None, Some(clock)) = (self.clock, compiled.clock()) {
            self.block.start_clock(board, &clock);
            (self.clock, self.is_clock_free) = (Some(clock), compiled.free_clock().is_some());
        }
        outfit.watcher.inspect(|watcher| self.block.start_watcher(watcher));
        self.block.set_up_sequencer(board);
        self.block.start_reader(board, &outfit.reader);
        if let Some(adc) = self.adc {
            adc::arm();
            let (trigger, Port { address, request }) = (Channel(adc.trigger), self.block.reports());
            if self.store.has_codes() {
                let mode = Mode::then(trigger).paced_by(request);
                trigger.start(mode.block(address, adc::control_address(), *triggers as usize));
            }
        }
        self.swap.steer(self.results, self.store.chain_start(0));
        self.control.steer(self.feed, layout.start);
        self.block.cue();
        Ok(())
    }

    /// Drives the strobe's GPIO of a halted machine, with the lamp held off.
    pub(crate) fn take_lamp(&mut self, is_active_low: bool) {
        self.lamp = self.strobe.map(|gpio| Lamp { gpio, is_active_low }).inspect(|lamp| {
            lamp.forbid();
            self.block.drive(lamp.gpio, Some(false));
        });
    }

    /// Lets the tape that has been armed switch the lamp.
    pub(crate) fn allow_lamp(&self) {
        self.lamp.inspect(|lamp| lamp.allow());
    }

    /// Turns the lamp off at once, for the rest of the pass.
    fn forbid_lamp(&self) {
        if let (Some(lamp), Some(_)) = (self.lamp, self.armed) {
            self.store.stop_flipping();
            lamp.forbid();
        }
    }

    fn stop_clock(&mut self) {
        self.clock.take().inspect(|clock| self.block.stop_clock(clock));
    }

    /// When the pass began to wait for the trigger, if it is waiting.
    pub(crate) fn waiting_since(&self) -> Option<Stamp> {
        self.block.is_raised(Flag::Waiting).then(|| self.store.wait_began())?
    }

    pub(crate) fn run(&self) {
        self.block.run();
    }

    /// Has the tape that was compiled into the [spare room](Self::spare_room) take over at the end
    /// of a line.
    pub(crate) fn hand_over(&mut self, compiled: &Compiled) {
        let Some(armed) = self.armed else { return };
        self.block.load(&compiled.outfit.program, armed.instructions);
        self.store.clear_note();
        self.lead_on(compiled.layout.start);
        let (next_tape, instructions) = (Some(compiled.layout), compiled.outfit.program.end());
        self.armed = Some(Armed { next_tape, instructions, ..armed });
    }

    /// Frees the room of the tape that was taken over from.
    pub(crate) fn retire_tape(&mut self) {
        if let (Some(_), Some(armed)) = (self.store.handed_over_after(), &mut self.armed) {
            armed.tape = armed.next_tape.take().unwrap_or(armed.tape);
        }
    }

    /// Lets a stream end after a line, with the lamp off.
    pub(crate) fn wind_down(&self) {
        self.forbid_lamp();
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
        let offset = self.store.memory.index(tape.onward()) * size_of::<u32>();
        // SAFETY: a tape that the DMA has been given lies in the memory, and is not lent.
        unsafe { self.store.memory.shared(offset) }.write(address);
    }

    /// Stops at once. The lamp goes off, a free clock runs on, and the other pins keep their levels.
    pub(crate) fn halt(&mut self) {
        self.block.halt(self.clock.is_some());
        self.forbid_lamp();
        if !self.is_clock_free {
            self.stop_clock();
        }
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
        self.store.close();
        fence(Ordering::SeqCst);
    }

    /// Stops at once, and a free clock too.
    fn shut_down(&mut self) {
        self.is_clock_free = false;
        self.halt();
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
        self.block.is_raised(Flag::Unproven)
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        self.shut_down();
        self.release_lamp();
        let [results, feed] = self.given_interrupts;
        self.results.set_interrupts(results);
        self.feed.set_interrupts(feed);
    }
}
