//! Turns ops into tokens, cycle for cycle.
//!
//! Waits add up until the next write and are rounded up once. The chip cannot see a sample, so one
//! that comes late, for the rounding or for a busy converter, uses up the waits after it.

use linescan_core::rule::{Rule, Unit};
use linescan_core::waveform::{CLOCK, Watch};
use linescan_core::{ConfigError, Nanos};

use super::tape::Tape;
use crate::board::{Board, Converter};
use crate::token::{Action, LISTEN_CYCLES, LONGEST, SHORTEST, SHORTEST_CONVERSION, Token};

const PERIOD: Rule = Rule::at_most(
    "the pixel clock's period on the PIO",
    Unit::Nanoseconds,
    "the sensor's slowest clock; conversions lengthen the cycles that the config asks for",
);

/// How long the pins stay after the on-chip ADC is triggered. An assumption: it covers the DMA,
/// the crossing to the ADC's clock and the sampling itself, for which the datasheet gives no time.
const APERTURE_NS: u64 = 250;
/// How long the chip's digital output is given to follow an edge.
const ANSWER_NS: u64 = 64;
/// EN and START_ONCE in the ADC's CS register, and where AINSEL lies.
const START_ONCE: (u16, u32) = (0b101, 12);
/// The cycles that the DMA is given after a line, to begin the next and swap the buffers.
const TURNAROUND: u64 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sample {
    Channel(u8),
    /// Only the time of one, so that a discarded scan keeps the pace of one that is read.
    Phantom,
}

/// All that bears on the tokens to come. Times are cycles, and none is absolute: a state that
/// recurs after some cycles of a pattern makes the same tokens again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct State {
    pub(super) levels: u16,
    /// The levels that the input should have had, the last in bit 0.
    pub(super) expected: Option<u32>,
    /// The outputs that change at the last edge.
    written: u16,
    /// How long the tokens since the last edge are.
    held: u64,
    /// The waits since the last edge.
    owed_ns: u64,
    /// What `held` must reach besides.
    guard: u64,
    /// When, after the last edge, a parallel conversion is due that has no token yet.
    due: Option<(u64, Sample)>,
    /// For the codes in the converters' pipeline, whether they come from the second.
    lanes: u32,
    /// How long the converter stays busy.
    busy: u64,
    since_rise: u64,
    since_clock: u64,
    last_half: u64,
    /// How many of the clock's edges were watched in a row, up to 2.
    watched: u8,
}

pub(super) struct Timeline<'a> {
    pub(super) board: &'a Board,
    pub(super) tape: Tape<'a>,
    pub(super) state: State,
    /// The cycles of all tokens so far.
    pub(super) now: u64,
    pub(super) conversions: u32,
    /// The least half of a clock whose duty is watched.
    pub(super) least_half: u64,
    /// What `least_half` should have been.
    pub(super) wanted_half: u64,
}

impl<'a> Timeline<'a> {
    pub(super) fn new(board: &'a Board, tape: Tape<'a>, levels: u16, least_half: u64) -> Self {
        let state = State { levels, ..State::default() };
        Self { board, tape, state, now: 0, conversions: 0, least_half, wanted_half: least_half }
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
        let passed_ns = self.board.rate.ns(*since_rise - *held);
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
        let half_left = match watch {
            Watch::Duty(_) if pin == CLOCK => self.least_half.saturating_sub(state.since_clock),
            _ => 0,
        };
        let apart = state.held + state.owed_ns + half_left > 0 || state.due.is_some();
        if apart || state.written & bit != 0 {
            self.pause(self.now + half_left);
        }
        let state = &mut self.state;
        state.written |= bit;
        state.levels = if level { state.levels | bit } else { state.levels & !bit };
        if pin == CLOCK { self.clock_edge(high, watch) } else { Ok(()) }
    }

    pub(super) fn listen(&mut self, high: bool) {
        self.hold_until(self.needed().max(self.board.rate.cycles(ANSWER_NS)));
        self.emit(LISTEN_CYCLES, Action::Listen(high));
        self.state.expected = Some((self.state.expected.unwrap_or(0) << 1) | u32::from(high));
    }

    /// Samples as much as `leeway` early, if that keeps the next edge on time.
    pub(super) fn sample(&mut self, sample: Sample, leeway: Nanos) {
        let rate = self.board.rate;
        let settled = rate.cycles(self.state.owed_ns.saturating_sub(leeway.as_ns().into()));
        let nominal = rate.cycles(self.state.owed_ns);
        self.convert(sample, settled.max(nominal.saturating_sub(self.aperture() + 1)));
    }

