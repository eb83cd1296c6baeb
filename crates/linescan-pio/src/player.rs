//! Starts passes, and hands out their lines.

use linescan_core::clock::Clock;
use linescan_core::engine::{Cursor, Pass, Record, Samples};
use linescan_core::rule::Rule;
use linescan_core::sync::{Mode, Strobe};
use linescan_core::{ConfigError, Error, Flags, Nanos};

use crate::board::Board;
use crate::compile::compiler::{Compiled, Outset, compile};
use crate::error::PioError;
use crate::hardware::machine::Machine;
use crate::hardware::store::Buffers;
use crate::hardware::timer;
use crate::plan::{Epoch, Opening};
use crate::sampling::Survey;
use crate::score::Score;
use crate::triggered::{Times, Triggered};
use crate::unpack::{Runs, unpack};

const LENDABLE: Rule = Rule::needed(
    "a line can be lent only if each pixel is one conversion, and they come in order",
    "read this one with `next_line`",
);
const TIMER_RUNS: Rule = Rule::needed(
    "a trigger on the PIO needs the chip's timer (TIMER0 on the RP2350) to be running",
    "start it with your HAL",
);

/// How many cycles it may take to set the hardware up.
const ARMING_CYCLES: u64 = 5_000;
/// A line that takes longer is cut short when it is abandoned, if the chip is then reset.
const PATIENCE_NS: u64 = 500_000_000;

type Polled<T> = nb::Result<T, Error<PioError>>;

/// A pass that the hardware is playing.
#[derive(Clone, Copy, Debug)]
struct Run {
    survey: Survey,
    runs: Option<Runs>,
    tape: Compiled,
    epoch: Epoch,
    /// How many lines came before this tape's first.
    before: u64,
    /// The tape with a new exposure that is to take over.
    next_tape: Option<Compiled>,
    /// Whether the exposure has changed since the latest tape was compiled.
    is_outdated: bool,
    /// How many lines have been handed out or missed.
    taken: u64,
    /// What every line is flagged with.
    flags: Flags,
    /// The tick of the clock, if that measured the exposure.
    resolution: Nanos,
    triggered: Option<Triggered>,
    /// Whether its lines of even and of odd index are lit.
    lit: [bool; 2],
}

#[derive(Debug)]
pub(crate) struct Player {
    pub(crate) machine: Machine,
    board: Result<Board, ConfigError>,
    run: Option<Run>,
    /// The pass that waits for `run` to end.
    queued: Option<Pass>,
    opened_ns: u64,
    /// Whether the next line is to stay claimed.
    keeps: bool,
    /// Whether the last pass was lit, since the chip was reset.
    was_lit: bool,
}

impl Player {
    pub(crate) fn new(machine: Machine, board: Result<Board, ConfigError>) -> Self {
        Self { machine, board, run: None, queued: None, opened_ns: 0, keeps: false, was_lit: false }
    }

    /// Stops, and goes on with the board that `change` makes.
    pub(crate) fn rewire(&mut self, change: impl FnOnce(Board) -> Result<Board, ConfigError>) {
        self.board = self.board.and_then(change).and_then(Board::checked);
        (self.run, self.queued) = (None, None);
        self.machine.take_strobe(self.board.ok().and_then(|board| board.outputs.strobe_gpio()));
    }

    /// Says whether `pass` would be refused, and leaves the hardware alone.
    pub(crate) fn check(&self, score: &dyn Score, pass: Pass) -> Result<(), ConfigError> {
        let (board, stream) = (self.board_for(score)?, pass != Pass::Once);
        let (survey, _, buffers) = survey(score, board, stream);
        let outset = Outset::Rest { stream, levels: 0, open_for: u64::MAX, running: None };
        let tape = compile(score, board, &survey, outset, &mut self.machine.no_room())?;
        self.machine.store.check(tape.layout.words, buffers)
    }

    /// The board, if it has all that `score` needs.
    fn board_for(&self, score: &dyn Score) -> Result<&Board, ConfigError> {
        let (board, sync) = (self.board.as_ref().map_err(|error| *error)?, score.sync());
        score.signals().check(board.outputs.wired(), board.converter.channels)?;
        sync.check(board.trigger.is_some(), board.outputs.strobe != 0)?;
        TIMER_RUNS.require(sync.trigger.is_none() || timer::is_running())?;
        Ok(board)
    }

    /// Turns the lamp off, and ends what is being played: with its line, if that ends soon.
    pub(crate) fn abandon(&mut self) {
        self.queued = None;
        self.machine.wind_down();
        if self.is_long() || self.machine.waiting_since().is_some() {
            self.machine.halt();
            self.run = None;
        }
    }

