//! Goes through a waveform's steps.
//!
//! Cycles are laid out one by one until the [`Timeline`] comes back to a state that it was in. The
//! rest of the step then becomes a ring or a train, so a line takes the same memory whatever its
//! length.

use linescan_core::ConfigError;
use linescan_core::engine::Cursor;
use linescan_core::rule::{Rule, Unit};
use linescan_core::sync::SyncSignals;
use linescan_core::waveform::{
    Bits, CLOCK, Cycles, Deadline, Marks, Op, Signals, Step, Target, Watch,
};

use super::coast::STOPPING;
use super::head_start::HeadStart;
use super::outfit::{Idle, Outfit, PLAIN_CLOCK};
use super::tape::{CUSHION, Errand, Layout, Links, Tape, WORTH_A_RING};
use super::timeline::{Coast, Conversion, Pace, State, Timeline};
use super::train::quick_train;
use super::waiting::{Awaited, Waited};
use crate::board::Board;
use crate::plan::{Awaits, Exposure, Opening, Plan, Repeat};
use crate::program::clock::IdleClock;
use crate::sampling::{Instants, Survey, converts, samples};
use crate::score::Score;

const TIMED_SAMPLES: Rule = Rule::at_most(
    "the number of samples in a step that runs until a deadline",
    Unit::Count,
    "the DMA must know the length of a line",
);
const KNOWN: Rule =
    Rule::needed("the engine must know all that the waveform uses", "update `linescan-pio`");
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
const IN_STEP: Rule = Rule::needed(
    "the samples must keep the beat of the on-chip ADC",
    "it runs by itself in this stream",
);

/// Fewer turns than this are not worth a train.
const WORTH_A_TRAIN: u64 = 4;
/// How often the clock's halves are made longer, before its duty is given up.
const BALANCING_TRIES: u8 = 4;

/// What a tape begins with.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Outset<'a> {
    /// Pins that rest.
    Rest {
        /// Whether the line repeats.
        stream: bool,
        /// The outputs' levels, as in a token.
        levels: u16,
        /// For how many cycles an earlier pass's exposure will have been open. With `u64::MAX`, the
        /// tape does not wait for it.
        open_for: u64,
        /// The clock that an earlier pass has left running. It runs on if it is this tape's too.
        running: Option<IdleClock>,
    },
    /// The end of any line of a stream, whose pace and whose program it keeps.
    After(&'a Compiled),
}

/// Where the waveform stands between two lines.
#[derive(Clone, Copy, Debug)]
struct Seam {
    state: State,
    now: u64,
    coast: Option<Coast>,
    opened: Opening,
    beat: Option<u64>,
}

impl Seam {
    /// Whether the same line would follow both.
    fn matches(&self, other: &Self) -> bool {
        let ages = |seam: &Self| {
            let opened = if let Opening::At(opened) = seam.opened { Some(opened) } else { None };
            [opened, seam.beat].map(|time| time.map(|time| seam.now.wrapping_sub(time)))
        };
        self.state == other.state && ages(self) == ages(other)
    }
}

/// A tape, and what goes with it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Compiled {
    pub(crate) plan: Plan,
    pub(crate) layout: Layout,
    pub(crate) outfit: Outfit,
    /// The words that a line hands the on-chip ADC.
    pub(crate) triggers: u32,
    pace: Pace,
    seam: Seam,
}

impl Compiled {
    /// The clock that runs while the sequencer waits.
    pub(crate) fn clock(&self) -> Option<IdleClock> {
        self.outfit.idle.map(|idle| idle.balanced(self.pace.least_half).clock)
    }

    /// That clock, if it runs between lines too.
    pub(crate) fn free_clock(&self) -> Option<IdleClock> {
        self.clock().filter(|_| self.outfit.idle.is_some_and(|idle| idle.is_free))
    }
}

/// Where a tape is to go.
#[derive(Debug)]
pub(crate) struct Room<'a> {
    pub(crate) memory: &'a mut [u32],
    /// The address of `memory`.
    pub(crate) base: u32,
    pub(crate) links: Links,
}

