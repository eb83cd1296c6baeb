//! Finds the programs that a waveform needs beside the sequencer.

use linescan_core::ConfigError;
use linescan_core::engine::Cursor;
use linescan_core::rule::{Rule, Unit};
use linescan_core::sync::Edge;
use linescan_core::waveform::{CLOCK, Cycles, Deadline, Op, Signals, Step, Watch};

use crate::board::Board;
use crate::program::assembly::{Program, SLOTS};
use crate::program::clock::{IdleClock, LEAST_HALVES};
use crate::program::reader::Reader;
use crate::program::sequencer;
use crate::program::watcher::Watcher;
use crate::rate::Rate;
use crate::sampling::Lanes;
use crate::score::Score;

const ROOM: Rule = Rule::at_most(
    "the number of PIO instructions",
    Unit::Count,
    "this trigger, this sensor's running clock and this converter need them; \
     leaving the sensor's SO, TDO or EOS pin out saves 5",
);
pub(super) const PLAIN_CLOCK: Rule = Rule::needed(
    "a clock that runs while the PIO waits must be one plain period",
    "it has two edges and a wait after each, and moves no other pin",
);

/// A clock that can run by itself.
#[derive(Clone, Copy, Debug)]
pub(super) struct Idle {
    pub(super) clock: IdleClock,
    /// Whether the chip sees its first edge as a rise.
    pub(super) rises_first: bool,
    pub(super) watch: Watch,
    /// Whether it runs between lines too.
    pub(super) is_free: bool,
    /// Whether it is quicker than its program can be, and may miss a beat.
    pub(super) is_quick: bool,
}

impl Idle {
    fn of(step: &Step<'_>, signals: &Signals, rate: Rate) -> Result<Self, ConfigError> {
        let (mut edges, mut halves_ns, mut rises_first) = (0, [0_u64; 2], false);
        for &op in step.pattern(0) {
            // A wait before the first edge ends the period before.
            let half = usize::from(edges != 1);
            match op {
                Op::High(CLOCK) | Op::Low(CLOCK) => {
                    rises_first |= edges == 0 && op == Op::High(CLOCK);
                    edges += 1;
                }
                Op::Wait(time) => halves_ns[half] += u64::from(step.time(time).as_ns()),
                Op::Settle(time) => {
                    let passed_ns = if half == 1 && rises_first { halves_ns[0] } else { 0 };
                    let left_ns = u64::from(step.time(time).as_ns()).saturating_sub(passed_ns);
                    halves_ns[half] = halves_ns[half].max(left_ns);
                }
                Op::Pace(_) => {}
                // The compiler sees to it that the pin has that level already.
                Op::Follow(_) if step.bits.is_steady() => {}
                _ => PLAIN_CLOCK.require(false)?,
            }
        }
        PLAIN_CLOCK.require(edges == 2 && step.patterns[0] == step.patterns[1])?;
        let asked = halves_ns.map(|ns| rate.cycles(ns));
        let (is_free, has_duty) = (signals.free_clock, step.watch.most_duty().is_some());
        let is_quick = !is_free && !has_duty && asked.iter().all(|&half| half < LEAST_HALVES[1]);
        let least = if has_duty { [LEAST_HALVES[1]; 2] } else { LEAST_HALVES };
        let clock = IdleClock {
            first: 0,
            leads_high: rises_first != ((signals.inverted >> CLOCK) & 1 != 0),
            halves: [0, 1].map(|half| asked[half].max(least[half])),
        };
        Ok(Self { clock, rises_first, watch: step.watch, is_free, is_quick })
    }

    /// The same where no half of a clock whose duty is watched may be under `least` cycles.
    pub(super) fn balanced(mut self, least: u64) -> Self {
        if self.watch.most_duty().is_some() {
            self.clock.halves = self.clock.halves.map(|half| half.max(least));
        }
        self
    }
}

/// The programs of a pass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outfit {
    pub(crate) program: Program,
    pub(crate) reader: Reader,
    pub(crate) watcher: Option<Watcher>,
    pub(super) idle: Option<Idle>,
}

impl Outfit {
    pub(super) fn of(score: &dyn Score, board: &Board, lanes: Lanes) -> Result<Self, ConfigError> {
        let (signals, sync) = (score.signals(), score.sync());
        let of_step = |step: &Step<'_>| Idle::of(step, &signals, board.rate);
        let free = if signals.free_clock { score.idle() } else { None };
        let (mut idle, mut every) = (free.as_ref().map(of_step).transpose()?, 1);
        if sync.trigger.is_some() {
            score.try_each(Cursor::START, |step| {
                if let Cycles::Until(Deadline::Edges(edges)) = step.cycles {
                    every = every.max(edges);
                }
                if idle.is_none() && step.awaits_trigger() && !step.pattern(0).is_empty() {
                    idle = Some(of_step(step)?);
                }
                Ok::<_, ConfigError>(())
            })?;
        }

        let mut program = sequencer::program(board);
        // It comes first, so that it can run on while the others change.
        if let Some(idle) = &mut idle {
            idle.clock.add_to(&mut program);
        }
        let reader = Reader::add(&mut program, &board.converter, lanes);
        let watcher = sync.trigger.zip(board.trigger).map(|(trigger, gpio)| {
            Watcher::add(&mut program, gpio, trigger.active_edge() == Edge::Rising, every - 1)
        });
        ROOM.check(SLOTS.into(), program.needs().into())?;
        Ok(Self { program, reader, watcher, idle })
    }
}
