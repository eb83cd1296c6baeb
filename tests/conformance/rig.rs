//! A driver on its model.

use std::time::Duration;

use linescan_core::Request;
use linescan_sim::{Bench, Bound, Fault, Model, Scene, Time};

use crate::board::{Board, Engine};
use crate::chips::{Chip, Common, Truth};
use crate::engines::{AnySensor, Outcome};
use crate::timer::Timer;
use crate::verdict::{Line, is_about_exposure};

/// How far a clock is set back. No line takes so long.
pub(crate) const JUMP: Duration = Duration::from_secs(20 * 24 * 3600);

pub(crate) struct Rig<C> {
    pub(crate) bench: Bench,
    pub(crate) sensor: AnySensor,
    chip: C,
    board: Board,
    common: Common,
    /// The operation at which the clock will be set back.
    jump_due: Option<u64>,
    /// Whether it was set back in the latest call.
    jumped: bool,
    /// When the chip's clock last broke a maximum.
    slow_at: Option<Time>,
    /// When the call before the latest began.
    earlier_call: Time,
    /// When the latest call returned.
    returned: Time,
    /// Whether a call has failed since the last line.
    was_cut_short: bool,
}

/// Light that is unlike from pixel to pixel, and fills up to 0.8 of a well in `exposure`.
pub(crate) fn random_scene(seed: u64, exposure: Duration) -> Scene {
    let level = move |pixel: usize| {
        let mixed = (seed ^ pixel as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((mixed ^ (mixed >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 54) as f64 / 1024.0
    };
    Scene::from_fn(move |at| 0.05 + 0.75 * level(at.pixel)).per(exposure)
}

impl<C: Chip> Rig<C> {
    pub(crate) fn new(chip: &C, board: Board, common: Common) -> Self {
        let bench = chip.bench();
        board.set_up(&bench);
        if common.inverted {
            bench.invert_amplifier();
        }
        // A slow board would fill the wells with dark current, and let them droop.
        let mut model = bench.model();
        let physics = model.array_mut().physics_mut();
        (physics.dark_current, physics.droop) = (0.0, 0.0);
        drop(model);
        Self {
            sensor: chip.connect(&bench, &board, common),
            bench,
            chip: chip.clone(),
            board,
            common,
            returned: Time::ZERO,
            was_cut_short: false,
            jump_due: None,
            jumped: false,
            slow_at: None,
            earlier_call: Time::ZERO,
        }
    }

    /// The typical config on an ideal board, lit for `exposure`.
    pub(crate) fn typical(engine: Engine, common: Common, exposure: Duration) -> Self {
        Self::new(&C::typical(), Board::ideal(engine), common).exposing(exposure)
    }

    /// Sets the exposure, and the light to suit it.
    pub(crate) fn exposing(mut self, exposure: Duration) -> Self {
        self.sensor.set_exposure(exposure).unwrap();
        self.bench.set_scene(random_scene(1, exposure));
        self
    }

    /// Sets the exposure to the least plus `lines` of the shortest line periods, and returns it.
    pub(crate) fn lengthen(&mut self, lines: f64) -> Duration {
        let schedule = self.sensor.schedule();
        let wanted = schedule.min_exposure() + schedule.line_period().mul_f64(lines);
        self.set_exposure_up_to(wanted);
        self.sensor.schedule().exposure()
    }

    /// Sets as much of `wanted` as the config allows and a test can afford.
    pub(crate) fn set_exposure_up_to(&mut self, wanted: Duration) {
        let schedule = self.sensor.schedule();
        let most = schedule.max_exposure().min(self.chip.affordable());
        self.sensor.set_exposure(wanted.min(most).max(schedule.min_exposure())).unwrap();
    }

    /// Sets an exact clock back by [`JUMP`], `after` operations from now, unless it is about to be.
    pub(crate) fn jump(&mut self, after: u64) {
        if self.board.timer == Some(Timer::Exact) && self.jump_due.is_none() {
            self.bench.inject(after, Fault::ClockBack(JUMP));
            self.jump_due = Some(self.bench.operations() + after);
        }
    }

    pub(crate) fn attempt(&mut self, request: Request, pixels: &mut [u16]) -> Outcome {
        let outcome = match request {
            Request::Capture => self.sensor.capture(pixels),
            _ => self.sensor.next_line(pixels),
        };
        self.jumped = self.jump_due.take_if(|due| *due < self.bench.operations()).is_some();
        self.returned = self.bench.now();
        self.was_cut_short |= outcome.is_err();
        outcome
    }

    /// Takes a line, and asserts that no minimum has been broken since the last.
    pub(crate) fn take(&mut self, request: Request) -> Line {
        let (mut pixels, start) = (vec![0; self.sensor.pixels()], self.bench.now());
        let rest = (start - self.returned).as_duration();
        let info = self.attempt(request, &mut pixels).unwrap();
        let mut broken_maximums = self.bench.take_violations();
        if std::mem::take(&mut self.was_cut_short) {
            broken_maximums.retain(|violation| violation.rule.name != C::LEFT_OPEN_BY_A_FAULT);
        }
        for violation in &broken_maximums {
            assert!(violation.rule.bound == Bound::Maximum, "{violation}");
        }
        if let Some(slow) = broken_maximums.iter().rfind(|it| !is_about_exposure(it)) {
            self.slow_at = Some(slow.time);
        }
        let scan = self.bench.take_scans().pop().unwrap();
        assert!(scan.whole);
        let is_upset = self.chip.is_upset_by(Duration::from_nanos(self.board.delay_tick().into()));
        if is_upset {
            // The first clocks of a reset are not watched, and belong to no line.
            let opened = scan.exposed.as_ref().unwrap().start;
            broken_maximums.retain(|violation| violation.time >= opened);
        }

        // A stream's line goes back to the call before, or to the one that began its exposure.
        let earlier_call = std::mem::replace(&mut self.earlier_call, start);
        let began = match request {
            Request::Capture => start,
            _ => earlier_call.min(scan.exposed.as_ref().unwrap().start),
        };
        // A model lets some slow clocks pass that a driver flags, such as those of a reset.
        let cycle =
            self.chip.clock_period().min(C::LONGEST_PERIOD / 10 * 9) + self.board.cycle_cost();
        let forgetful = matches!(self.board.timer, Some(Timer::Forgetful { .. }));
        let schedule = self.sensor.schedule();
        let reads = if request == Request::Capture { 1 } else { self.chip.reads() };
        let own_times = scan.rolling.iter().flatten().chain(&scan.exposed).cloned();
        Line {
            common_time: own_times.reduce(|a, b| a.start.max(b.start)..a.end.min(b.end)).unwrap(),
            pixels,
            info,
            true_exposure: scan.exposure().unwrap(),
            exposed: scan.exposed.unwrap(),
            leeway: self.chip.leeway()
                * if reads > 1 { info.read() + 1 } else { self.chip.reads() },
            took: (self.bench.now() - start).as_duration(),
            broken_maximums,
            clock_was_slow: self.slow_at >= Some(began)
                || cycle > C::LONGEST_PERIOD
                || is_upset
                || (request != Request::Capture && rest > self.chip.longest_rest()),
            time_jumped: (!forgetful).then_some(self.jumped),
            schedule,
            due: schedule.exposure() * (info.read() + 1).min(reads) / reads,
            board: self.board,
        }
    }

    /// Takes a line, and asserts all that holds for any.
    pub(crate) fn take_right(&mut self, request: Request) -> Line {
        let line = self.take(request);
        assert!(line.took < JUMP, "the line waited for the clock to catch up");
        self.assert_pixels(&line);
        line.assert_exposure();
        line.assert_flagged();
        line.assert_flags_proved();
        line
    }

    /// Pixel k of the scene is element k of the line.
    pub(crate) fn assert_pixels(&self, line: &Line) {
        let (bench, exposed) = (&self.bench, line.exposed.clone());
        let truth = Truth { bench, exposed, pedestal: self.common.pedestal.into() };
        for (element, &code) in line.pixels.iter().enumerate() {
            let Some(expected) = self.chip.expected(&truth, element) else { continue };
            let error = f64::from(code) - expected.min(u16::MAX.into());
            assert!(error.abs() <= self.chip.rounding(), "{element} reads {code}, not {expected}");
        }
    }
}
