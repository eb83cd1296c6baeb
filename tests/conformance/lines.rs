//! Lines from any legal config on any board.

use std::time::Duration;

use linescan_core::Flags;
use linescan_core::Request::{self, Capture, NextLine};
use proptest::prelude::*;

use crate::board::Board;
use crate::chips::{Chip, Common};
use crate::engines::{ENGINES, Engine};
use crate::for_any;
use crate::rig::{Line, Rig, assert_within_a_percent, random_scene};

/// A config on a board, and what an application does with it.
#[derive(Clone, Debug)]
pub(crate) struct Case<C> {
    pub(crate) chip: C,
    pub(crate) board: Board,
    common: Common,
    /// Each line, and the exposure that is set before it, as for [`Rig::lengthen`].
    pub(crate) script: Vec<(Request, Option<f64>)>,
    scene: u64,
}

impl<C: Chip> Case<C> {
    pub(crate) fn any(engine: Engine) -> impl Strategy<Value = Self> {
        let request = prop_oneof![1 => Just(Capture), 2 => Just(NextLine)];
        let longer = prop_oneof![1 => Just(0.0), 1 => 0.0..0.01, 4 => 0.0..2.0];
        let line = (request, proptest::option::weighted(0.6, longer));
        let script = proptest::collection::vec(line, 2..5);
        (C::any(), Board::any(engine), 1..3_u8, any::<bool>(), script, any::<u64>()).prop_map(
            |(chip, board, flushes, inverted, script, scene)| {
                let common = Common { flushes, inverted, line_period: None };
                Self { chip, board, common, script, scene }
            },
        )
    }

    pub(crate) fn dark_rig(&self) -> Rig<C> {
        Rig::new(&self.chip, self.board, self.common)
    }

    /// Runs the script, with `take` for each line.
    pub(crate) fn run<T>(
        &self,
        rig: &mut Rig<C>,
        take: impl Fn(&mut Rig<C>, Request) -> T,
    ) -> impl Iterator<Item = T> {
        let least = rig.sensor.schedule();
        self.script.iter().map(move |&(request, longer)| {
            if let Some(lines) = longer {
                let wanted = least.min_exposure() + least.line_period().mul_f64(lines);
                rig.sensor.set_exposure(wanted.min(least.max_exposure())).unwrap();
            }
            take(rig, request)
        })
    }

    /// A rig whose light just fails to saturate the longest of `rehearsal`'s lines.
    pub(crate) fn lit_for(&self, rehearsal: impl Iterator<Item = Line>) -> Rig<C> {
        let longest = rehearsal.map(|line| line.true_exposure).max().unwrap();
        let rig = self.dark_rig();
        rig.bench.set_scene(random_scene(self.scene, longest));
        rig
    }

    fn lit_rig(&self) -> Rig<C> {
        self.lit_for(self.run(&mut self.dark_rig(), Rig::take))
    }
}

pub(crate) fn legal_configs_give_right_lines<C: Chip>() {
    for engine in ENGINES {
        for_any(32, Case::<C>::any(engine), |case| {
            for (sequence, line) in (0..).zip(case.run(&mut case.lit_rig(), Rig::take_right)) {
                assert_eq!(line.info.sequence(), sequence);
            }
        });
    }
}

/// A board can meet a request that is longer than its own shortest line and well above its grain.
pub(crate) fn the_request_is_met_where_the_board_can<C: Chip>() {
    for engine in ENGINES {
        for_any(12, (Case::<C>::any(engine), 1.0..1.5), |(mut case, margin)| {
            case.board.clock = true;
            let mut rig = case.dark_rig();
            let (request, _) = case.script[0];
            rig.take(request);
            let start = rig.bench.now();
            let shortest = rig.take(request).true_exposure;
            let line = (rig.bench.now() - start).as_duration();
            let (floor, reads) =
                if request == Capture { (shortest, 1) } else { (line, case.chip.reads()) };
            let grain = case.board.grain() + case.chip.exposure_step() / 2;
            let wanted = floor.max(grain * 100).mul_f64(margin) * reads;

            let mut rig = case.dark_rig();
            let wanted = wanted.max(rig.sensor.schedule().min_exposure());
            // The datasheet's maximum may lie under what so slow a board needs.
            if rig.sensor.set_exposure(wanted).is_ok() {
                let set = rig.sensor.schedule().exposure();
                for read in (0..reads).cycle().take(3) {
                    let line = rig.take(request);
                    assert_eq!(line.info.read(), read);
                    assert_within_a_percent(line.true_exposure, set * (read + 1) / reads);
                }
            }
        });
    }
}

pub(crate) fn the_schedule_holds_on_an_ideal_board<C: Chip>() {
    for engine in ENGINES {
        for_any(8, (C::any(), 0.01..2.0), |(chip, longer)| {
            let mut rig = Rig::new(&chip, Board::ideal(engine), Common::default());
            rig.lengthen(longer);
            let schedule = rig.sensor.schedule();
            let [_, first, second] = [(); 3].map(|()| rig.take(NextLine));
            let ends = [&first, &second].map(|line| line.info.timestamp() + line.info.exposure());
            assert_eq!(second.broken_maximums, []);
            let unusual = second.info.flags() - Flags::EXPOSURE_UNKNOWN;
            // A clock's period is rounded up to whole nanoseconds, which shows only near 100 MHz.
            let rounding = Duration::from_nanos(2 * rig.sensor.pixels() as u64);
            assert!(unusual.is_empty() || unusual == Flags::OVERRUN, "{unusual}");
            if second.info.read() > 0 || chip.reads() == 1 {
                let (period, due) = (ends[1] - ends[0], schedule.line_period());
                assert!(period.abs_diff(due) <= due / 100 + rounding, "{period:?}, not {due:?}");
            }
        });
    }
}

/// The engines wait in different ways, so only a delay that is exact can give the same times.
pub(crate) fn engines_agree<C: Chip>() {
    for_any(12, Case::<C>::any(Engine::Polled), |mut case| {
        (case.board.delay_overhead, case.board.delay_step) = (0, 0);
        let [blocking, others @ ..] = ENGINES.map(|engine| {
            case.board.engine = engine;
            let mut rig = case.lit_rig();
            rig.bench.log_edges();
            let lines = case.run(&mut rig, Rig::take).map(|line| (line.info, line.pixels));
            (lines.collect::<Vec<_>>(), rig.bench.take_edges())
        });
        assert!(blocking.1.len() > 256);
        assert!(others.iter().all(|other| *other == blocking));
    });
}

/// Writes that take nearly a minimum time leave the least room for a mistake in counting them.
pub(crate) fn no_declared_latency_cuts_a_minimum<C: Chip>() {
    for pin in 1..=70 {
        let board = Board { pin, declared: true, ..Board::ideal(Engine::Blocking) };
        Rig::new(&C::typical(), board, Common::default()).take_right(Capture);
    }
}
