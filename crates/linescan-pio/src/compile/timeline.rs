//! Turns ops into tokens, cycle for cycle.
//!
//! Waits add up until the next write and are rounded up once. The chip cannot see a sample, so one
//! that comes late, for the rounding or for a busy converter, uses up the waits after it.

use linescan_core::rule::{Rule, Unit};
use linescan_core::waveform::{CLOCK, Watch};
use linescan_core::{ConfigError, Nanos};
use rp_pac::adc::regs::Cs;

use super::pulse::Pulse;
use super::tape::{CUSHION, Errand, IN_HAND, Tape};
use crate::board::{Board, OnChipAdc};
use crate::margins::{ANSWER_NS, DMA_RELOAD};
use crate::program::sequencer::{PARK, REPORT, tail};
use crate::program::token::{
    BEFORE_CONVERSION, EXECUTE_CYCLES, LONGEST, MOST_TURNS, SHORTEST, TRAIN_OVERHEAD,
    TRIGGER_CYCLES, Token,
};
use crate::sampling::Survey;

const PERIOD: Rule = Rule::at_most(
    "the pixel clock's period on the PIO",
    Unit::Nanoseconds,
    "the sensor's slowest clock; conversions lengthen the cycles that the config asks for",
);

/// The cycles after a line, in which the DMA jumps on the tape and changes buffers.
const TURNAROUND: u64 = CUSHION + DMA_RELOAD;
/// The cycles from the on-chip ADC's last code until the DMA can start it again.
const REARMING: u64 = 6 * DMA_RELOAD;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Conversion {
    Channel(u8),
    /// Only the time of one, so that a discarded scan keeps the pace of one that is read.
    Phantom,
}

/// What holds for a whole stream.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    /// The fewest cycles from one conversion to the next.
    pub(super) spacing: u64,
    /// Whether the on-chip ADC runs by itself through a line, at exactly that spacing.
    pub(super) running: bool,
    /// The least half of a clock whose duty is watched.
    pub(super) least_half: u64,
}

/// How the pixel clock stands while it runs by itself.
#[derive(Clone, Copy, Debug)]
pub(super) enum Coast {
    /// A period began at this time.
    Since(u64),
    /// The sequencer has waited for something else, and has lost its beat.
    Adrift,
}

/// All that bears on the tokens to come. Times are cycles, and none is absolute: a state that
/// recurs after some cycles of a pattern makes the same tokens again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct State {
    pub(super) levels: u16,
    /// The outputs that change at the last edge.
    written: u16,
    /// How long the tokens since the last edge are.
    pub(super) held: u64,
    /// The waits since the last edge.
    owed_ns: u64,
    /// What `held` must reach besides.
    guard: u64,
    /// When, after the last edge, an external conversion is due that has no token yet.
    due: Option<(u64, Conversion)>,
    /// How long the converter stays busy.
    pub(super) busy: u64,
    /// How long a conversion that had a head start may still take its sample.
    sampling: u64,
    /// Whether this line has started the on-chip ADC.
    started: bool,
    pub(super) since_rise: u64,
    pub(super) since_clock: u64,
    pub(super) last_half: u64,
    /// How many of the clock's edges were watched in a row, up to 2.
    pub(super) watched: u8,
}

impl State {
    pub(super) fn at_rest(levels: u16) -> Self {
        Self { levels, ..Self::default() }
    }
}

pub(super) struct Timeline<'a> {
    pub(super) board: &'a Board,
    pub(super) tape: Tape<'a>,
    pub(super) pace: Pace,
    pub(super) state: State,
    /// The cycles of all tokens so far.
    pub(super) now: u64,
    pub(super) coast: Option<Coast>,
    pub(super) pulse: Pulse,
    /// The conversions of this line so far.
    pub(super) conversions: u32,
    /// When this line started the on-chip ADC.
    started_at: u64,
    /// Whether a sample has missed the beat of an ADC that runs by itself.
    pub(super) out_of_step: bool,
    /// What the pace's `least_half` should have been.
    pub(super) wanted_half: u64,
}