/// The tape is whole only if its layout's words fit the room.
pub(crate) fn compile(
    score: &dyn Score,
    board: &Board,
    survey: &Survey,
    outset: Outset<'_>,
    room: &mut Room<'_>,
) -> Result<Compiled, ConfigError> {
    let converter = &board.converter;
    let (outfit, mut pace, seam) = match outset {
        Outset::After(earlier) => (earlier.outfit, earlier.pace, earlier.seam),
        Outset::Rest { levels, .. } => {
            let outfit = Outfit::of(score, board, survey.lanes)?;
            let running = converter.on_chip().and_then(|adc| adc.running_spacing);
            let running = running.filter(|_| survey.only_channel.is_some());
            let spacing = running.unwrap_or(converter.spacing.max(outfit.reader.spacing));
            let pace = Pace { spacing, running: running.is_some(), least_half: 0 };
            let state = State::at_rest(levels);
            (
                outfit,
                pace,
                Seam { state, now: 0, coast: None, opened: Opening::Earlier, beat: None },
            )
        }
    };
    let mut tries = 0;
    loop {
        let tape = Tape::new(room.memory, room.base, &room.links);
        let signals = score.signals();
        let blind_ns = converter.on_chip().map_or(0, |adc| adc.blind_ns);
        let mut compiler = Compiler {
            timeline: Timeline::new(board, tape, pace, seam.state, seam.now, seam.coast),
            signals,
            sync: score.sync(),
            leeway_ns: u64::from(signals.leeway.as_ns()) + u64::from(blind_ns),
            survey,
            outfit,
            idle: outfit.idle.map(|idle| idle.balanced(pace.least_half)),
            awaits: Awaits::default(),
            waited: None,
            edge_at: 0,
            lights_at_open: false,
            open_for: if let Outset::Rest { open_for, .. } = outset { open_for } else { 0 },
            opened: seam.opened,
            beat: seam.beat,
            closed: None,
            wants_open_for: 0,
        };
        let result = compiler.plan(score, outset);
        let Timeline { tape, wanted_half, out_of_step, .. } = compiler.timeline;
        if out_of_step && matches!(outset, Outset::Rest { .. }) {
            pace = Pace { spacing: converter.spacing, running: false, least_half: 0 };
            continue;
        }
        let (plan, seam) = result?;
        if wanted_half == pace.least_half {
            let triggers = if pace.running { 2 } else { survey.wanted };
            let (layout, outfit) = (tape.finish(), compiler.outfit);
            return Ok(Compiled { plan, layout, outfit, triggers, pace, seam });
        }
        // Where conversions upset the clock's duty, the short halves are made longer.
        tries += 1;
        if tries == BALANCING_TRIES {
            BALANCE.check(board.rate.ns(wanted_half), board.rate.ns(pace.least_half))?;
        }
        pace.least_half = wanted_half;
    }
}

struct Compiler<'a> {
    timeline: Timeline<'a>,
    signals: Signals,
    sync: SyncSignals,
    /// How much sooner than its sample a conversion may begin.
    leeway_ns: u64,
    survey: &'a Survey,
    outfit: Outfit,
    /// The outfit's clock, at the timeline's pace.
    idle: Option<Idle>,
    /// This line's waits for the trigger so far, and the last of the pass.
    awaits: Awaits,
    waited: Option<Waited>,
    /// When the trigger last became active.
    edge_at: u64,
    /// Whether the next opening begins the strobe's pulse.
    lights_at_open: bool,
    open_for: u64,
    opened: Opening,
    beat: Option<u64>,
    /// The exposure that was last closed.
    closed: Option<Exposure>,
    wants_open_for: u64,
}

