//! Settings at the edge of one chip's datasheet, on every engine.

use std::time::Duration;

use linescan_core::Flags;
use linescan_core::Request::{self, Capture, NextLine};

use crate::board::{Board, ENGINES};
use crate::chips::{Chip, Common};
use crate::rig::Rig;
use crate::timer::Timer;
use crate::verdict::Line;

const REQUESTS: [Request; 5] = [Capture, Capture, NextLine, NextLine, NextLine];

/// Takes a line that breaks no rule, and has no flag.
#[track_caller]
fn take_clean<C: Chip>(rig: &mut Rig<C>, request: Request) -> Line {
    let line = rig.take_right(request);
    assert_eq!((line.info.flags(), &line.broken_maximums[..]), (Flags::empty(), &[][..]));
    line
}

fn assert_clean<C: Chip>(chip: &C, board: Board, exposure: Duration) -> [Line; 5] {
    let mut rig = Rig::new(chip, board, Common::default()).exposing(exposure);
    REQUESTS.map(|request| take_clean(&mut rig, request))
}

mod tsl1410r {
    use linescan_core::pipeline::{AutoExposure, Verdict};
    use linescan_sim::Model;

    use super::*;
    use crate::chips::Period;
    use crate::chips::tsl1410r::Setup;

    const LONGEST: Duration = Duration::from_millis(100);

    /// Each with a delay in steps of 1 µs.
    fn boards(timer: Timer) -> [Board; 3] {
        ENGINES.map(|it| Board { pin: 8, delay_step: 1_000, ..Board::ideal(it).with_timer(timer) })
    }

    #[test]
    fn the_longest_exposure_holds_with_a_delay_in_microseconds() {
        for board in boards(Timer::Exact) {
            for line in assert_clean(&Setup::typical(), board, LONGEST) {
                assert!((LONGEST.mul_f64(0.995)..=LONGEST).contains(&line.true_exposure));
            }
        }
    }

    #[test]
    fn the_longest_exposure_holds_with_a_millisecond_tick() {
        for board in boards(Timer::counter(32, 1_000)) {
            let mut rig = Rig::new(&Setup::typical(), board, Common::default()).exposing(LONGEST);
            for _ in 0..10 {
                rig.bench.advance(Duration::from_micros(1_130));
                for line in REQUESTS.map(|request| take_clean(&mut rig, request)) {
                    assert!((LONGEST.mul_f64(0.97)..=LONGEST).contains(&line.true_exposure));
                }
            }
        }
    }

    #[test]
    fn auto_exposure_in_the_dark_stays_within_the_longest() {
        for board in [Timer::Exact, Timer::counter(32, 1_000)].into_iter().flat_map(boards) {
            for request in [Capture, NextLine] {
                let mut rig = Rig::new(&Setup::typical(), board, Common::default());
                let mut auto =
                    AutoExposure::new(rig.sensor.schedule(), 1_300..62_000, 40_000).unwrap();
                let [.., (verdict, exposure)] = [(); 16].map(|()| {
                    rig.sensor.set_exposure(auto.exposure()).unwrap();
                    let line = rig.take_right(request);
                    assert_eq!(line.broken_maximums, []);
                    (auto.update(&line.pixels, &line.info), line.true_exposure)
                });
                assert_eq!(verdict, Verdict::TooDark, "{board:?}");
                assert!(exposure > LONGEST.mul_f64(0.97));
            }
        }
    }

    #[test]
    fn the_least_clock_holds_with_a_slow_converter() {
        let chip = Setup { part: 0, hold: false, so: false, clock: 5_000, ..Setup::typical() };
        for board in boards(Timer::Exact) {
            assert_clean(&chip, Board { adc: 10_000, ..board }, LONGEST / 2);
        }
    }

    #[test]
    fn the_default_is_two_flushes_if_the_line_period_has_room() {
        let scans = |engine, line_period| {
            let common = Common { flushes: None, line_period, ..Common::default() };
            let mut rig = Rig::new(&Setup::typical(), Board::ideal(engine), common);
            rig.take(Capture);
            rig.attempt(Capture, &mut [0; 1280]).unwrap();
            rig.bench.take_scans().len()
        };
        for engine in ENGINES {
            // A scan takes 180 µs.
            let periods = [None, Some(600), Some(400)];
            let periods = periods.map(|us| us.map(|us| Period::Of(Duration::from_micros(us))));
            assert_eq!(periods.map(|period| scans(engine, period)), [3, 3, 2]);
        }
    }

    #[test]
    fn the_pitch_is_even_across_the_dies() {
        let bench = Setup::typical().bench();
        for at in bench.model().array().positions() {
            assert_eq!(at.micrometres, 63.5 * at.pixel as f64);
            assert_eq!(f64::from(::tsl1410r::position_um(at.pixel)), at.micrometres);
        }
    }
}

mod cmos1421 {
    use super::*;
    use crate::board::Engine;
    use crate::chips::HOUR;
    use crate::chips::cmos1421::{Mode, Setup};
    use crate::verdict::assert_within_a_percent;

    #[test]
    fn an_ideal_board_does_not_overrun_at_80_mhz() {
        let chip = Setup { mode: Mode::Brai, dual: true, clock: 80_000_000, ..Setup::typical() };
        for engine in ENGINES {
            assert_clean(&chip, Board::ideal(engine), Duration::from_micros(5));
        }
    }