impl<'a> Timeline<'a> {
    pub(super) fn new(
        board: &'a Board,
        tape: Tape<'a>,
        pace: Pace,
        state: State,
        now: u64,
        coast: Option<Coast>,
    ) -> Self {
        let (conversions, started_at, wanted_half) = (0, 0, pace.least_half);
        Self {
            board,
            tape,
            pace,
            state,
            now,
            coast,
            pulse: Pulse::default(),
            conversions,
            started_at,
            out_of_step: false,
            wanted_half,
        }
    }

    /// The earliest time of the next edge.
    pub(super) fn next_edge(&self) -> u64 {
        self.now + self.needed().saturating_sub(self.state.held)
    }

    pub(super) fn wait(&mut self, time: Nanos) {
        self.state.owed_ns += u64::from(time.as_ns());
    }

    pub(super) fn settle(&mut self, time: Nanos) {
        let State { since_rise, held, owed_ns, .. } = &mut self.state;
        let passed_ns = self.board.rate.ns(since_rise.saturating_sub(*held));
        *owed_ns = u64::from(time.as_ns()).saturating_sub(passed_ns).max(*owed_ns);
    }

    /// Leaves the pins alone until the time `end`, and for as long as is owed.
    pub(super) fn pause(&mut self, end: u64) {
        self.hold_until(self.needed().max(self.state.held + end.saturating_sub(self.now)));
        let state = &mut self.state;
        (state.written, state.held, state.owed_ns, state.guard) = (0, 0, 0, 0);
    }

    pub(super) fn unwatch(&mut self) {
        self.state.watched = 0;
    }

    /// Whether a wired output is not at `level`.
    pub(super) fn changes(&self, pin: u8, level: bool) -> bool {
        (self.state.levels & self.board.outputs.bit(pin) != 0) != level
    }

    /// Drives a wired output to `level`, which the chip sees as `high`. The edge comes at `now`.
    pub(super) fn write(
        &mut self,
        pin: u8,
        (level, high): (bool, bool),
        watch: Watch,
    ) -> Result<(), ConfigError> {
        let (bit, state) = (self.board.outputs.bit(pin), &self.state);
        let half_left = if pin == CLOCK { self.half_left(watch) } else { 0 };
        let apart = state.held + state.owed_ns + half_left > 0 || state.due.is_some();
        if apart || state.written & bit != 0 {
            self.pause(self.now + half_left);
        }
        self.state.written |= bit;
        self.drive(bit, level);
        if pin == CLOCK { self.clock_edge(high, watch) } else { Ok(()) }
    }

    /// Sets `bit` in the levels of the tokens to come.
    pub(super) fn drive(&mut self, bit: u16, level: bool) {
        let levels = &mut self.state.levels;
        *levels = if level { *levels | bit } else { *levels & !bit };
    }

    /// How much longer this half of the clock must last, for its duty.
    pub(super) fn half_left(&self, watch: Watch) -> u64 {
        let least = if watch.most_duty().is_some() { self.pace.least_half } else { 0 };
        least.saturating_sub(self.state.since_clock)
    }

    pub(super) fn listen(&mut self, high: bool) {
        let answered = self.board.rate.cycles(ANSWER_NS);
        self.hold_until(self.board.rate.cycles(self.state.owed_ns).max(answered));
        self.emit(Token::expect(high));
    }

    /// Samples as much as `leeway_ns` early, if that keeps the next edge on time.
    pub(super) fn sample(&mut self, conversion: Conversion, leeway_ns: u64) {
        let rate = self.board.rate;
        let settled = rate.cycles(self.state.owed_ns.saturating_sub(leeway_ns));
        let nominal = rate.cycles(self.state.owed_ns).saturating_sub(self.board.converter.aperture);
        self.convert(conversion, settled.max(nominal));
    }

