//! Waits, samples and bits.

use linescan_core::gpio::{Numbered, OptionalInput};
use linescan_core::rule::Rule;
use linescan_core::waveform::Op::{self, *};
use linescan_core::waveform::{self, Bits, CLOCK, Marks, Signals, Step, Target};
use linescan_core::{Error, Latency, Nanos, NoPin};

use crate::board::{A, B, Board, Script};

const TIMES: &[Nanos] = &[Nanos::ns(50), Nanos::ns(30), Nanos::ns(120)];
const SKIP: &[Op] = &waveform::SKIP;
const READ: &[Op] = &waveform::READ;

fn step(pattern: &'static [Op]) -> Step<'static> {
    Step::new(pattern, TIMES).storing(Target::Line(0))
}

/// The diary, the line, and the time that is known to pass from the first write to the end.
fn play(step: Step<'static>, signals: Signals, (pin, adc): (u32, u32)) -> (String, [u16; 4], u64) {
    let end = Step::new(&[Low(A)], &[]).marking(Marks::Close);
    let script = Script { signals, ..Script::capture([step.marking(Marks::Open), end]) };
    let (board, mut line) = (Board::default(), [0; 4]);
    let mut sensor =
        board.sensor(script).with_latency(Latency::new(Nanos::ns(pin), Nanos::ns(adc)));
    let exposure_ns = sensor.capture(&mut line).unwrap().exposure_ns();
    (board.diary(), line, exposure_ns)
}

fn plain(step: Step<'static>) -> (String, [u16; 4], u64) {
    play(step, Signals::new(2), (0, 0))
}

#[test]
fn waits_that_meet_are_one_delay_and_an_unwired_pin_is_passed_over() {
    let pattern = &[High(A), Wait(0), High(B), Wait(1), Wait(9), High(CLOCK), Wait(0), Settle(2)];
    assert_eq!(plain(step(pattern)), ("A 80 C 120 a".into(), [0; 4], 200));
}

#[test]
fn declared_latencies_stand_in_for_waits() {
    for (latency, cycle, exposure_ns) in [
        ((0, 0), "C 50 c 70 s0 30 ", 4 * 150),
        ((20, 0), "C 30 c 70 s0 10 ", 4 * 150),
        ((60, 25), "C c 60 s0 ", 4 * (120 + 25 + 60)),
        ((10, 15), "C 40 c 70 s0 5 ", 4 * 150),
        ((130, 0), "C c s0 ", 4 * 260),
    ] {
        let diary = cycle.repeat(4) + "a";
        assert_eq!(
            play(step(READ).repeat(4), Signals::new(1), latency),
            (diary, [10, 20, 30, 40], exposure_ns)
        );
    }
    assert_eq!(
        play(step(SKIP).repeat(3), Signals::new(1), (40, 0)),
        ("C 10 c ".repeat(3) + "a", [0; 4], 270)
    );
}

#[test]
fn cycles_repeat_and_alternate() {
    assert_eq!(plain(step(SKIP).repeat(0)).0, "a");
    assert_eq!(plain(step(SKIP).repeat(3)), ("C 50 c 30 ".repeat(3) + "a", [0; 4], 240));
    let mixed = plain(step(SKIP).alternating(READ).repeat(4));
    assert_eq!(mixed, ("C 50 c 30 C 50 c 70 s0 30 ".repeat(2) + "a", [10, 20, 0, 0], 460));
    // Values that have no place are dropped, and their clocks are played all the same.
    for (target, line) in
        [(Target::Line(2), [0, 0, 10, 20]), (Target::Discard, [0; 4]), (Target::Spare(0), [0; 4])]
    {
        assert_eq!(
            plain(step(READ).repeat(4).storing(target)),
            ("C 50 c 70 s0 30 ".repeat(4) + "a", line, 600)
        );
    }
}

#[test]
fn samples_are_combined_and_clamped() {
    let difference =
        step(&[Subtract(1), Pace(0), Add(0), Add(1), StoreAhead, Add(0), Store]).reaching(2);
    assert_eq!(plain(difference.repeat(2)).0, "s1 s0 s0 s1 s0 ".repeat(2) + "a");
    assert_eq!(plain(difference.repeat(2)).1, [50, 100, 60, 110]);
    let line = |signals| play(step(READ).repeat(4), signals, (0, 0)).1;
    assert_eq!(line(Signals::new(1).inverting(Some(35))), [25, 15, 5, 0]);
    assert_eq!(line(Signals::new(1).inverting(Some(0))), [0; 4]);
    assert_eq!(
        line(Signals::new(1).inverting(None).on_pedestal(65_500)),
        [65_510, 65_520, 65_530, 65_535]
    );
}

#[test]
fn pins_follow_bits_and_pass_inverters() {
    let follow = step(&[Follow(A), High(CLOCK)]).repeat(3).with_bits(Bits::word(0b101));
    assert_eq!(plain(follow).0, "A C a C A C a");
    let mut signals = Signals::new(1);
    signals.inverted = 1 << A;
    assert_eq!(play(follow, signals, (0, 0)).0, "a C A C a C A");
    signals.inverted = 1 << CLOCK;
    assert_eq!(play(step(SKIP).repeat(3), signals, (0, 0)).0, "c 50 C 30 ".repeat(3) + "a");
}

#[test]
fn the_input_must_answer_as_expected() {
    const BIT: &[Op] = &[Wait(0), ExpectBit];
    for (step, high) in [
        (step(&[Wait(0), ExpectHigh]), true),
        (step(&[Wait(0), ExpectLow]), false),
        (step(BIT).with_bits(Bits::all(true)), true),
        (step(BIT), false),
    ] {
        for (input, outcome) in [(high, Ok(())), (!high, Err(Error::Unproven))] {
            let board = Board::default();
            board.0.borrow_mut().input = input;
            assert_eq!(
                board.sensor(Script::capture([step])).capture(&mut [0; 4]).map(drop),
                outcome
            );
            assert_eq!(board.diary(), "50 ?");
        }
    }
}

#[test]
fn a_board_that_lacks_something_is_refused() {
    const BOTH: Rule = Rule::needed("this needs A and B", "why");
    let signals = Signals::new(2).requiring((1 << A) | (1 << B), &BOTH);
    for (signals, words) in
        [(signals, "this needs A and B (why)"), (Signals::new(3), "at least 3, not 2")]
    {
        let board = Board::default();
        let mut sensor = board.sensor(Script { signals, ..Script::capture([step(SKIP)]) });
        assert!(sensor.capture(&mut [0; 4]).unwrap_err().to_string().contains(words));
        assert_eq!(board.diary(), "");
    }
}

#[test]
fn a_conversion_that_may_have_been_cut_short_covers_no_wait() {
    let board = Board::default();
    let latency = Latency::new(Nanos::ZERO, Nanos::us(1));
    let mut sensor =
        board.sensor(Script::capture([step(&[Wait(0), Low(A), Pace(0)])])).with_latency(latency);
    assert!(sensor.capture(&mut [0; 4]).and(sensor.capture(&mut [0; 4])).is_ok());
    assert_eq!(board.diary(), "50 a s0 50 a s0");
}

#[test]
fn a_prelude_goes_before_the_first_cycle_and_its_marks() {
    let led = step(SKIP).after(&[High(A), Wait(2)]);
    assert_eq!(plain(led.repeat(3)), (format!("A 120 {}a", "C 50 c 30 ".repeat(3)), [0; 4], 240));
    assert_eq!(plain(led.repeat(0)).0, "a");
}

#[test]
fn signals_ask_only_for_their_own_pins_and_no_pin_is_none() {
    const NEEDS_A: Rule = Rule::needed("this needs A", "why");
    let signals = Signals::new(1).requiring(1 << A, &NEEDS_A).with_leeway(Nanos::ns(7));
    assert_eq!((signals.check(1 << A, 1), signals.leeway), (Ok(()), Nanos::ns(7)));
    assert_eq!(
        (Numbered::<()>::number(&NoPin), OptionalInput::<()>::sense(&mut NoPin)),
        (None, Ok(false))
    );
}
