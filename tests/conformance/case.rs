//! A config on a board, and what an application does with it.

use std::time::Duration;

use linescan_core::Request::{self, Capture, NextLine};
use proptest::option::weighted;
use proptest::prelude::*;

use crate::board::{Board, Engine};
use crate::chips::{Chip, Common, HOUR, Period};
use crate::draw::spread;
use crate::rig::{JUMP, Rig, random_scene};
use crate::verdict::Line;

#[derive(Clone, Debug)]
pub(crate) struct Case<C> {
    pub(crate) chip: C,
    pub(crate) board: Board,
    pub(crate) common: Common,
    pub(crate) script: Vec<Call>,
    scene: u64,
}

/// One line, and what comes before it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Call {
    pub(crate) rest: Duration,
    pub(crate) exposure: Option<Exposure>,
    /// After how many more operations the clock is set back.
    pub(crate) jump: Option<u32>,
    pub(crate) request: Request,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Exposure {
    /// The least, and so many of the shortest line periods.
    LeastAnd(f64),
    Longest,
}

impl Call {
    fn any() -> impl Strategy<Value = Self> {
        let rest = weighted(0.15, spread(1, HOUR.as_micros() as u32));
        let longer = prop_oneof![1 => Just(0.0), 1 => 0.0..0.01, 4 => 0.0..2.0];
        let exposure =
            prop_oneof![14 => longer.prop_map(Exposure::LeastAnd), 1 => Just(Exposure::Longest)];
        let request = prop_oneof![1 => Just(Capture), 2 => Just(NextLine)];
        (rest, weighted(0.6, exposure), weighted(0.25, spread(1, 30_000)), request).prop_map(
            |(rest_us, exposure, jump, request)| {
                let rest = Duration::from_micros(rest_us.unwrap_or(0).into());
                Self { rest, exposure, jump: jump.map(|operation| operation - 1), request }
            },
        )
    }
}

impl<C: Chip> Case<C> {
    pub(crate) fn any(engine: Engine) -> impl Strategy<Value = Self> {
        let script = proptest::collection::vec(Call::any(), 2..5);
        (C::any(), Board::any(engine), Common::any(), script, any::<u64>()).prop_map(
            |(chip, board, common, script, scene)| {
                let mut case = Self { chip, board, common, script, scene };
                case.widen_the_timer();
                case
            },
        )
    }

    /// Any case whose caller is never late, and whose clock never jumps.
    pub(crate) fn any_steady(engine: Engine) -> impl Strategy<Value = Self> {
        Self::any(engine).prop_map(|mut case| {
            case.script.iter_mut().for_each(|it| (it.rest, it.jump) = (Duration::ZERO, None));
            case
        })
    }

    /// Nobody can read a counter within one of the chip's clocks, or while a stream's caller rests.
    /// And one that must be read millions of times in a wait would only make the test slow.
    fn widen_the_timer(&mut self) {
        let cycle = self.chip.clock_period() + self.board.cycle_cost() + self.board.round;
        let in_a_stream = self.script.iter().filter(|call| call.request == NextLine);
        let rest = in_a_stream.map(|call| call.rest).max().unwrap_or_default();
        let long_wait = if self.waits_long() { Duration::from_secs(1) } else { Duration::ZERO };
        if let Some(timer) = &mut self.board.timer {
            timer.outlast((4 * cycle + 2 * rest).max(long_wait));
        }
    }

    pub(crate) fn waits_long(&self) -> bool {
        matches!(self.common.line_period, Some(Period::TimesTheLeast(f64::INFINITY)))
            || self.script.iter().any(|call| call.exposure == Some(Exposure::Longest))
    }

    pub(crate) fn dark_rig(&self) -> Rig<C> {
        let rig = Rig::new(&self.chip, self.board, self.common);
        let jumps = self.script.iter().filter(|call| call.jump.is_some()).count();
        rig.bench.advance(JUMP * jumps as u32);
        rig
    }

    /// Runs the script, with `take` for each line.
    pub(crate) fn run<T>(
        &self,
        rig: &mut Rig<C>,
        take: impl Fn(&mut Rig<C>, Request) -> T,
    ) -> impl Iterator<Item = T> {
        let least = rig.sensor.schedule();
        self.script.iter().map(move |call| {
            rig.bench.advance(call.rest);
            match call.exposure {
                Some(Exposure::LeastAnd(lines)) => {
                    rig.set_exposure_up_to(
                        least.min_exposure() + least.line_period().mul_f64(lines),
                    );
                }
                Some(Exposure::Longest) => rig.set_exposure_up_to(Duration::MAX),
                None => {}
            }
            if let Some(after) = call.jump {
                rig.jump(after.into());
            }
            take(rig, call.request)
        })
    }

    /// A rig whose light just fails to saturate the longest of `rehearsal`'s lines.
    pub(crate) fn lit_for(&self, rehearsal: impl Iterator<Item = Line>) -> Rig<C> {
        let longest = rehearsal.map(|line| line.true_exposure).max().unwrap();
        let rig = self.dark_rig();
        rig.bench.set_scene(random_scene(self.scene, longest));
        rig
    }

    pub(crate) fn lit_rig(&self) -> Rig<C> {
        self.lit_for(self.run(&mut self.dark_rig(), Rig::take))
    }
}