    /// Clocks the last codes out of a converter's pipeline, before they can droop.
    pub(super) fn flush(&mut self) {
        for _ in 0..self.board.lag() {
            self.convert(Sample::Channel(0), 0);
        }
    }

    /// Ends a line with one more conversion, whose arrival tells that all of it has been played.
    /// It returns a time shortly before that.
    pub(super) fn end_line(&mut self) -> u64 {
        self.convert(Sample::Channel(0), self.needed().saturating_sub(TURNAROUND + 1));
        self.read(0);
        let end = self.now;
        // The on-chip ADC is not triggered again until the DMA has taken its result.
        self.state.busy += 2 * TURNAROUND;
        self.pause(end + TURNAROUND);
        end
    }

    fn clock_edge(&mut self, rising: bool, watch: Watch) -> Result<(), ConfigError> {
        let State { since_rise, since_clock, last_half, watched, .. } = self.state;
        match watch {
            Watch::Period(longest) if rising && watched == 2 => {
                PERIOD.check(longest.as_ns().into(), self.board.rate.ns(since_rise))?;
            }
            Watch::Duty(percent) if watched == 2 => {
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
    fn needed(&self) -> u64 {
        self.board.rate.cycles(self.state.owed_ns).max(self.state.guard)
    }

    /// How long the pins stay after the token of a conversion.
    fn aperture(&self) -> u64 {
        match self.board.converter {
            Converter::OnChip { .. } => self.board.rate.cycles(APERTURE_NS),
            Converter::Parallel { .. } => 0,
        }
    }

    /// Converts no sooner than `earliest` after the last edge.
    fn convert(&mut self, sample: Sample, earliest: u64) {
        self.read(0);
        let due = earliest.max(self.state.held + self.state.busy);
        let Converter::OnChip { inputs } = self.board.converter else {
            self.state.due = Some((due, sample));
            return;
        };
        self.hold((due + 1).saturating_sub(self.state.held + SHORTEST_CONVERSION));
        let (start, select) = START_ONCE;
        self.emit_conversion(SHORTEST_CONVERSION, sample, |channel| {
            let input = u16::from(inputs[usize::from(channel) % inputs.len()]);
            Action::Trigger(start | (input << select))
        });
        self.state.guard = self.state.held + self.aperture();
    }

    /// Makes the token of a parallel conversion that is due. If `held` is to reach `end` soon
    /// after, the conversion moves up to there, which saves a token.
    fn read(&mut self, end: u64) {
        let Some((due, sample)) = self.state.due.take() else { return };
        let end = if (due + 1..due + 8).contains(&end) { end } else { due + 1 };
        if end.saturating_sub(self.state.held) > LONGEST {
            self.hold(end - self.state.held - SHORTEST_CONVERSION);
        }
        let (oldest, mut lanes) = (1 << self.board.lag(), self.state.lanes);
        let cycles = end.saturating_sub(self.state.held).max(SHORTEST_CONVERSION);
        self.emit_conversion(cycles, sample, |channel| {
            lanes = (lanes << 1) | u32::from(channel != 0);
            Action::Read(lanes & oldest != 0)
        });
        self.state.lanes = lanes & (oldest - 1);
    }

    fn emit_conversion(&mut self, cycles: u64, sample: Sample, action: impl FnOnce(u8) -> Action) {
        match sample {
            Sample::Channel(channel) => {
                self.emit(cycles, action(channel));
                self.conversions += 1;
            }
            Sample::Phantom => self.emit(cycles, Action::Hold),
        }
        self.state.busy = self.board.spacing - 1;
    }

    fn hold_until(&mut self, end: u64) {
        self.read(end);
        // An edge needs a token, however short its time.
        let end = end.max((self.state.written != 0).into());
        self.hold(end.saturating_sub(self.state.held));
    }

    fn hold(&mut self, mut cycles: u64) {
        const PART: u64 = LONGEST - SHORTEST;
        if cycles > 16 * PART {
            self.tape.begin_body();
            self.emit(PART, Action::Hold);
            let times = cycles / PART - 2;
            self.tape.repeat_body(times);
            self.pass(times * PART);
            cycles -= (times + 1) * PART;
        }
        while cycles > 0 {
            let part = if cycles > LONGEST { PART } else { cycles };
            self.emit(part.max(SHORTEST), Action::Hold);
            cycles -= part;
        }
    }

    fn emit(&mut self, cycles: u64, action: Action) {
        self.tape.push(Token { levels: self.state.levels, cycles: cycles as u32, action });
        self.pass(cycles);
    }

    fn pass(&mut self, cycles: u64) {
        self.now += cycles;
        self.state.held += cycles;
        self.state.since_rise += cycles;
        self.state.since_clock += cycles;
        self.state.busy = self.state.busy.saturating_sub(cycles);
    }
}
