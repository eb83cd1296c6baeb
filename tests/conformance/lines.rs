//! Lines from any legal config on any board.

use std::time::Duration;

use linescan_core::Flags;
use linescan_core::Request::{Capture, NextLine};
use proptest::prelude::*;

use crate::board::{Board, ENGINES, Engine};
use crate::case::Case;
use crate::chips::{Chip, Common};
use crate::draw::for_any;
use crate::rig::Rig;
use crate::timer::Timer;
use crate::verdict::{assert_within_a_percent, is_about_exposure};

pub(crate) fn legal_configs_give_right_lines<C: Chip>() {
    for engine in ENGINES {
        for_any(48, Case::<C>::any(engine), |case| {
            for (sequence, line) in (0..).zip(case.run(&mut case.lit_rig(), Rig::take_right)) {
                assert_eq!(line.info.sequence(), sequence);
            }
        });
    }
}

/// These are too slow to be drawn often.
pub(crate) fn the_most_flushes_give_right_lines<C: Chip>() {
    for engine in ENGINES {
        let common = Common { flushes: Some(u8::MAX), ..Common::default() };
        let mut rig = Rig::<C>::typical(engine, common, Duration::from_millis(5));
        assert_eq!(rig.take_right(Capture).info.flags(), Flags::empty());
    }
}

/// A board can meet a request that is longer than its own shortest line and well above its grain.
pub(crate) fn the_request_is_met_where_the_board_can<C: Chip>() {
    for engine in ENGINES {
        for_any(12, (Case::<C>::any_steady(engine), 1.0..1.5), |(mut case, margin)| {
            case.board.timer.get_or_insert(Timer::Exact);
            case.common.line_period = None;
            let mut rig = case.dark_rig();
            let request = case.script[0].request;
            let [_, line] = [(); 2].map(|()| rig.take(request));
            let (floor, reads) = match request {
                Capture => (line.true_exposure, 1),
                _ => (line.took, case.chip.reads()),
            };
            let board = case.board;
            let grain = board.grain() + 3 * board.resolution() + case.chip.exposure_step() / 2;
            // A slow board stretches the closing clocks, which the driver cannot foresee.
            let grain = grain + board.cycle_cost() / 4 * case.chip.closing_clocks();
            let wanted = floor.max(grain * 100).mul_f64(margin) * reads;

            let mut rig = case.dark_rig();
            let wanted = wanted.max(rig.sensor.schedule().min_exposure());
            // The datasheet's maximum may lie under what so slow a board needs.
            if wanted <= case.chip.affordable() * 5 && rig.sensor.set_exposure(wanted).is_ok() {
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

/// With a clock, however coarse, the least clock rate and the longest exposure leave a margin.
pub(crate) fn maximums_hold_on_a_quick_board<C: Chip>() {
    for engine in ENGINES {
        for_any(24, Case::<C>::any_steady(engine), |mut case| {
            case.board =
                case.board.quicker_than((case.chip.slack() / 40).min(Duration::from_micros(1)));
            case.board.timer.get_or_insert(Timer::Exact);
            let mut rig = case.dark_rig();
            // A board is not quick enough if a readout alone takes as long as an exposure may.
            let [_, line] = [(); 2].map(|()| rig.take(NextLine));
            let exposure_fits = line.true_exposure < line.schedule.max_exposure().mul_f64(0.99);
            for line in case.run(&mut case.dark_rig(), Rig::take) {
                let mut broken = line.broken_maximums.iter();
                assert_eq!(broken.find(|it| exposure_fits || !is_about_exposure(it)), None);
            }
        });
    }
}

pub(crate) fn the_schedule_holds_on_an_ideal_board<C: Chip>() {
    for engine in ENGINES {
        let longer = prop_oneof![Just(0.0), 0.0..2.0];
        for_any(16, (C::any(), Common::any(), longer), |(chip, common, longer)| {
            let mut rig = Rig::new(&chip, Board::ideal(engine), common);
            rig.lengthen(longer);
            let schedule = rig.sensor.schedule();
            let [_, first, second] = [(); 3].map(|()| rig.take(NextLine));
            let ends = [&first, &second].map(|line| line.info.timestamp() + line.info.exposure());
            assert_eq!(second.broken_maximums, []);
            assert_eq!(second.info.flags() - Flags::EXPOSURE_UNKNOWN, Flags::empty());
            // A clock's period is rounded up to whole nanoseconds, which shows only near 100 MHz.
            let rounding = Duration::from_nanos(2 * rig.sensor.pixels() as u64);
            if second.info.read() > 0 || chip.reads() == 1 {
                let (period, due) = (ends[1] - ends[0], schedule.line_period());
                // Near its least rate, a clock is played up to a tenth faster.
                let hurried = chip.clock_period() > C::LONGEST_PERIOD / 10 * 9;
                let least = due.mul_f64(if hurried { 0.89 } else { 0.99 });
                let most = due.mul_f64(1.01) + rounding;
                assert!((least..=most).contains(&period), "{period:?}, not {due:?}");
            }
        });
    }
}

/// The engines wait in different ways, so only an exact delay and clock can give the same times,
/// and only in waits that are too short for the superloop to slow down.
pub(crate) fn engines_agree<C: Chip>() {
    let brisk = Case::<C>::any_steady(Engine::Polled).prop_filter("it waits long", |case| {
        let few_flushes = case.common.flushes.is_none_or(|flushes| flushes < 4);
        !case.waits_long() && few_flushes && case.chip.clock_period() < Duration::from_micros(50)
    });
    for_any(12, brisk, |mut case| {
        let Board { pin, adc, declared, blocking_adc, .. } = case.board;
        let [blocking, others @ ..] = ENGINES.map(|engine| {
            case.board = Board { pin, adc, declared, blocking_adc, ..Board::ideal(engine) };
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