    /// Starts the on-chip ADC `delay` after the last edge, for a sample that follows a later one.
    pub(super) fn start_early(&mut self, conversion: Conversion, delay: u64) {
        let (aperture, State { held, guard, busy, started, .. }) =
            (self.board.converter.aperture, self.state);
        if conversion == Conversion::Phantom || self.pace.running && started {
            // There is nothing to tell the ADC, so no token need end at that instant.
            let ahead = delay.saturating_sub(held).max(busy);
            if conversion != Conversion::Phantom {
                self.keep_step(self.now + ahead);
                self.conversions += 1;
            }
            (self.state.busy, self.state.sampling) = (ahead + self.pace.spacing, ahead + aperture);
        } else {
            self.convert(conversion, delay);
            let sampled = core::mem::replace(&mut self.state.guard, guard);
            self.state.sampling = sampled - self.state.held;
        }
    }

    /// Holds the next edge back until the conversion that [began early](Self::start_early) has its
    /// sample.
    pub(super) fn await_sample(&mut self) {
        self.state.guard = self.state.guard.max(self.state.held + self.state.sampling);
    }

    /// The conversions of this line, with one that is due.
    pub(super) fn converted(&self) -> u32 {
        self.conversions + u32::from(matches!(self.state.due, Some((_, Conversion::Channel(_)))))
    }

    /// Follows a line's last sample: it clocks the last codes out of a converter's pipeline, before
    /// they can droop, or stops an ADC that runs by itself.
    pub(super) fn finish_sampling(&mut self, survey: &Survey) {
        for _ in 0..survey.extra {
            self.convert(Conversion::Channel(0), 0);
        }
        if let Some(adc) = self.board.converter.on_chip().filter(|_| self.pace.running) {
            self.keep_step(self.now + self.state.busy);
            // Well after the last conversion has begun, and well before another would.
            let (busy, spacing) = (self.state.busy, self.pace.spacing);
            self.out_of_step |= busy < spacing / 3;
            self.hold((busy + spacing / 3).saturating_sub(spacing));
            self.emit(trigger(adc, survey.only_channel.unwrap_or(0), |_| {}));
        }
    }

    /// Plays `turns` turns of the train at `routine`, each of which has so many `conversions`.
    pub(super) fn train(&mut self, routine: u8, period: u64, mut turns: u64, conversions: u32) {
        self.pause(self.now);
        if conversions > 0 {
            self.hold(self.state.busy);
            self.conversions += conversions * turns as u32;
        }
        if turns > 16 * MOST_TURNS {
            let tokens = turns / MOST_TURNS - 1;
            self.emit_ring(Token::train(routine, MOST_TURNS, period), tokens);
            turns -= tokens * MOST_TURNS;
        }
        while turns > 0 {
            self.emit(Token::train(routine, turns.min(MOST_TURNS), period));
            turns = turns.saturating_sub(MOST_TURNS);
        }
        // A train is far quicker than any limit that is watched, and ends at an edge's due time.
        let busy = if conversions > 0 { self.pace.spacing } else { self.state.busy };
        self.state = State { busy, ..State::at_rest(self.state.levels) };
    }

    /// How many turns of `period` cycles [`train`](Self::train) can play before the time `end`.
    pub(super) fn turns_before(&self, end: u64, period: u64) -> u64 {
        let room = end.saturating_sub(self.next_edge() + SHORTEST + TRAIN_OVERHEAD);
        let token = MOST_TURNS * period + TRAIN_OVERHEAD;
        room / token * MOST_TURNS + (room % token / period).min(MOST_TURNS)
    }

    /// Begins a tape that takes over a stream, by noting how many lines came before it. The DMA
    /// runs ahead of the pins, so the note comes late enough for the last of them to be counted.
    pub(super) fn take_over(&mut self) {
        self.hold(self.state.busy + TURNAROUND);
        (0..IN_HAND).for_each(|_| self.hold(SHORTEST));
        self.hold(TURNAROUND);
        self.tape.run(Errand::NoteLines);
        self.hold(TURNAROUND);
        self.pause(self.now);
    }