    /// Whether what is being played would take too long to end by itself.
    fn is_long(&self) -> bool {
        let (Ok(board), Some(Run { tape, next_tape, .. })) = (&self.board, &self.run) else {
            return false;
        };
        let left = tape.plan.longest_line + next_tape.map_or(0, |it| it.plan.longest_line);
        board.rate.ns(left) > PATIENCE_NS
    }

    /// Whether a timeout is running. No interrupt comes at its end.
    #[cfg(feature = "async")]
    pub(crate) fn is_timing_out(&self) -> bool {
        let triggered = self.run.as_ref().and_then(|run| run.triggered);
        triggered.is_some_and(|it| it.has_timeout()) && self.machine.waiting_since().is_some()
    }

    pub(crate) fn start(
        &mut self,
        score: &dyn Score,
        pass: Pass,
        clock: &mut dyn Clock,
    ) -> Result<(), ConfigError> {
        self.machine.store.release_line();
        if let Some(Run { triggered: Some(triggered), .. }) = &mut self.run {
            triggered.asked_us = timer::now_us();
        }
        match (pass, &mut self.run, self.queued) {
            (Pass::Next, Some(Run { is_outdated: false, .. }), _) => Ok(()),
            // The line that is armed has the old exposure, unless the trigger sets that.
            (Pass::Changed, Some(Run { triggered: Some(triggered), .. }), None) => {
                if triggered.trigger.mode() == Mode::Edge {
                    return self.restart(score, Pass::First, clock);
                }
                Ok(())
            }
            (Pass::Next | Pass::Changed, Some(run), None) => {
                run.is_outdated = true;
                self.retime(score, clock)
            }
            _ => self.restart(score, pass, clock),
        }
    }

    pub(crate) fn poll(
        &mut self,
        score: &dyn Score,
        samples: &mut Samples<'_>,
        clock: &mut dyn Clock,
    ) -> Polled<Record> {
        self.machine.acknowledge();
        if clock.read_every().is_some() {
            // A narrow counter keeps the time only if it is read.
            clock.now_ns();
        }
        if self.queued.is_some() {
            self.launch(score, clock).map_err(Error::Config)?;
            return Err(nb::Error::WouldBlock);
        }
        let result = self.take(score, samples);
        match &result {
            Err(nb::Error::Other(_)) => {
                self.machine.halt();
                self.run = None;
            }
            Ok(record) if !score.is_proven(record) => self.machine.wind_down(),
            _ => {}
        }
        result
    }

    pub(crate) fn keep_next_line(
        &mut self,
        score: &dyn Score,
        pass: Pass,
    ) -> Result<(), ConfigError> {
        let runs = match (&self.run, &self.board) {
            (Some(run), _) if pass == Pass::Next => run.runs,
            (_, Err(error)) => return Err(*error),
            (_, Ok(board)) => {
                let survey = Survey::of(score, Cursor::REPEAT, &board.converter);
                Runs::of(score, Cursor::REPEAT, survey.lanes)
            }
        };
        self.keeps = runs.is_some_and(|runs| runs.line().is_some());
        LENDABLE.require(self.keeps).inspect_err(|_| self.abandon())
    }

    pub(crate) fn kept_line(&mut self) -> &mut [u16] {
        let (Ok(board), Some(Run { survey, runs: Some(runs), .. })) = (&self.board, &self.run)
        else {
            return &mut [];
        };
        let codes = self.machine.store.claimed_codes().get_mut(stale_codes(board, survey)..);
        codes.zip(runs.line()).and_then(|(codes, line)| codes.get_mut(line)).unwrap_or_default()
    }

    /// Ends what is being played, and begins `pass` then.
    fn restart(
        &mut self,
        score: &dyn Score,
        pass: Pass,
        clock: &mut dyn Clock,
    ) -> Result<(), ConfigError> {
        // Whether or not the new pass is refused, no line of the old one is wanted.
        self.machine.wind_down();
        self.board_for(score)?;
        self.queued = Some(pass);
        if score.resets() && self.is_long() {
            self.run = None;
        }
        self.launch(score, clock)
    }

