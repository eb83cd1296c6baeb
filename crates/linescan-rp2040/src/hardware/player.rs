//! Starts passes, and hands out their lines.

use linescan_core::engine::{Cursor, Pass, Record, Samples, Waveform};
use linescan_core::{ConfigError, Error};
use rp2040_hal::Timer;

use super::machine::Machine;
use crate::PioError;
use crate::board::{Board, Converter};
use crate::compile::{Layout, Outset, compile};
use crate::plan::{Opening, Plan};
use crate::unpack::{Runs, unpack};

/// How far the hardware may be ahead of the timer, which counts microseconds.
const TICKS_NS: u64 = 2_000;
/// How long the last conversion may take to arrive.
const CONVERSION_NS: u64 = 10_000;
/// How long it may take to set the DMA up.
const ARMING_NS: u64 = 20_000;
/// A line that takes longer is cut short when it is abandoned, if the chip is then reset.
const PATIENCE_NS: u64 = 500_000_000;
/// How many lines in a row may be overwritten while they are copied out.
const TRIES: u8 = 8;

type Polled<T> = nb::Result<T, Error<PioError>>;

/// A pass that the hardware is playing.
#[derive(Clone, Copy, Debug)]
struct Run {
    plan: Plan,
    layout: Layout,
    runs: Option<Runs>,
    start_ns: u64,
    /// When an earlier pass last opened an exposure.
    earlier_ns: u64,
    /// How many lines have been handed out or missed.
    taken: u64,
}

pub(super) struct Player {
    machine: Machine,
    board: Result<Board, ConfigError>,
    timer: Timer,
    run: Option<Run>,
    /// The pass that waits for `run` to end.
    queued: Option<Pass>,
    opened_ns: u64,
}

impl Player {
    pub(super) fn new(machine: Machine, board: Result<Board, ConfigError>, timer: Timer) -> Self {
        machine.halt();
        Self { machine, board, timer, run: None, queued: None, opened_ns: 0 }
    }

    pub(super) fn start(
        &mut self,
        waveform: &impl Waveform,
        pass: Pass,
        memory: &mut [u32],
    ) -> Result<(), ConfigError> {
        if pass == Pass::Next && self.run.is_some() {
            return Ok(());
        }
        let board = self.board?;
        waveform.signals().check(board.outputs.wired(), board.channels)?;
        self.queued = Some(pass);
        if let Some(Run { plan, layout, .. }) = &self.run {
            self.machine.wind_down(layout);
            let line = plan.later.map_or(plan.first.done, |(_, period)| period);
            if waveform.resets() && board.rate.ns(line) > PATIENCE_NS {
                self.run = None;
            }
        }
        self.launch(waveform, memory)
    }

    pub(super) fn poll(
        &mut self,
        waveform: &impl Waveform,
        samples: &mut Samples<'_>,
        memory: &mut [u32],
    ) -> Polled<Record> {
        self.machine.acknowledge();
        self.launch(waveform, memory).map_err(Error::Config)?;
        if self.queued.is_some() {
            return Err(nb::Error::WouldBlock);
        }
        let result = self.take(waveform, samples);
        if let Err(nb::Error::Other(_)) = result {
            self.machine.halt();
            self.run = None;
        }
        result
    }

    fn now_ns(&self) -> u64 {
        self.timer.get_counter().ticks() * 1_000
    }