    /// Ends a line with its report, which takes no time where the last wait is long enough.
    pub(super) fn end_line(&mut self) {
        let reporting = REPORT.len() as u64 * EXECUTE_CYCLES + TURNAROUND;
        self.read(0);
        self.hold(self.needed().saturating_sub(self.state.held + reporting));
        REPORT.into_iter().for_each(|line| self.emit(Token::execute(line)));
        if self.board.converter.on_chip().is_some() {
            self.state.busy += REARMING;
        }
        self.state.started = false;
        self.pause(self.now + TURNAROUND);
    }

    /// Ends the pass. The DMA comes to the end of the tape only when the last line has arrived.
    pub(super) fn end_pass(&mut self) {
        self.tape.begin_ending();
        self.hold(self.state.busy + self.pace.spacing + REARMING);
        (0..IN_HAND).for_each(|_| self.hold(CUSHION / IN_HAND as u64 + SHORTEST));
        self.emit(Token::execute(PARK));
    }

    pub(super) fn clock_edge(&mut self, rising: bool, watch: Watch) -> Result<(), ConfigError> {
        let State { since_rise, since_clock, last_half, watched, .. } = self.state;
        if let Some(longest) = watch.longest_period().filter(|_| rising && watched == 2) {
            PERIOD.check(longest.as_ns().into(), self.board.rate.ns(since_rise))?;
        }
        match watch.most_duty() {
            Some(percent) if watched == 2 => {
                let (longer, shorter) = (since_clock.max(last_half), since_clock.min(last_half));
                let percent = u64::from(percent).clamp(50, 100);
                if shorter * percent < longer * (100 - percent) {
                    let wanted = (longer * (100 - percent)).div_ceil(percent);
                    self.wanted_half = self.wanted_half.max(wanted);
                }
            }
            _ => {}
        }
        let state = &mut self.state;
        (state.since_clock, state.last_half) = (0, since_clock);
        state.since_rise = if rising { 0 } else { since_rise };
        state.watched = if watch == Watch::None { 0 } else { 2.min(watched + 1) };
        Ok(())
    }

    /// How long the last edge must be held.
    pub(super) fn needed(&self) -> u64 {
        self.board.rate.cycles(self.state.owed_ns).max(self.state.guard)
    }

    /// Converts no sooner than `earliest` after the last edge.
    fn convert(&mut self, conversion: Conversion, earliest: u64) {
        self.read(0);
        let due = earliest.max(self.state.held + self.state.busy);
        let Some(adc) = self.board.converter.on_chip() else {
            self.state.due = Some((due, conversion));
            return;
        };
        self.hold((due + 1).saturating_sub(self.state.held + TRIGGER_CYCLES));
        let (Pace { running, .. }, started) = (self.pace, self.state.started);
        let token = match conversion {
            Conversion::Channel(channel) if !(running && started) => trigger(adc, channel, |cs| {
                cs.set_start_once(!running);
                cs.set_start_many(running);
                // Writing it clears it, so that it tells of this line alone.
                cs.set_err_sticky(!started);
            }),
            _ => Token::hold(TRIGGER_CYCLES),
        };
        if conversion != Conversion::Phantom {
            let instant = self.now + TRIGGER_CYCLES - 1;
            if !core::mem::replace(&mut self.state.started, true) {
                self.started_at = instant;
            }
            self.keep_step(instant);
        }
        self.emit_conversion(token, conversion);
    }

    /// Notes whether an ADC that runs by itself begins its next conversion at `instant`.
    fn keep_step(&mut self, instant: u64) {
        let beat = self.started_at + u64::from(self.conversions) * self.pace.spacing;
        self.out_of_step |= self.pace.running && instant != beat;
    }