    #[test]
    fn a_late_second_read_of_many_is_an_overrun() {
        let chip =
            Setup { mode: Mode::Mrdi(32), dual: true, clock: 80_000_000, ..Setup::typical() };
        for (pin, flags) in [(0, Flags::empty()), (3, Flags::OVERRUN)] {
            let board = Board { pin, ..Board::ideal(Engine::Blocking) };
            let mut rig = Rig::new(&chip, board, Common::default());
            for _ in 0..33 {
                let line = rig.take_right(NextLine);
                assert!(line.info.read() == 0 || line.info.flags() == flags, "{:?}", line.info);
            }
        }
    }

    #[test]
    fn the_least_clock_holds_in_every_mode() {
        for mode in [Mode::Rai, Mode::Brai, Mode::Roi, Mode::Mrdi(1)] {
            for engine in ENGINES {
                let chip = Setup { mode, clock: 100_000, ..Setup::typical() };
                let board = Board { pin: 16, adc: 300, ..Board::ideal(engine) };
                assert_clean(&chip, board, Duration::from_millis(30));
            }
        }
    }

    /// T5.
    #[test]
    fn tms_falls_after_the_first_clock_that_follows_a_reset() {
        for engine in ENGINES {
            let mut rig = Rig::new(&Setup::typical(), Board::ideal(engine), Common::default());
            rig.bench.log_edges();
            rig.take(Capture);
            let edges = Vec::from_iter(rig.bench.take_edges().iter().map(|it| (it.pin, it.high)));
            let next =
                |from: usize, edge| from + edges[from..].iter().position(|it| *it == edge).unwrap();
            let (rose, released) = (next(0, ("TMS", true)), next(0, ("TRSTN", true)));
            assert!(rose < released && next(released, ("TCK", true)) < next(rose, ("TMS", false)));
        }
    }

    #[test]
    #[ignore = "simulates 400 million clocks"]
    fn an_exposure_of_an_hour() {
        let chip = Setup { clock: 100_000, ..Setup::typical() };
        let mut rig =
            Rig::new(&chip, Board::ideal(Engine::Blocking), Common::default()).exposing(HOUR);
        assert_within_a_percent(take_clean(&mut rig, Capture).true_exposure, HOUR);
    }
}

mod ccd143a {
    use super::*;
    use crate::chips::ccd143a::Setup;

    /// These wrap in 4 s and in 2 ms.
    #[test]
    fn the_fastest_and_the_narrowest_counter_time_a_long_exposure() {
        for timer in [Timer::counter(34, u32::MAX), Timer::counter(1, 1_000)] {
            for engine in ENGINES {
                let board = Board { delay_overhead: 30_000, ..Board::ideal(engine) };
                let mut chip = Setup::typical();
                chip.clock = 1_000;
                let mut rig = Rig::new(&chip, board.with_timer(timer), Common::default());
                rig = rig.exposing(Duration::from_secs(10));
                take_clean(&mut rig, Capture);
            }
        }
    }

    /// A cycle counter wraps every 34 s, and a line at 10 Hz takes 104 s.
    #[test]
    fn a_counter_may_wrap_within_a_slow_readout() {
        let mut chip = Setup::typical();
        chip.clock = 10;
        for engine in ENGINES {
            let board = Board::ideal(engine).with_timer(Timer::counter(32, 125_000_000));
            assert_clean(&chip, board, Duration::from_secs(105));
        }
    }
}

mod s1012x {
    use hamamatsu_s1012x::Part;

    use super::*;
    use crate::chips::s1012x::{EOS_WIDTHS, Setup};

    const EXPOSURE: Duration = Duration::from_millis(20);

    fn of(part: Part) -> Setup {
        Setup { part: Part::ALL.iter().position(|it| *it == part).unwrap(), ..Setup::typical() }
    }

    #[test]
    fn st_is_held_without_switch_widths() {
        let chip = Setup { reset_width: 0, clamp_width: 0, settling: 920, ..of(Part::S10122_128) };
        for engine in ENGINES {
            assert_clean(&chip.clone().fastest(), Board::ideal(engine), EXPOSURE);
        }
    }

    /// The parts with the least and the most charge to put back.
    #[test]
    fn int_is_low_for_long_enough_at_any_settling_time() {
        for part in [Part::S10123_256, Part::S15908_512] {
            for (settling, engine) in (0..=3_000).step_by(115).zip(ENGINES.into_iter().cycle()) {
                for width in [0, 200] {
                    let chip =
                        Setup { reset_width: width, clamp_width: width, settling, ..of(part) };
                    assert_clean(&chip.fastest(), Board::ideal(engine), EXPOSURE);
                }
            }
        }
    }

    #[test]
    fn eos_may_come_in_either_half_of_its_clock() {
        for engine in ENGINES {
            for eos_width in EOS_WIDTHS {
                for eos_active_high in [false, true] {
                    let chip = Setup { eos_width, eos_active_high, ..Setup::typical() };
                    assert_clean(&chip, Board::ideal(engine), EXPOSURE);
                }
            }
        }
    }
}
