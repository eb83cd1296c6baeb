//! From a waveform's steps to a tape that the DMA plays by itself.
//!
//! Cycles are laid out one by one until the [`Timeline`] comes back to a state that it was in. The
//! rest of the step then becomes a ring, so a line takes the same memory whatever its length.

use linescan_core::ConfigError;
use linescan_core::engine::{Cursor, Waveform};
use linescan_core::rule::{Rule, Unit};
use linescan_core::waveform::{
    Bits, CLOCK, Cycles, Deadline, Marks, Op, Signals, Step, Target, Watch,
};

use crate::board::Board;
use crate::plan::{Line, Opening, Plan};

mod tape;
#[cfg(test)]
mod tests;
mod timeline;

pub(crate) use tape::{Layout, Links, ONWARD};
use tape::{Tape, WORTH_A_RING};
use timeline::{Sample, Timeline};

const TIMED_SAMPLES: Rule = Rule::at_most(
    "the number of samples in a step that runs until a deadline",
    Unit::Count,
    "the DMA must know the length of a line",
);
const KNOWN: Rule =
    Rule::needed("the engine must know all that the waveform uses", "update `linescan-rp2040`");
const QUIET_PRELUDE: Rule =
    Rule::needed("a step's prelude may take no samples", "put them into its patterns");
const EQUAL_LINES: Rule = Rule::exactly(
    "the number of conversions in a stream's first line",
    Unit::Count,
    "the DMA takes as many for each line",
);
const BALANCE: Rule = Rule::at_least(
    "the pixel clock's shorter half on the PIO",
    Unit::Nanoseconds,
    "the sensor limits the duty",
);

/// What a pass begins with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outset {
    /// Whether the line repeats.
    pub(crate) stream: bool,
    /// The outputs' levels, as in a token.
    pub(crate) levels: u16,
    /// For how many cycles an earlier pass's exposure will have been open. With `u64::MAX`, the
    /// tape does not wait for it.
    pub(crate) open_for: u64,
    /// Whether the codes begin in the middle of a word, so that those of the line begin on one.
    pub(crate) skewed: bool,
}

pub(crate) fn compile(
    waveform: &impl Waveform,
    board: &Board,
    outset: Outset,
    memory: &mut [u32],
    links: Links,
) -> Result<(Plan, Layout), ConfigError> {
    let signals = waveform.signals();
    signals.check(board.outputs.wired(), board.channels)?;
    // Where conversions upset the clock's duty, the short halves are made longer on another try.
    let (mut least_half, mut tries) = (0, 0);
    loop {
        let timeline = Timeline::new(board, Tape::new(memory, links), outset.levels, least_half);
        let mut compiler = Compiler::new(timeline, signals, outset.open_for);
        let plan = compiler.plan(waveform, outset.stream)?;
        let Timeline { tape, state, wanted_half, .. } = compiler.timeline;
        if wanted_half == least_half {
            return Ok((plan, tape.finish(state.levels, plan.conversions, outset.skewed)?));
        }
        tries += 1;
        if tries == 4 {
            BALANCE.check(board.rate.ns(wanted_half), board.rate.ns(least_half))?;
        }
        least_half = wanted_half;
    }
}

/// Whether `step` needs the converter.
pub(crate) fn converts(step: &Step<'_>) -> bool {
    step.target != Target::Discard && step.patterns.iter().any(|ops| ops.iter().any(samples))
}

fn samples(op: &Op) -> bool {
    matches!(op, Op::Add(_) | Op::Subtract(_))
}

struct Compiler<'a> {
    timeline: Timeline<'a>,
    signals: Signals,
    open_for: u64,
    opened: Opening,
    beat: Option<u64>,
    /// When the exposure that was last closed had opened, and when it closed.
    closed: Option<(Opening, u64)>,
    wants_open_for: u64,
}

impl<'a> Compiler<'a> {
    fn new(timeline: Timeline<'a>, signals: Signals, open_for: u64) -> Self {
        let (opened, beat, closed) = (Opening::Earlier, None, None);
        Self { timeline, signals, open_for, opened, beat, closed, wants_open_for: 0 }
    }

    /// A stream's first line follows the lead-in, so only its second is like all the others.
    fn plan(&mut self, waveform: &impl Waveform, stream: bool) -> Result<Plan, ConfigError> {
        let (first, conversions) = self.line(waveform, Cursor::START)?;
        let (opened, mut later) = (self.opened, None);
        if stream {
            self.timeline.tape.begin_loop();
            let began = self.timeline.now;
            let (second, count) = self.line(waveform, Cursor::REPEAT)?;
            EQUAL_LINES.check(count.into(), conversions.into())?;
            self.timeline.tape.end_loop();
            later = Some((second, self.timeline.now - began));
        }
        Ok(Plan {
            first,
            later,
            conversions,
            opened,
            reopens: self.opened != opened,
            expected: self.timeline.state.expected,
            wants_open_for: self.wants_open_for,
        })
    }

    fn line(
        &mut self,
        waveform: &impl Waveform,
        mut cursor: Cursor,
    ) -> Result<(Line, u32), ConfigError> {
        (self.closed, self.timeline.conversions) = (None, 0);
        while let Some(step) = waveform.step(&mut cursor) {
            self.step(&step)?;
            let mut ahead = cursor;
            let mut rest = core::iter::from_fn(|| waveform.step(&mut ahead));
            if converts(&step) && !rest.any(|step| converts(&step)) {
                self.timeline.flush();
            }
        }
        let done = self.timeline.end_line();
        Ok((Line { closed: self.closed, done }, self.timeline.conversions))
    }