    /// Makes the token of an external conversion that is due. If `held` is to reach `end` soon
    /// after, the conversion moves up to there, which saves a token.
    fn read(&mut self, end: u64) {
        let Some((due, conversion)) = self.state.due.take() else { return };
        let tail = tail(&self.board.converter);
        let (soonest, shortest) = (due + tail, BEFORE_CONVERSION + tail);
        let moves_up = self.board.converter.aperture == tail;
        let end = if moves_up && (soonest..soonest + 8).contains(&end) { end } else { soonest };
        if end.saturating_sub(self.state.held) > LONGEST {
            self.hold(end - self.state.held - shortest);
        }
        let cycles = end.saturating_sub(self.state.held).max(shortest);
        let token = match conversion {
            Conversion::Channel(_) => Token::convert(cycles, tail),
            Conversion::Phantom => Token::hold(cycles),
        };
        self.emit_conversion(token, conversion);
    }

    fn emit_conversion(&mut self, token: Token, conversion: Conversion) {
        self.emit(token);
        self.conversions += u32::from(conversion != Conversion::Phantom);
        let (converter, state) = (&self.board.converter, &mut self.state);
        state.busy = self.pace.spacing - tail(converter);
        state.guard = state.held + converter.aperture - tail(converter);
    }

    pub(super) fn hold_until(&mut self, end: u64) {
        let was_due = self.state.due.is_some();
        self.read(end);
        let end = if was_due { end.max(self.state.guard) } else { end };
        // An edge needs a token, however short its time.
        let end = end.max((self.state.written != 0).into());
        self.hold(end.saturating_sub(self.state.held));
    }

    pub(super) fn hold(&mut self, cycles: u64) {
        const PART: u64 = LONGEST - SHORTEST;
        let end = self.now + cycles;
        while self.now < end {
            let (left, steady) =
                (end - self.now, end.min(self.pulse.next()).saturating_sub(self.now));
            if steady > 16 * PART {
                self.emit_ring(Token::hold(PART), steady / PART - 1);
            } else {
                self.emit(Token::hold(if left > LONGEST { PART } else { left.max(SHORTEST) }));
            }
        }
    }

    /// Emits a long token two times or more.
    fn emit_ring(&mut self, token: Token, times: u64) {
        self.tape.begin_body();
        self.emit(token);
        self.tape.repeat_body(times - 1);
        self.pass((times - 1) * u64::from(token.cycles));
    }

    /// An edge of the strobe cuts the token in two, or else comes at its end.
    pub(super) fn emit(&mut self, mut token: Token) {
        while self.pulse.next() < self.now + u64::from(token.cycles) {
            if self.pulse.next() > self.now {
                let before = (self.pulse.next() - self.now).max(SHORTEST);
                let slack = token.slack().and_then(|slack| u64::from(slack).checked_sub(before));
                let Some(slack) = slack else { break };
                self.push(Token::hold(before));
                token = token.with_slack(slack as u16);
            }
            let is_on = self.pulse.switch(self.now);
            self.drive(self.board.outputs.strobe, is_on);
        }
        self.push(token);
    }

    fn push(&mut self, token: Token) {
        self.tape.push(token.at(self.state.levels));
        self.pass(token.cycles.into());
    }

    fn pass(&mut self, cycles: u64) {
        self.now += cycles;
        self.state.held += cycles;
        self.state.since_rise += cycles;
        self.state.since_clock += cycles;
        self.state.busy = self.state.busy.saturating_sub(cycles);
        self.state.sampling = self.state.sampling.saturating_sub(cycles);
    }
}

/// The token that selects `channel` of the on-chip ADC, and does what `command` sets.
fn trigger(adc: OnChipAdc, channel: u8, command: impl FnOnce(&mut Cs)) -> Token {
    let mut cs = Cs::default();
    cs.set_en(true);
    cs.set_ts_en(adc.senses_temperature);
    cs.set_ainsel(adc.inputs[usize::from(channel) % adc.inputs.len()]);
    command(&mut cs);
    Token::trigger(cs.0 as u16)
}
