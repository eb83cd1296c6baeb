//! Deadlines, marks and watches.

use linescan_core::engine::{Log, Pass};
use linescan_core::waveform::Op::{self, *};
use linescan_core::waveform::{CLOCK, Deadline, Marks, READ, Section, Step, Target, Watch};
use linescan_core::{Flags, Latency, Nanos, Request};

use crate::board::{A, Board, Script};

const TIMES: &[Nanos] = &[Nanos::ns(40), Nanos::ns(60)];
const SKIP: &[Op] = &[High(CLOCK), Wait(0), Low(CLOCK), Wait(1)];
const OPEN: Step<'static> = Step::new(&[High(A), Wait(0), Add(0)], TIMES).marking(Marks::Open);
const CLOSE: Step<'static> = Step::new(&[Low(A)], TIMES).marking(Marks::Close);

fn exposing(ns: u64) -> Script {
    let owed = Step::new(&[Wait(1)], TIMES);
    Script {
        exposure_ns: ns,
        ..Script::capture([OPEN, owed, Step::pause(Deadline::Exposure(ns)), CLOSE])
    }
}

fn slow_adc(conversions_ns: &[u64]) -> Board {
    let board = Board::default();
    board.0.borrow_mut().conversions_ns = conversions_ns.to_vec();
    board
}

#[test]
fn with_a_clock_a_pause_is_a_deadline_and_without_one_a_lower_bound() {
    for (adc_ns, diary, exposure_ns, flags) in [
        (300, "A 40 s0 60 600 a", 1_000, Flags::empty()),
        (2_000, "A 40 s0 60 a", 2_100, Flags::OVERRUN),
    ] {
        let board = slow_adc(&[adc_ns, adc_ns]);
        board.advance(77);
        let info =
            board.sensor(exposing(1_000)).with_clock(board.clone()).capture(&mut [0; 4]).unwrap();
        assert_eq!(
            (&*board.diary(), info.exposure_ns(), info.flags()),
            (diary, exposure_ns, flags)
        );
        assert_eq!(info.timestamp().as_nanos(), 77);

        let info = board.sensor(exposing(1_000)).capture(&mut [0; 4]).unwrap();
        assert_eq!(
            (&*board.diary(), info.exposure_ns(), info.flags()),
            ("A 40 s0 60 900 a", 1_000, Flags::LOWER_BOUND)
        );
    }
}

#[test]
fn a_clock_that_is_added_late_inherits_no_deadline() {
    let steps = [Step::pause(Deadline::Exposure(0)), OPEN];
    let board = Board::default();
    let mut sensor = board.sensor(Script::capture(steps));
    assert!((0..3).all(|_| sensor.capture(&mut [0; 4]).is_ok()));
    board.diary();
    sensor.with_clock(|| 0).capture(&mut [0; 4]).unwrap();
    assert_eq!(board.diary(), "A 40 s0");
}

#[test]
fn a_long_exposure_is_several_delays() {
    let board = Board::default();
    let info = board.sensor(exposing(5_000_000_000)).capture(&mut [0; 4]).unwrap();
    assert_eq!(
        (&*board.diary(), info.exposure_ns()),
        ("A 40 s0 60 4294967295 705032605 a", 5_000_000_000)
    );
}

#[test]
fn a_clock_can_run_until_a_deadline() {
    for (deadline_ns, cycles) in [(40, 0), (240, 2), (241, 3)] {
        let running = Step::new(SKIP, TIMES).until(Deadline::Exposure(deadline_ns));
        let board = Board::default();
        let info =
            board.sensor(Script::capture([OPEN, running, CLOSE])).capture(&mut [0; 4]).unwrap();
        assert_eq!(board.diary(), format!("A 40 s0 {}a", "C 40 c 60 ".repeat(cycles)));
        assert_eq!(info.exposure_ns(), 40 + 100 * cycles as u64);
    }
}