    /// Begins the queued pass, if the one before has ended.
    fn launch(&mut self, waveform: &impl Waveform, memory: &mut [u32]) -> Result<(), ConfigError> {
        let Some(pass) = self.queued else { return Ok(()) };
        if self.run.is_some() && !self.machine.is_parked() && self.machine.check().is_ok() {
            return Ok(());
        }
        self.machine.halt();
        (self.run, self.queued) = (None, None);

        let (board, earlier_ns) = (self.board?, self.opened_ns);
        let (stream, levels) = (pass != Pass::Once, self.machine.levels(&board));
        // A stream's lead-in has no conversions, or it does not compile.
        let runs = Runs::of(waveform, if stream { Cursor::REPEAT } else { Cursor::START });
        let skewed = (usize::from(board.lag()) + runs.map_or(0, |runs| runs.lead())) % 2 == 1;
        let mut compile_for = |open_for| {
            let outset = Outset { stream, levels, open_for, skewed };
            compile(waveform, &board, outset, memory, self.machine.links())
        };
        let began_ns = self.now_ns();
        let (mut plan, mut layout) = compile_for(u64::MAX)?;

        // The CPU waits out an earlier pass's exposure, unless there is time to compile that in.
        let mut start_ns = earlier_ns + board.rate.ns(plan.wants_open_for);
        let now_ns = self.now_ns();
        let again_ns = now_ns + (now_ns - began_ns) * 9 / 8 + ARMING_NS;
        if again_ns < start_ns {
            start_ns = again_ns.next_multiple_of(1_000);
            (plan, layout) = compile_for(board.rate.cycles(start_ns.saturating_sub(earlier_ns)))?;
        }
        self.machine.arm(&layout, plan.conversions);

        while self.now_ns() < start_ns {}
        // No interrupt may come between the start and its timestamp, by which lines are counted.
        let start_ns = critical_section::with(|_| {
            let tick = self.timer.get_counter();
            self.machine.run();
            tick.ticks() * 1_000
        });
        if let Opening::At(opened) = plan.opened {
            self.opened_ns = start_ns + board.rate.ns(opened);
        }
        self.run = Some(Run { plan, layout, runs, start_ns, earlier_ns, taken: 0 });
        Ok(())
    }

    /// Copies out the latest line, if there is a new one.
    fn take(&mut self, waveform: &impl Waveform, samples: &mut Samples<'_>) -> Polled<Record> {
        let (Ok(board), Some(run)) = (&self.board, &self.run) else {
            return Err(Error::NotStarted.into());
        };
        let mut done = self.lines_done(board, run)?;
        if done <= run.taken {
            return Err(nb::Error::WouldBlock);
        }
        let shift = match board.converter {
            Converter::OnChip { .. } => 0,
            Converter::Parallel { bits, .. } => u16::BITS - u32::from(bits),
        };
        for _ in 0..TRIES {
            let index = done - 1;
            let address = run.layout.buffers[index as usize % 2];
            let raw = self.machine.buffer(address, run.plan.conversions);
            let raw = raw.get(board.lag().into()..).unwrap_or_default();
            if run.runs.and_then(|runs| runs.unpack(raw, shift, samples)).is_none() {
                let cursor = if index == 0 { Cursor::START } else { Cursor::REPEAT };
                unpack(waveform, cursor, raw, shift, samples);
            }
            if core::mem::replace(&mut done, self.lines_done(board, run)?) != done {
                continue;
            }

            let mut record = run.plan.record(index, board.rate, run.start_ns, run.earlier_ns);
            record.missed = u32::try_from(index - run.taken).unwrap_or(u32::MAX);
            record.unproven = self.machine.is_unproven();
            match &mut self.run {
                Some(run) if run.plan.later.is_some() => run.taken = done,
                run => {
                    self.machine.halt();
                    (record.levels, *run) = (self.machine.heard(), None);
                }
            }
            return Ok(record);
        }
        Err(Error::Engine(PioError::Outrun).into())
    }

    fn lines_done(&self, board: &Board, run: &Run) -> Result<u64, Error<PioError>> {
        let done = if run.plan.later.is_some() {
            let odd = self.machine.is_odd();
            let now = board.rate.cycles(self.now_ns() + TICKS_NS - run.start_ns);
            run.plan.lines_done(now, odd, run.taken)
        } else if self.machine.is_parked() {
            let limit_ns = self.now_ns() + CONVERSION_NS;
            while !self.machine.is_odd() && self.now_ns() < limit_ns {}
            self.machine.is_odd().then_some(1).ok_or(Error::Engine(PioError::LostSample))?
        } else {
            0
        };
        self.machine.check().map_err(Error::Engine)?;
        Ok(done)
    }
}