    /// Gives a stream the exposure of `score`. It waits its turn if another is yet to take over.
    #[inline(never)]
    fn retime(&mut self, score: &dyn Score, clock: &mut dyn Clock) -> Result<(), ConfigError> {
        let (Ok(board), Some(run @ Run { next_tape: None, .. })) = (&self.board, &mut self.run)
        else {
            return Ok(());
        };
        let continues = run.tape.plan.repeat.is_some_and(|line| line.reopens)
            && Survey::of(score, Cursor::REPEAT, &board.converter) == run.survey;
        let next_tape = self.machine.spare_room().filter(|_| continues).and_then(|mut room| {
            let tape = compile(score, board, &run.survey, Outset::After(&run.tape), &mut room);
            tape.ok().filter(|tape| tape.layout.words <= room.memory.len())
        });
        // A long line is not waited for, if the new ones are far shorter.
        let old_line = run.tape.plan.longest_line;
        let next_tape = next_tape.filter(|tape| {
            board.rate.ns(old_line) <= PATIENCE_NS || tape.plan.longest_line > old_line / 2
        });
        // Where the stream cannot go on, a fresh one can, or says why not.
        let Some(tape) = &next_tape else { return self.restart(score, Pass::First, clock) };
        self.machine.hand_over(tape);
        (run.next_tape, run.is_outdated) = (next_tape, false);
        Ok(())
    }

    /// Begins the queued pass, if the one before has ended.
    #[inline(never)]
    fn launch(&mut self, score: &dyn Score, clock: &mut dyn Clock) -> Result<(), ConfigError> {
        let is_over = self.machine.has_ended() || self.machine.waiting_since().is_some();
        if self.run.is_some() && !is_over && self.machine.check().is_ok() {
            return Ok(());
        }
        let stream = self.queued.take() != Some(Pass::Once);
        self.run = None;
        self.machine.halt();
        let board = self.board.as_ref().map_err(|error| *error)?;
        let ((survey, runs, buffers), sync) = (survey(score, board, stream), score.sync());

        let (levels, rate, earlier_ns) = (self.machine.levels(board), board.rate, self.opened_ns);
        let running = self.machine.running_clock();
        let room = &mut self.machine.room(buffers);
        let mut compile_for = |open_for| {
            compile(score, board, &survey, Outset::Rest { stream, levels, open_for, running }, room)
        };
        let began_ns = clock.now_ns();
        let mut tape = compile_for(u64::MAX)?;

        // The CPU waits out an earlier pass's exposure, unless there is time to compile that in.
        let now_ns = clock.now_ns();
        let is_in_order = earlier_ns <= began_ns && began_ns <= now_ns;
        let open_ns = now_ns.wrapping_sub(earlier_ns);
        let mut wait_ns = rate.ns(tape.plan.wants_open_for).saturating_sub(open_ns);
        if !is_in_order {
            wait_ns = 0;
        }
        let compiling_ns = now_ns.wrapping_sub(began_ns);
        let again_ns = (compiling_ns / 8).saturating_mul(9).saturating_add(rate.ns(ARMING_CYCLES));
        if again_ns < wait_ns {
            wait_ns = again_ns;
            tape = compile_for(rate.cycles(open_ns + wait_ns))?;
        }
        sync.strobe.inspect(|strobe| self.machine.take_lamp(strobe.is_active_low()));
        self.machine.arm(board, &tape)?;
        let lit = lighting(sync.strobe, self.was_lit && !score.resets());
        self.was_lit = lit[0];
        if self.was_lit {
            self.machine.allow_lamp();
        }
        // Each turn takes a cycle at least, so a clock that has stopped holds nothing up for ever.
        for _ in 0..rate.cycles(wait_ns) {
            if clock.now_ns().wrapping_sub(now_ns) >= wait_ns {
                break;
            }
        }
        // No interrupt may come between the start and its timestamp.
        let (triggered, start_ns) = critical_section::with(|_| {
            let triggered = sync.trigger.map(|it| Triggered::new(it, &tape.plan, timer::now_us()));
            let start_ns = clock.now_ns();
            self.machine.run();
            (triggered, start_ns)
        });

        let mut epoch = Epoch { start_ns, earlier_ns, shift: 0 };
        let mut flags = Flags::empty();
        let reads_earlier = tape.plan.first.is_some_and(|it| it.opened == Opening::Earlier);
        if reads_earlier && !(is_in_order && now_ns <= start_ns) {
            (epoch.earlier_ns, flags) = (start_ns, Flags::TIME_LOST | Flags::LOWER_BOUND);
        }
        if let Opening::At(opened) = tape.plan.opened {
            self.opened_ns = epoch.ns(rate, opened);
        }
        let resolution = if reads_earlier { clock.resolution() } else { Nanos::ZERO };
        self.run = Some(Run {
            survey,
            runs,
            tape,
            epoch,
            before: 0,
            next_tape: None,
            is_outdated: false,
            taken: 0,
            flags,
            resolution,
            triggered,
            lit,
        });
        Ok(())
    }