#[test]
fn a_clock_that_stands_still_holds_up_no_deadline() {
    let running = Step::new(SKIP, TIMES).until(Deadline::Exposure(240));
    for step in [running, running.watching(Watch::Period(Nanos::us(1)))] {
        let board = Board::default();
        let mut sensor = board.sensor(Script::capture([OPEN, step, CLOSE])).with_clock(|| 7);
        assert_eq!(sensor.capture(&mut [0; 4]).unwrap().exposure_ns(), 240);
        assert_eq!(board.diary(), "A 40 s0 C 40 c 60 C 40 c 60 a");
    }
    let mut sensor = Board::default().sensor(exposing(1_000)).with_clock(|| 7);
    assert_eq!(sensor.capture(&mut [0; 4]).unwrap().exposure_ns(), 1_000);
}

#[test]
fn a_declared_conversion_that_the_clock_has_seen_is_not_counted_again() {
    let convert = Step::new(&[Pace(0)], &[]);
    let script = Script::capture([convert, Step::pause(Deadline::Exposure(0)), OPEN, CLOSE]);
    let board = slow_adc(&[500, 500]);
    let latency = Latency::new(Nanos::ZERO, Nanos::ns(500));
    let mut sensor = board.sensor(script).with_clock(board.clone()).with_latency(latency);
    let info = sensor.capture(&mut [0; 4]).unwrap();
    assert_eq!((info.timestamp().as_nanos(), info.exposure_ns()), (500, 540));
}

#[test]
fn polling_gives_way_until_100_us_are_left() {
    let board = Board::default();
    let mut sensor = board.sensor(exposing(300_000)).with_clock(board.clone());
    sensor.start(Request::Capture).unwrap();
    for (waited_ns, diary) in [(0, "A 40 s0 60"), (199_900, "")] {
        board.advance(waited_ns);
        assert_eq!(
            (sensor.poll(&mut [0; 4]), &*board.diary()),
            (Err(nb::Error::WouldBlock), diary)
        );
    }
    board.advance(1);
    assert_eq!(sensor.poll(&mut [0; 4]).unwrap().exposure_ns(), 300_000);
    assert_eq!(board.diary(), "99999 a");
}

#[cfg(feature = "async")]
#[test]
fn only_a_pause_of_100_us_is_awaited() {
    for (exposure_ns, pause) in [(100_099, "99999"), (100_100, "~100000")] {
        let board = Board::default();
        let info =
            pollster::block_on(board.sensor(exposing(exposure_ns)).capture_async(&mut [0; 4]));
        assert_eq!(
            (board.diary(), info.unwrap().exposure_ns()),
            (format!("A 40 s0 60 {pause} a"), exposure_ns)
        );
    }
    let (blocking, awaited) = (Board::default(), Board::default());
    let mut delays =
        linescan_core::gpio::Delays { blocking: blocking.clone(), awaited: awaited.clone() };
    embedded_hal::delay::DelayNs::delay_ns(&mut delays, 1);
    pollster::block_on(embedded_hal_async::delay::DelayNs::delay_ns(&mut delays, 2));
    assert_eq!([blocking.diary(), awaited.diary()], ["1", "~2"]);
}

#[test]
fn a_line_period_keeps_its_beat_and_starts_a_new_one_when_late() {
    let board = Board::default();
    let script = Script { line_period_ns: Some(5_000), ..exposing(1_000) };
    let mut sensor = board.sensor(script).with_clock(board.clone());
    let starts = [7, 500, 3_000, 9_000, 0].map(|busy_ns| {
        board.advance(busy_ns);
        sensor.next_line(&mut [0; 4]).unwrap().timestamp().as_nanos()
    });
    assert_eq!(starts, [7, 5_007, 10_007, 20_007, 25_007]);
    sensor.stop();
    assert_eq!(sensor.next_line(&mut [0; 4]).unwrap().timestamp().as_nanos(), 26_007);
}

