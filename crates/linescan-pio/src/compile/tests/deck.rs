//! Plays a tape as the DMA and the sequencer would. The DMA is as late as it may be, and must never
//! leave the sequencer waiting. The idle clock and the watcher do what their programs promise.

extern crate std;

use std::vec;
use std::vec::Vec;

use linescan_core::ConfigError;
use linescan_core::engine::Cursor;
use pio::{Instruction, InstructionOperands as Operands, JmpCondition, OutDestination};
use rp_pac::adc::regs::Cs;

use crate::board::{Board, Converter, Kind, OnChipAdc, Outputs, ParallelAdc};
use crate::compile::compiler::{Compiled, Outset, Room, compile};
use crate::compile::tape::{Block, Errand, Links};
use crate::margins::DMA_LATENCY;
use crate::program::assembly::{Flag, Line};
use crate::program::clock::{CATCH, IdleClock, START, STOP};
use crate::program::sequencer::{FETCH, READER_DELAY, SIDE_SET, program};
use crate::program::watcher::AWAIT_FIRING;
use crate::rate::Rate;
use crate::sampling::Survey;
use crate::score::Score;
use crate::source::describe::Clocks;
use crate::source::on_chip::timed;

pub(super) const CYCLE_NS: u64 = 8;
/// How many cycles each wait for the trigger lasts. It is a prime, so it keeps no clock's beat.
const WAIT: u64 = 20_011;

/// The GPIOs of three outputs, of which the clock is not the lowest, and that of the strobe.
const GPIOS: [u8; 4] = [5, 4, 6, 7];
const LOWEST_GPIO: u8 = 4;
const CLOCK_BIT: u32 = 1 << (GPIOS[0] - LOWEST_GPIO);
pub(super) const STROBE: usize = 3;

const BASE: u32 = 0x2000_0004;
const FEED: Block = Block { control: 0, to: 1, count: 0, from: 0 };
const JUMP: Block = Block { to: 2, count: 1, ..FEED };
const ERRAND: Block = Block { to: 3, from: BASE, ..JUMP };
const LINKS: Links = Links {
    feed: FEED,
    ring: |_, size| size.into(),
    jump: JUMP,
    errands: [ERRAND; Errand::ALL.len()],
};

pub(super) const PARALLEL: Converter = Converter {
    kind: Kind::Parallel(ParallelAdc { clock: 9, data: 10, bits: 10, lag: 3, half: 2 }),
    channels: 2,
    spacing: 5,
    aperture: 1,
};

pub(super) fn on_chip() -> Converter {
    let adc = OnChipAdc {
        inputs: [3, 1, 0, 0],
        trigger: 0,
        senses_temperature: false,
        running_spacing: None,
        blind_ns: 0,
    };
    timed(adc, 2, Clocks { system_hz: 125_000_000, adc_hz: 48_000_000 }, 1000)
}

pub(super) fn board(converter: Converter) -> Board {
    let gpio = |pin: u8| GPIOS[..STROBE].get(usize::from(pin)).copied();
    let outputs = Outputs::new(gpio, Some(GPIOS[STROBE])).unwrap();
    Board { rate: Rate::new(125_000_000), outputs, input: None, trigger: Some(3), converter }
}

pub(super) fn compiled(
    score: &dyn Score,
    converter: Converter,
    stream: bool,
    memory: &mut [u32],
) -> Result<Compiled, ConfigError> {
    let survey = Survey::of(score, Cursor::START, &converter);
    let outset = Outset::Rest { stream, levels: 0, open_for: 0, running: None };
    let room = &mut Room { memory, base: BASE, links: LINKS };
    compile(score, &board(converter), &survey, outset, room)
}

/// What a tape did. Times are cycles.
#[derive(Default)]
pub(super) struct Played {
    /// When each output changed, and the strobe. All begin low.
    pub(super) edges: [Vec<u64>; GPIOS.len()],
    /// The reader's conversions.
    pub(super) conversions: Vec<u64>,
    /// What the on-chip ADC was handed, and when.
    pub(super) triggers: Vec<(u64, Cs)>,
    /// When each wait for an edge of the trigger ended, and each wait for its release.
    pub(super) firings: Vec<u64>,
    pub(super) releases: Vec<u64>,
    /// When each token was taken from the FIFO.
    taken: Vec<u64>,
    now: u64,
    levels: u32,
    /// When the idle clock begins its next period, while it runs; and when it last stopped.
    next_period: Option<u64>,
    stopped: u64,
}

