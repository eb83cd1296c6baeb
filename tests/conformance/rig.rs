//! A driver on its model, and what must be true of each line that it gives.

use std::time::Duration;

use linescan_core::{Flags, LineInfo, Request};
use linescan_sim::{Bench, Bound, Model, Scene, Violation};

use crate::board::Board;
use crate::chips::{Chip, Common, Zero};
use crate::engines::{AnySensor, Engine, Outcome};

/// Up to four conversions make a pixel, and each rounds.
const ROUNDING: i32 = 3;

pub(crate) struct Rig<C> {
    pub(crate) bench: Bench,
    pub(crate) sensor: AnySensor,
    chip: C,
    board: Board,
}

/// A line, and what the model saw while it was taken.
pub(crate) struct Line {
    pub(crate) pixels: Vec<u16>,
    pub(crate) info: LineInfo,
    pub(crate) true_exposure: Duration,
    pub(crate) broken_maximums: Vec<Violation>,
}

/// Light that is unlike from pixel to pixel, and fills up to 0.8 of a well in `exposure`.
pub(crate) fn random_scene(seed: u64, exposure: Duration) -> Scene {
    let level = move |pixel: usize| {
        let mixed = (seed ^ pixel as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((mixed ^ (mixed >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 54) as f64 / 1024.0
    };
    Scene::from_fn(move |at| 0.05 + 0.75 * level(at.pixel)).per(exposure)
}

pub(crate) fn assert_within_a_percent(value: Duration, of: Duration) {
    assert!(value.abs_diff(of) <= of / 100, "{value:?} is not within 1 % of {of:?}");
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
        Self { sensor: chip.connect(&bench, &board, common), bench, chip: chip.clone(), board }
    }

    /// The typical config on an ideal board, lit for `exposure`.
    pub(crate) fn typical(engine: Engine, common: Common, exposure: Duration) -> Self {
        let mut rig = Self::new(&C::typical(), Board::ideal(engine), common);
        rig.sensor.set_exposure(exposure).unwrap();
        rig.bench.set_scene(random_scene(1, exposure));
        rig
    }

    /// Sets the exposure to the least plus `lines` of the shortest line periods, and returns it.
    pub(crate) fn lengthen(&mut self, lines: f64) -> Duration {
        let schedule = self.sensor.schedule();
        let wanted = schedule.min_exposure() + schedule.line_period().mul_f64(lines);
        self.sensor.set_exposure(wanted.min(schedule.max_exposure())).unwrap();
        self.sensor.schedule().exposure()
    }

    pub(crate) fn attempt(&mut self, request: Request, pixels: &mut [u16]) -> Outcome {
        match request {
            Request::Capture => self.sensor.capture(pixels),
            _ => self.sensor.next_line(pixels),
        }
    }

    /// Takes a line, and asserts that no minimum has been broken since the last.
    pub(crate) fn take(&mut self, request: Request) -> Line {
        let mut pixels = vec![0; self.sensor.pixels()];
        let info = self.attempt(request, &mut pixels).unwrap();
        let broken_maximums = self.bench.take_violations();
        for violation in &broken_maximums {
            assert!(violation.rule.bound == Bound::Maximum, "{violation}");
        }
        let scan = self.bench.take_scans().pop().unwrap();
        assert!(scan.whole);
        Line { pixels, info, true_exposure: scan.exposure().unwrap(), broken_maximums }
    }

    /// Takes a line, and asserts all that holds for any.
    pub(crate) fn take_right(&mut self, request: Request) -> Line {
        let line = self.take(request);
        self.assert_pixels(&line);
        self.assert_exposure(&line);
        self.assert_flagged(&line);
        line
    }

    /// Pixel k of the scene is element k of the line.
    pub(crate) fn assert_pixels(&self, line: &Line) {
        for (pixel, &code) in (self.chip.first_pixel()..).zip(&line.pixels) {
            let (base, zero) = match self.chip.zero() {
                Zero::Volts(base) => (base, self.bench.code(0.0)),
                Zero::Dark(base) => (base, self.bench.expected_code(pixel, Duration::ZERO)),
            };
            let signal = self.bench.expected_code(pixel, line.true_exposure).abs_diff(zero);
            let expected = i32::from(base) + i32::from(signal);
            let error = i32::from(code) - expected;
            assert!(error.abs() <= ROUNDING, "pixel {pixel} reads {code}, not {expected}");
        }
    }

    pub(crate) fn assert_exposure(&self, Line { info, true_exposure, .. }: &Line) {
        assert_eq!(info.flags().contains(Flags::LOWER_BOUND), !self.board.clock);
        if self.board.clock {
            assert_within_a_percent(info.exposure(), *true_exposure);
        } else {
            assert!(info.exposure() <= *true_exposure, "{info:?} is over {true_exposure:?}");
        }
    }

    pub(crate) fn assert_flagged(&self, Line { info, broken_maximums, .. }: &Line) {
        for violation in broken_maximums.iter().filter(|_| self.board.clock) {
            let too_long = violation.rule.name.contains("exposure");
            let flag = if too_long { Flags::EXPOSURE_TOO_LONG } else { Flags::SLOW_CLOCK };
            assert!(info.flags().contains(flag), "{info:?} does not show: {violation}");
        }
    }
}