    fn step(&mut self, step: &Step<'_>) -> Result<(), ConfigError> {
        match step.watch {
            Watch::None => self.timeline.unwatch(),
            watch => KNOWN.require(matches!(watch, Watch::Period(_) | Watch::Duty(_)))?,
        }
        let (count, end) = match step.cycles {
            Cycles::Count(count) => (count.into(), u64::MAX),
            Cycles::Until(deadline) => {
                TIMED_SAMPLES.check(0, converts(step).into())?;
                (u64::MAX, self.deadline(deadline)?)
            }
            _ => return KNOWN.require(false),
        };
        if end != u64::MAX && step.pattern(0).is_empty() {
            self.timeline.pause(end);
            return Ok(());
        }

        QUIET_PRELUDE.require(!step.prelude.iter().any(samples))?;
        if count == 0 || self.timeline.next_edge() >= end {
            return Ok(());
        }
        self.play(step, step.prelude, step.bits.get(0), Marks::None)?;

        let stride = if step.patterns[0] == step.patterns[1] { 1 } else { 2 };
        let mut cycle = 0;
        loop {
            let Timeline { state, now, conversions, .. } = self.timeline;
            self.timeline.tape.begin_body();
            for _ in 0..stride {
                if cycle == count || cycle > 0 && self.timeline.next_edge() >= end {
                    return Ok(());
                }
                let (index, marks) =
                    (cycle as u32, if cycle == 0 { step.marks } else { Marks::None });
                self.play(step, step.pattern(index), step.bits.get(index), marks)?;
                cycle += 1;
            }
            let timeline = &mut self.timeline;
            if timeline.state != state {
                continue;
            }
            let Some((tokens, added)) = timeline.tape.round_body() else { continue };
            let period = timeline.now - now + added;
            let in_time = end.saturating_sub(timeline.next_edge()) / period;
            let times = alike(step.bits, cycle, stride, in_time.min((count - cycle) / stride));
            if times.saturating_mul(tokens) >= WORTH_A_RING {
                timeline.tape.repeat_body(times);
                timeline.now += times * period;
                timeline.conversions += (timeline.conversions - conversions) * times as u32;
                cycle += times * stride;
            }
        }
    }

    fn play(
        &mut self,
        step: &Step<'_>,
        ops: &[Op],
        bit: bool,
        mut marks: Marks,
    ) -> Result<(), ConfigError> {
        let board = self.timeline.board;
        for &op in ops {
            let high = match op {
                Op::Follow(_) | Op::ExpectBit => bit,
                _ => matches!(op, Op::High(_) | Op::ExpectHigh),
            };
            match op {
                Op::High(pin) | Op::Low(pin) | Op::Follow(pin) if board.outputs.bit(pin) != 0 => {
                    let level = high != ((self.signals.inverted >> pin) & 1 != 0);
                    if pin == CLOCK || marks != Marks::None || self.timeline.changes(pin, level) {
                        self.timeline.write(pin, (level, high), step.watch)?;
                        self.mark(core::mem::replace(&mut marks, Marks::None));
                    }
                }
                Op::ExpectHigh | Op::ExpectLow | Op::ExpectBit if board.listens => {
                    self.timeline.listen(high);
                }
                Op::Add(channel) | Op::Subtract(channel) => {
                    let kept = step.target != Target::Discard;
                    let sample = if kept { Sample::Channel(channel) } else { Sample::Phantom };
                    self.timeline.sample(sample, self.signals.leeway);
                }
                Op::Wait(time) => self.timeline.wait(step.time(time)),
                Op::Settle(time) => self.timeline.settle(step.time(time)),
                Op::High(_) | Op::Low(_) | Op::Follow(_) | Op::Pace(_) => {}
                Op::ExpectHigh | Op::ExpectLow | Op::ExpectBit | Op::Store | Op::StoreAhead => {}
                _ => KNOWN.require(false)?,
            }
        }
        Ok(())
    }

    fn mark(&mut self, marks: Marks) {
        if let Marks::Close | Marks::Reopen = marks {
            self.closed = Some((self.opened, self.timeline.now));
        }
        if let Marks::Open | Marks::Reopen = marks {
            self.opened = Opening::At(self.timeline.now);
        }
    }

    fn deadline(&mut self, deadline: Deadline) -> Result<u64, ConfigError> {
        let (rate, now) = (self.timeline.board.rate, self.timeline.next_edge());
        Ok(match (deadline, self.opened) {
            (Deadline::Exposure(ns), Opening::At(opened)) => opened + rate.cycles(ns),
            (Deadline::Exposure(ns), Opening::Earlier) => {
                self.wants_open_for = self.wants_open_for.max(rate.cycles(ns).saturating_sub(now));
                rate.cycles(ns).saturating_sub(self.open_for)
            }
            (Deadline::Interval(ns), _) => {
                let due = self.beat.map_or(0, |beat| beat + rate.cycles(ns));
                *self.beat.insert(due.max(now))
            }
            _ => return KNOWN.require(false).map(|()| now),
        })
    }
}

/// How many groups of `stride` cycles from `cycle` on repeat the bits before them, up to `most`.
fn alike(bits: Bits<'_>, cycle: u64, stride: u64, most: u64) -> u64 {
    if bits.is_steady() {
        return most;
    }
    let same = |&cycle: &u64| bits.get(cycle as u32) == bits.get((cycle - stride) as u32);
    (cycle..cycle + most * stride).take_while(same).count() as u64 / stride
}