    /// Stores the latest line, if there is a new one.
    fn take(&mut self, score: &dyn Score, samples: &mut Samples<'_>) -> Polled<Record> {
        let (Ok(board), Some(run), machine) = (&self.board, &mut self.run, &mut self.machine)
        else {
            return Err(Error::NotStarted.into());
        };
        let is_over = run.tape.plan.repeat.is_none() && machine.has_ended();
        let claim = machine.store.claim_line(run.taken as u32);
        // Only now is it sure that a fault of this very line would show.
        machine.check().map_err(Error::Engine)?;
        let claim = match claim.map_err(Error::Engine)? {
            Some(claim) => claim,
            None if is_over => return Err(Error::Engine(PioError::LostSample).into()),
            None => {
                let waiting = run.triggered.and_then(|it| Some((it, machine.waiting_since()?)));
                let gives_up =
                    waiting.is_some_and(|(it, since)| it.gives_up(since, timer::now_us()));
                return Err(if gives_up { Error::NoTrigger.into() } else { nb::Error::WouldBlock });
            }
        };
        let tally = run.triggered.and_then(|_| machine.store.claimed_tally());
        let mut missed = claim.lines.wrapping_sub(run.taken as u32).wrapping_sub(1);
        let index = run.taken + u64::from(missed);
        run.taken = index + 1;
        if let Some(due_ns) = score.due_ns() {
            let record = run.tape.plan.record(index - run.before, board.rate, &run.epoch);
            if run.tape.plan.is_early(&record, due_ns, board.rate) {
                machine.store.release_line();
                return Err(nb::Error::WouldBlock);
            }
            missed = 0;
        }

        let codes = machine.store.claimed_codes();
        let codes = codes.get(stale_codes(board, &run.survey)..).unwrap_or_default();
        let keeps =
            core::mem::take(&mut self.keeps) && run.runs.is_some_and(|it| it.line().is_some());
        match &run.runs {
            Some(runs) if runs.unpack(codes, samples) || keeps => {}
            _ => {
                let cursor = if index == 0 { Cursor::START } else { Cursor::REPEAT };
                unpack(score, cursor, run.survey.lanes, codes, samples);
            }
        }
        if !keeps {
            machine.store.release_line();
        }

        if let Some(tape) = &run.next_tape {
            // The lines of the new tape so far, this one included.
            let since =
                machine.store.handed_over_after().map(|before| claim.lines.wrapping_sub(before));
            if let Some(since) = since.filter(|&since| since as i32 > 0) {
                let before = run.taken - u64::from(since);
                run.epoch = run.tape.plan.epoch_after(before - run.before, &run.epoch);
                (run.tape, run.before, run.next_tape) = (*tape, before, None);
                machine.retire_tape();
            }
        }
        let mut record = run.tape.plan.record(index - run.before, board.rate, &run.epoch);
        (record.missed, record.levels, record.flags) = (missed, claim.levels, run.flags);
        record.flags.set(Flags::BAD_CONVERSION, claim.has_failed_conversion);
        (record.unproven, record.resolution) = (machine.is_unproven(), run.resolution);
        record.lit = run.lit[index as usize % 2];
        if let (Some(triggered), Some(tally)) = (&mut run.triggered, tally) {
            let times =
                Times { rate: board.rate, start_ns: run.epoch.start_ns, now_us: timer::now_us() };
            triggered.amend(&mut record, &run.tape.plan, index, &tally, times);
        }
        if run.tape.plan.repeat.is_none() {
            machine.halt();
            self.run = None;
        }
        Ok(record)
    }
}

/// What the lines of a pass sample, where their codes go, and the buffers that they need.
fn survey(score: &dyn Score, board: &Board, stream: bool) -> (Survey, Option<Runs>, Buffers) {
    // A stream's lead-in has no conversions, or it does not compile.
    let cursor = if stream { Cursor::REPEAT } else { Cursor::START };
    let survey = Survey::of(score, cursor, &board.converter);
    let runs = Runs::of(score, cursor, survey.lanes);
    let lead = runs.and_then(|runs| runs.line()).map_or(0, |line| line.start);
    let skewed = (stale_codes(board, &survey) + lead) % 2 == 1;
    let tallied = score.sync().trigger.is_some();
    (survey, runs, Buffers { codes: survey.codes(), skewed, tallied })
}

/// Whether the lines of even and of odd index are lit, in a pass that follows a lit one or not.
fn lighting(strobe: Option<Strobe>, follows_lit: bool) -> [bool; 2] {
    match strobe {
        Some(strobe) if strobe.alternates() => [!follows_lit, follows_lit],
        strobe => [strobe.is_some(); 2],
    }
}

/// How many codes come out of a converter's pipeline before those of a line.
fn stale_codes(board: &Board, survey: &Survey) -> usize {
    board.converter.lag() as usize * survey.lanes.width()
}