impl Played {
    pub(super) fn periods(&self) -> Vec<u64> {
        let rises: Vec<u64> = self.edges[0].iter().step_by(2).copied().collect();
        rises.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    fn drive(&mut self, levels: u32) {
        let changed = levels ^ self.levels;
        let is_clock_taken = self.next_period.is_some() || self.now < self.stopped;
        assert!(changed & CLOCK_BIT == 0 || !is_clock_taken, "two state machines move the clock");
        for (edges, gpio) in self.edges.iter_mut().zip(GPIOS) {
            edges.extend(((changed >> (gpio - LOWEST_GPIO)) & 1 != 0).then_some(self.now));
        }
        self.levels = levels;
    }

    /// Plays the idle clock's periods that have begun, and stops it.
    fn stop(&mut self, clock: &IdleClock) {
        let mut next = self.next_period.take().expect("the idle clock is not running");
        while next <= self.now {
            self.edges[0].extend([next, next + clock.halves[0]]);
            next += clock.period();
        }
        self.stopped = next;
    }

    /// Follows an instruction that a token holds. It begins in the next cycle, and its token ends
    /// two cycles after that.
    fn execute(&mut self, word: u16, tape: &Compiled) {
        let is = |line: Line| word == line.encode(SIDE_SET);
        self.now += 1;
        if is(START) {
            assert!(self.next_period.replace(self.now + 2).is_none(), "it is started twice");
        } else if is(STOP) {
            self.stop(&tape.clock().unwrap());
        } else if is(CATCH[1]) {
            self.stop(&tape.clock().unwrap());
            self.now = self.stopped - 2;
        } else if is(AWAIT_FIRING) {
            self.now += WAIT;
            self.firings.push(self.now);
        } else if tape.outfit.watcher.is_some_and(|watcher| is(watcher.await_release())) {
            self.now += WAIT;
            self.releases.push(self.now);
        }
    }

    /// Follows the program from one fetch to the next. It wraps after the address `last`.
    fn token(&mut self, mut word: u32, tape: &Compiled, last: u8) {
        let (mut address, mut x) = (FETCH, 0);
        self.taken.push(self.now);
        loop {
            let line = tape.outfit.program.words()[usize::from(address)];
            let line = Instruction::decode(line, SIDE_SET).unwrap();
            let here = address;
            address = if here == last { FETCH } else { here + 1 };
            if let Some(level) = line.side_set {
                self.drive((self.levels & !CLOCK_BIT) | (u32::from(level) * CLOCK_BIT));
            }
            match line.operands {
                Operands::OUT { destination, bit_count } => {
                    let value = word & ((1 << bit_count) - 1);
                    word >>= bit_count;
                    match destination {
                        OutDestination::PINS => self.drive(value),
                        OutDestination::PC => address = value as u8,
                        OutDestination::ISR => self.triggers.push((self.now, Cs(value))),
                        OutDestination::EXEC => self.execute(value as u16, tape),
                        _ => x = u64::from(value),
                    }
                }
                Operands::JMP { condition: JmpCondition::Always, address: to } => address = to,
                Operands::JMP { address: to, .. } if to == here => self.now += x,
                Operands::JMP { address: to, .. } if x > 0 => (address, x) = (to, x - 1),
                Operands::IRQ { index, .. } if index == Flag::Convert as u8 => {
                    self.conversions.push(self.now + READER_DELAY);
                }
                _ => {}
            }
            self.now += 1 + u64::from(line.delay);
            if address == FETCH {
                return;
            }
        }
    }
}

/// Plays so many lines of a stream, or one pass.
pub(super) fn play(
    score: &dyn Score,
    converter: Converter,
    lines: u32,
) -> Result<(Compiled, Played), ConfigError> {
    const FIFO: usize = 4;
    const RELOAD: u64 = 2 * DMA_LATENCY + 4;
    let memory = &mut vec![0; 3000];
    let tape = compiled(score, converter, lines > 1, memory)?;
    assert!(tape.layout.words <= memory.len(), "the tape takes {} words", tape.layout.words);
    let index = |address: u32| (address - BASE) as usize / 4;
    let last = program(&board(converter)).end() - 1;
    let (mut played, mut block, mut line) = (Played::default(), index(tape.layout.start), 0);
    let mut written = 0;
    while let [control, to, count, from @ 1..=u32::MAX] = memory[block..block + 4] {
        block += 4;
        if to == JUMP.to {
            line += 1;
            block = index(if line == lines { tape.layout.ending } else { memory[index(from)] });
        } else if to == FEED.to {
            let ring = if control == 0 { u32::MAX } else { (1 << control) - 1 };
            for address in (0..count).map(|word| (from & !ring) | ((from + 4 * word) & ring)) {
                // The FIFO is full before the start.
                if let Some(before) = played.taken.len().checked_sub(FIFO + 1) {
                    written = (played.taken[before + 1] + DMA_LATENCY).max(written + 1);
                    assert!(written < played.now, "token {} is late", played.taken.len());
                }
                played.token(memory[index(address)], &tape, last);
            }
        }
        written += RELOAD;
    }
    tape.free_clock().inspect(|clock| played.stop(clock));
    Ok((tape, played))
}