impl Compiler<'_> {
    /// A stream's first line follows something else, so only its second is like all the others.
    fn plan(&mut self, score: &dyn Score, outset: Outset<'_>) -> Result<(Plan, Seam), ConfigError> {
        let began = self.timeline.now;
        let (cursor, stream) = match outset {
            Outset::Rest { stream, running, .. } => {
                let free = self.idle.filter(|idle| idle.is_free).map(|idle| idle.clock);
                self.timeline.coast =
                    (running.is_some() && running == free).then_some(Coast::Adrift);
                (Cursor::START, stream)
            }
            Outset::After(_) => {
                self.timeline.take_over();
                (Cursor::REPEAT, true)
            }
        };
        let first = self.line(score, cursor)?;
        let (after_first, awaits, mut repeat) = (self.seam(), self.awaits, None);
        if stream {
            let way_out = self.timeline.tape.jump();
            self.timeline.tape.begin_loop();
            let exposure = self.line(score, Cursor::REPEAT)?;
            self.timeline.tape.jump();
            // Another tape can follow only a line that ends as the second does.
            if !after_first.matches(&self.seam()) {
                self.timeline.tape.bypass(way_out);
            }
            let period = self.timeline.now - after_first.now;
            let reopens = self.opened != after_first.opened;
            repeat = Some(Repeat { exposure, period, reopens, awaits: self.awaits });
        }
        let seam = self.seam();
        self.timeline.end_pass();
        let longest_line = (after_first.now - began).max(seam.now - after_first.now);
        let (opened, wants_open_for) = (after_first.opened, self.wants_open_for);
        Ok((Plan { first, awaits, repeat, longest_line, opened, wants_open_for }, seam))
    }

    fn seam(&self) -> Seam {
        let Timeline { state, now, coast, .. } = self.timeline;
        Seam { state, now, coast, opened: self.opened, beat: self.beat }
    }

    fn line(&mut self, score: &dyn Score, cursor: Cursor) -> Result<Option<Exposure>, ConfigError> {
        (self.closed, self.awaits, self.timeline.conversions) = (None, Awaits::default(), 0);
        let Survey { wanted, extra, .. } = *self.survey;
        score.try_each(cursor, |step| {
            let before = self.timeline.converted();
            self.step(step)?;
            if before < wanted && self.timeline.converted() == wanted {
                self.timeline.finish_sampling(self.survey);
            }
            IN_STEP.require(!self.timeline.out_of_step)
        })?;
        self.end_line()?;
        EQUAL_LINES
            .check(u64::from(wanted) + u64::from(extra), self.timeline.conversions.into())?;
        Ok(self.closed)
    }

    /// A free clock coasts from here into the next line.
    fn end_line(&mut self) -> Result<(), ConfigError> {
        self.resume();
        if let Some(idle) = self.idle.filter(|idle| idle.is_free) {
            self.timeline.coast(&idle)?;
        }
        let alternates = self.sync.strobe.is_some_and(|strobe| strobe.alternates());
        let errands: &[_] = match (self.sync.trigger.is_some(), alternates) {
            (true, true) => &[Errand::StampEnd, Errand::KeepWaits, Errand::FlipLamp],
            (true, false) => &[Errand::StampEnd, Errand::KeepWaits],
            (false, true) => &[Errand::FlipLamp],
            (false, false) => &[],
        };
        if !errands.is_empty() {
            let ended = self.timeline.run_errands(errands);
            self.closed = self.closed.map(|exposure| Exposure { ended, ..exposure });
        }
        self.timeline.end_line();
        Ok(())
    }

    fn resume(&mut self) {
        self.idle.inspect(|idle| self.timeline.resume(idle));
    }

    fn await_trigger(&mut self, step: &Step<'_>) -> Result<(), ConfigError> {
        let Some(watcher) = self.outfit.watcher else { return KNOWN.require(false) };
        let moves = |&op: &Op| match op {
            Op::Follow(pin) if self.timeline.board.outputs.bit(pin) != 0 => {
                self.timeline.changes(pin, self.level(pin, step.bits.get(0)))
            }
            _ => false,
        };
        PLAIN_CLOCK.require(!step.pattern(0).iter().any(moves))?;
        match self.idle.filter(|idle| idle.is_free || !step.pattern(0).is_empty()) {
            Some(idle) => self.timeline.coast(&idle)?,
            None => self.resume(),
        }
        let awaited = match (step.cycles, self.waited) {
            (Cycles::Until(Deadline::Release), _) => Awaited::Release,
            (_, None) => Awaited::FirstEdge,
            (_, Some(_)) => Awaited::Edge,
        };
        let waited = *self.waited.insert(self.timeline.await_trigger(&watcher, awaited));
        if let Awaited::Release = awaited {
            self.awaits.release = true;
        } else {
            (self.awaits.edges, self.edge_at) = (self.awaits.edges + 1, waited.moved);
        }
        Ok(())
    }

    /// Lets a free clock coast until its first period after `deadline`.
    fn coast_until(&mut self, idle: &Idle, deadline: Deadline) -> Result<(), ConfigError> {
        let end = self.deadline(deadline)?;
        if end > self.timeline.next_edge() {
            self.timeline.coast(idle)?;
            self.timeline.pause(end.saturating_sub(STOPPING));
        }
        Ok(())
    }

    /// Whether the prelude only waits, and for no longer than a free clock has just done. Waiting
    /// again would stretch that clock.
    fn has_coasted_through(&self, step: &Step<'_>) -> bool {
        let (&[Op::Wait(time)], Some(idle)) = (step.prelude, self.idle) else { return false };
        let wait = self.timeline.board.rate.cycles(step.time(time).as_ns().into());
        idle.is_free && self.timeline.coast.is_some() && wait <= idle.clock.halves[1]
    }

    fn step(&mut self, step: &Step<'_>) -> Result<(), ConfigError> {
        match self.watch(step) {
            Watch::None => self.timeline.unwatch(),
            Watch::Period(_) | Watch::Duty(_) | Watch::PeriodAndDuty(..) => {}
            _ => KNOWN.require(false)?,
        }
        let is_empty = step.pattern(0).is_empty() && step.prelude.is_empty();
        let prelude = if self.has_coasted_through(step) { &[] } else { step.prelude };
        match (step.cycles, self.idle) {
            _ if step.awaits_trigger() => return self.await_trigger(step),
            (Cycles::Until(deadline), Some(idle)) if is_empty && idle.is_free => {
                return self.coast_until(&idle, deadline);
            }
            (Cycles::Count(count), _) if count == 0 || is_empty && step.pattern(1).is_empty() => {}
            _ => self.resume(),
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
        self.play(step, prelude, step.bits.get(0), Marks::None)?;

        let stride = if step.patterns[0] == step.patterns[1] { 1 } else { 2 };
        // A train is tried once, and again after each edge of the strobe.
        let (mut cycle, mut tried_train) = (0, None);
        loop {
            let Timeline { state, now, conversions, pulse, .. } = self.timeline;
            self.timeline.tape.begin_body();
            for _ in 0..stride {
                if cycle == count
                    || end != u64::MAX && cycle > 0 && self.timeline.next_edge() >= end
                {
                    return Ok(());
                }
                let (index, marks) =
                    (cycle as u32, if cycle == 0 { step.marks } else { Marks::None });
                self.play(step, step.pattern(index), step.bits.get(index), marks)?;
                cycle += 1;
            }
            IN_STEP.require(!self.timeline.out_of_step)?;
            let left = (count - cycle) / stride;
            let (edges, steady_until) =
                (self.timeline.pulse.edges, end.min(self.timeline.pulse.next()));
            if tried_train.replace(edges) != Some(edges) {
                if let Some(turns) = self.train(step, stride as u32, left, steady_until) {
                    cycle += turns * stride;
                    continue;
                }
            }
            let timeline = &mut self.timeline;
            // The bits are the quickest to rule a ring out.
            let repeats = alike(step.bits, cycle, stride, left.min(1)) > 0 && edges == pulse.edges;
            if !repeats || timeline.state != state {
                continue;
            }
            let Some((tokens, added)) = timeline.tape.round_body() else { continue };
            let period = timeline.now - now + added;
            let in_time = steady_until.saturating_sub(timeline.next_edge() + CUSHION) / period;
            let times = alike(step.bits, cycle, stride, in_time.min(left));
            if times.saturating_mul(tokens) >= WORTH_A_RING {
                timeline.now += timeline.tape.repeat_body(times) + times * period;
                timeline.conversions += (timeline.conversions - conversions) * times as u32;
                cycle += times * stride;
            }
        }
    }

    /// Plays up to `most` groups of `stride` cycles as a train, and says how many, if that is best.
    fn train(&mut self, step: &Step<'_>, stride: u32, most: u64, end: u64) -> Option<u64> {
        if most < WORTH_A_TRAIN {
            return None;
        }
        let Timeline { board, pace, .. } = self.timeline;
        let train =
            quick_train(step, stride, &self.signals, board, self.survey.lanes, pace.spacing)?;
        let period = train.period.into();
        let turns =
            if end == u64::MAX { most } else { self.timeline.turns_before(end, period).min(most) };
        let routine = (turns >= WORTH_A_TRAIN).then(|| train.place(&mut self.outfit.program))??;
        self.timeline.train(routine, period, turns, train.converts.count_ones());
        Some(turns)
    }

    fn play(
        &mut self,
        step: &Step<'_>,
        ops: &[Op],
        bit: bool,
        mut marks: Marks,
    ) -> Result<(), ConfigError> {
        let (board, mut instants) = (self.timeline.board, Instants::new(self.survey.lanes));
        let head_start = HeadStart::of(step, ops, board, self.leeway_ns);
        let conversion = |channel| match step.target {
            Target::Discard => Conversion::Phantom,
            _ => Conversion::Channel(channel),
        };
        for (place, &op) in ops.iter().enumerate() {
            let high = match op {
                Op::Follow(_) | Op::ExpectBit => bit,
                _ => matches!(op, Op::High(_) | Op::ExpectHigh),
            };
            if let Some(sample) = instants.follow(op).filter(|sample| !sample.joined) {
                match head_start {
                    Some(_) => self.timeline.await_sample(),
                    None => self.timeline.sample(conversion(sample.channel), self.leeway_ns),
                }
            }
            match op {
                Op::High(pin) | Op::Low(pin) | Op::Follow(pin) if board.outputs.bit(pin) != 0 => {
                    let level = self.level(pin, high);
                    if pin == CLOCK || marks != Marks::None || self.timeline.changes(pin, level) {
                        self.timeline.write(pin, (level, high), self.watch(step))?;
                        self.mark(core::mem::replace(&mut marks, Marks::None));
                    }
                }
                Op::ExpectHigh | Op::ExpectLow | Op::ExpectBit if board.input.is_some() => {
                    self.timeline.listen(high);
                }
                Op::Wait(time) => self.timeline.wait(step.time(time)),
                Op::Settle(time) => self.timeline.settle(step.time(time)),
                Op::High(_) | Op::Low(_) | Op::Follow(_) | Op::Pace(_) => {}
                Op::Add(_) | Op::Subtract(_) | Op::Store | Op::StoreAhead => {}
                Op::ExpectHigh | Op::ExpectLow | Op::ExpectBit => {}
                Op::StrobeOn => self.timeline.pulse.begin(self.timeline.next_edge(), None),
                Op::StrobeOff => self.timeline.pulse.end(self.timeline.next_edge()),
                Op::StrobeAtOpen => self.lights_at_open = true,
                _ => KNOWN.require(false)?,
            }
            if let Some(start) = head_start.filter(|start| start.after == place) {
                self.timeline.start_early(conversion(start.channel), start.delay);
            }
        }
        Ok(())
    }

    /// A free clock keeps its limits in every step.
    fn watch(&self, step: &Step<'_>) -> Watch {
        let free = self.idle.filter(|idle| idle.is_free && step.watch == Watch::None);
        free.map_or(step.watch, |idle| idle.watch)
    }

    /// The level of a GPIO that the chip sees as `high`.
    fn level(&self, pin: u8, high: bool) -> bool {
        high != ((self.signals.inverted >> pin) & 1 != 0)
    }

    fn mark(&mut self, marks: Marks) {
        let (rate, now, opened) = (self.timeline.board.rate, self.timeline.now, self.opened);
        if let Marks::Close | Marks::Reopen = marks {
            let is_within = |&stamped: &u64| matches!(opened, Opening::At(at) if at < stamped);
            let waited = self.waited.map(|waited| waited.stamped).filter(is_within);
            self.closed = Some(Exposure { opened, closed: now, waited, ended: now });
        }
        if let Marks::Open | Marks::Reopen = marks {
            self.opened = Opening::At(now);
            let lights = core::mem::take(&mut self.lights_at_open);
            if let Some(strobe) = self.sync.strobe.filter(|_| lights) {
                let width = strobe.width_ns().map(|ns| rate.cycles(ns));
                self.timeline.pulse.begin(now + rate.cycles(strobe.delay_ns()), width);
            }
        }
    }

    /// An exposure is rounded down, so that the longest which a chip allows is not passed. Its least
    /// is kept by the waits.
    fn deadline(&mut self, deadline: Deadline) -> Result<u64, ConfigError> {
        let (rate, now) = (self.timeline.board.rate, self.timeline.next_edge());
        Ok(match (deadline, self.opened) {
            (Deadline::Exposure(ns), Opening::At(opened)) => opened + rate.cycles_within(ns),
            (Deadline::Exposure(ns), Opening::Earlier) => {
                let cycles = rate.cycles_within(ns);
                self.wants_open_for = self.wants_open_for.max(cycles.saturating_sub(now));
                cycles.saturating_sub(self.open_for)
            }
            (Deadline::Interval(ns), _) => {
                let due = self.beat.map_or(0, |beat| beat + rate.cycles(ns));
                *self.beat.insert(due.max(now))
            }
            (Deadline::After(ns), _) => now + rate.cycles(ns),
            (Deadline::Gate(ns), Opening::At(opened)) => {
                let released = self.waited.map_or(now, |waited| waited.moved);
                (opened + released - self.edge_at).saturating_sub(rate.cycles(ns))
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