/// Whether steps are flagged when their conversions take these times.
fn is_flagged(steps: &[Step<'static>], conversions_ns: &[u64]) -> bool {
    let board = slow_adc(conversions_ns);
    let mut sensor = board.sensor(Script::capture(steps.to_vec())).with_clock(board.clone());
    sensor.capture(&mut [0; 4]).unwrap().flags().contains(Flags::SLOW_CLOCK)
}

#[test]
fn the_period_is_watched_from_rise_to_rise_across_watched_steps() {
    let times = const { &[Nanos::ns(40), Nanos::ns(40), Nanos::ns(60)] };
    let read = Step::new(&READ, times).storing(Target::Line(0));
    let watched = read.watching(Watch::Period(Nanos::ns(500)));
    assert!(!is_flagged(&[watched.repeat(4)], &[400, 400, 400, 9_000]));
    assert!(is_flagged(&[watched.repeat(4)], &[401]));
    assert!(is_flagged(&[watched.repeat(4)], &[0, 0, 401]));
    assert!(is_flagged(&[watched, watched], &[u64::from(u32::MAX)]));
    assert!(!is_flagged(&[watched, Step::new(&[], &[]), watched], &[9_000]));
    assert!(!is_flagged(&[read.repeat(4)], &[9_000]));
}

#[test]
fn the_duty_is_watched_over_every_two_halves() {
    let halves = &[High(CLOCK), Pace(0), Low(A), Low(CLOCK), Pace(0)];
    let watched = [Step::new(halves, &[]).repeat(2).watching(Watch::Duty(60))];
    assert!(!is_flagged(&watched, &[600, 400, 600, 9_000]));
    assert!(!is_flagged(&watched, &[500; 4]));
    for conversions_ns in [[601, 400, 400], [400, 601, 601], [400, 400, 601], [400, 400, 266]] {
        assert!(is_flagged(&watched, &conversions_ns), "{conversions_ns:?}");
    }
}

#[test]
fn the_period_and_the_duty_can_be_watched_together() {
    let halves = &[High(CLOCK), Pace(0), Low(CLOCK), Pace(0)];
    let watch = Watch::PeriodAndDuty(Nanos::ns(1_000), 60);
    let watched = [Step::new(halves, &[]).repeat(2).watching(watch)];
    assert!(!is_flagged(&watched, &[600, 400, 600, 9_000]));
    for conversions_ns in [[501, 500, 499], [499, 500, 501], [300, 300, 451]] {
        assert!(is_flagged(&watched, &conversions_ns), "{conversions_ns:?}");
    }
}

#[test]
fn a_slow_clock_also_flags_the_line_that_is_being_exposed() {
    let slow =
        Step::new(&[High(CLOCK), Pace(0)], &[]).repeat(2).watching(Watch::Period(Nanos::ns(9)));
    let board = slow_adc(&[0, 0, 10]);
    let script =
        Script::new([CLOSE.marking(Marks::Reopen), slow].map(|step| (Section::Next, step)));
    let mut sensor = board.sensor(script).with_clock(board.clone());
    let flagged =
        [(); 4].map(|()| sensor.next_line(&mut [0; 4]).unwrap().flags() == Flags::SLOW_CLOCK);
    assert_eq!(flagged, [false, true, true, false]);
}

#[test]
fn the_log_keeps_the_levels_of_one_pass() {
    let mut log = Log::default();
    for (level, expected) in [(true, true), (false, true), (true, true), (true, true)] {
        log.heard(level, expected);
    }
    assert_eq!((log.record().levels, log.record().unproven), (0b1011, true));
    log.begin(Pass::Next);
    assert_eq!(log.record(), Default::default());
}

#[test]
fn a_stream_carries_its_exposure_and_its_watch_from_line_to_line() {
    let tick = Step::new(&[High(CLOCK)], &[])
        .marking(Marks::Reopen)
        .watching(Watch::Period(Nanos::ns(500)));
    let board = Board::default();
    let mut sensor = board.sensor(Script::new([(Section::Next, tick)])).with_clock(board.clone());
    let mut next = |busy_ns, restart| {
        board.advance(busy_ns);
        if restart {
            sensor.stop();
        }
        let info = sensor.next_line(&mut [0; 4]).unwrap();
        (info.exposure_ns(), info.flags() == Flags::SLOW_CLOCK)
    };
    assert_eq!(
        [next(100, false), next(900, true), next(500, false), next(501, false)],
        [(100, false), (900, false), (500, false), (501, true)]
    );
}
