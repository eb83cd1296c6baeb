//! The timers, delays and executors that boards really have.

use std::time::Duration;

use linescan_core::Flags;
use linescan_core::Request::{self, Capture, NextLine};
use linescan_sim::Fault;

use crate::board::{Board, ENGINES, Engine};
use crate::chips::{Chip, Common, Period};
use crate::engines::AWAITS_LEFT;
use crate::rig::Rig;
use crate::timer::Timer;
use crate::verdict::{Line, assert_within_a_percent};

const EXPOSURE: Duration = Duration::from_millis(5);
const PERIOD: Duration = Duration::from_millis(20);

fn rig<C: Chip>(board: Board, line_period: Option<Duration>) -> Rig<C> {
    let common = Common { line_period: line_period.map(Period::Of), ..Common::default() };
    Rig::new(&C::typical(), board, common).exposing(EXPOSURE)
}

#[track_caller]
fn assert_good(line: &Line) {
    assert_eq!((line.info.flags(), &line.broken_maximums[..]), (Flags::empty(), &[][..]));
    assert_within_a_percent(line.true_exposure, EXPOSURE);
}

/// Has a 32-bit count of microseconds fall to zero at each of 40 moments in the second line.
fn wrap_in_a_line<C: Chip>(request: Request, line_period: Option<Duration>) {
    const MOMENTS: u32 = 40;
    for engine in ENGINES {
        let board = |wraps_in| Board::ideal(engine).with_timer(Timer::Forgetful { wraps_in });
        let mut usual = rig::<C>(board(Duration::from_secs(1)), line_period);
        let [start, second] = [(); 2].map(|()| usual.take(request).took);
        for moment in 1..=MOMENTS {
            let wraps_in = start + second * moment / (MOMENTS + 1);
            let mut rig = rig::<C>(board(wraps_in), line_period);
            let [first, struck, next] = [(); 3].map(|()| rig.take_right(request));
            assert!(struck.info.flags().contains(Flags::TIME_LOST | Flags::LOWER_BOUND));
            assert!(struck.took <= second + second / 100, "{:?} for {second:?}", struck.took);
            // A stream may have to begin afresh.
            assert!(next.took <= first.took.max(second) * 2, "{:?}", next.took);
            assert_good(&next);
        }
    }
}

pub(crate) fn a_timer_that_wraps_unseen_holds_no_capture_up<C: Chip>() {
    wrap_in_a_line::<C>(Capture, None);
}

pub(crate) fn a_timer_that_wraps_unseen_holds_no_stream_up<C: Chip>() {
    wrap_in_a_line::<C>(NextLine, Some(PERIOD));
    wrap_in_a_line::<C>(NextLine, None);
}

pub(crate) fn a_jump_between_captures_is_harmless<C: Chip>() {
    for engine in ENGINES {
        let mut rig = rig::<C>(Board::ideal(engine), None);
        rig.bench.advance(Duration::from_secs(5_000));
        let [_, before] = [(); 2].map(|()| rig.take_right(Capture));
        rig.bench.inject(0, Fault::ClockBack(Duration::from_secs(4_295)));
        // A fault strikes at an operation, and this one the driver does not see.
        linescan_core::adc::Adc::sample(&mut rig.bench.adc().channel(0)).unwrap();
        let after = rig.take_right(Capture);
        assert_good(&after);
        assert_within_a_percent(after.took, before.took);
    }
}

pub(crate) fn a_counter_hides_its_wraps<C: Chip>() {
    let systick = Timer::Counter { bits: 24, hz: 125_000_000, down: true, wraps_in: EXPOSURE };
    // The last wraps twenty times in each exposure.
    for timer in [Timer::counter(32, 1_000_000), systick, Timer::counter(8, 1_000_000)] {
        for engine in ENGINES {
            for (request, period) in [(Capture, None), (NextLine, None), (NextLine, Some(PERIOD))] {
                let mut rig = rig::<C>(Board::ideal(engine).with_timer(timer), period);
                let lines = [(); 3].map(|()| rig.take_right(request));
                lines.iter().for_each(assert_good);
                assert_within_a_percent(lines[2].took, period.unwrap_or(lines[1].took));
            }
        }
    }
}

/// A 64-bit counter may be preset so that it soon wraps, to bring such faults to light.
pub(crate) fn a_wide_counter_may_wrap_too<C: Chip>() {
    for (bits, hz) in [(64, 1_000_000), (63, 125_000_000)] {
        let mut rig =
            rig::<C>(Board::ideal(Engine::Blocking).with_timer(Timer::counter(bits, hz)), None);
        [Capture, NextLine].iter().for_each(|&request| assert_good(&rig.take_right(request)));
    }
}

pub(crate) fn a_millisecond_tick_flags_no_good_line<C: Chip>() {
    for engine in ENGINES {
        let board = Board { pin: 8, ..Board::ideal(engine) }.with_timer(Timer::counter(32, 1_000));
        let mut rig = rig::<C>(board, None);
        // Each capture begins at another phase of the tick.
        for _ in 0..10 {
            rig.bench.advance(Duration::from_micros(1_130));
            for request in [Capture, NextLine, NextLine] {
                let line = rig.take_right(request);
                assert_eq!((line.info.flags(), line.broken_maximums), (Flags::empty(), vec![]));
                assert!(line.true_exposure.abs_diff(EXPOSURE) <= 2 * board.resolution());
            }
        }
    }
}

/// A wait that begins just before a tick is the shortest, so the costs are just under one.
pub(crate) fn an_early_delay_cuts_no_minimum<C: Chip>() {
    for (hz, tick) in [(1_000_000, 1_000), (32_768, 30_517), (16_000_000, 62)] {
        for engine in ENGINES {
            for delay_overhead in [0, tick - 1] {
                let early_delay_hz = Some(hz);
                let board =
                    Board { early_delay_hz, delay_overhead, adc: tick - 1, ..Board::ideal(engine) };
                let mut rig = Rig::new(&C::typical(), board, Common::default());
                for request in [Capture, NextLine, NextLine] {
                    rig.bench.advance(Duration::from_nanos(u64::from(tick) - 1));
                    rig.take(request);
                }
            }
        }
    }
}

/// With a converter that never does, and exposures too short to be worth a sleep.
pub(crate) fn every_async_call_gives_way<C: Chip>() {
    for timer in [None, Some(Timer::Exact)] {
        for exposure in [Duration::ZERO, Duration::from_micros(3_900)] {
            let board =
                Board { adc: 3_000, blocking_adc: true, timer, ..Board::ideal(Engine::Async) };
            let mut rig = Rig::new(&C::typical(), board, Common::default());
            rig.set_exposure_up_to(exposure);
            for request in [NextLine, NextLine, NextLine, Capture, Capture] {
                let before = AWAITS_LEFT.get();
                rig.take(request);
                assert!(AWAITS_LEFT.get() < before, "{request:?} at {exposure:?}");
            }
        }
    }
}
