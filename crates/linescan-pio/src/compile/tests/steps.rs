//! Small waveforms, each for one part of the compiler.

extern crate std;

use std::vec::Vec;
use std::{format, vec};

use linescan_core::engine::{Cursor, Waveform};
use linescan_core::waveform::Op::{self, Add, Follow, High, Low, Settle, Store, StoreAhead, Wait};
use linescan_core::waveform::{Bits, CLOCK, Deadline, Marks, Signals, Step, Target, Watch};
use linescan_core::{Hertz, Nanos};

use super::deck::{PARALLEL, Played, board, compiled, on_chip, play};
use crate::board::{Board, Converter, Outputs};
use crate::plan::Epoch;
use crate::rate::Rate;
use crate::sampling::{Lanes, Survey};

const EPOCH: Epoch = Epoch { start_ns: 7, earlier_ns: 0, shift: 0 };

const CYCLE: &[Op] = &[High(CLOCK), Wait(0), Low(CLOCK), Wait(1)];
const READ: &[Op] = &[High(CLOCK), Wait(0), Low(CLOCK), Settle(1), Add(0), Store];

/// Steps that all repeat.
struct Steps<'a>(&'a [Step<'a>], Signals);

impl Waveform for Steps<'_> {
    fn signals(&self) -> Signals {
        self.1
    }

    fn step(&self, cursor: &mut Cursor) -> Option<Step<'_>> {
        cursor.next_of(self.0)
    }
}

fn once(steps: &[Step<'_>], converter: Converter) -> Played {
    play(&Steps(steps, Signals::new(2)), converter, 1).unwrap().1
}

proptest::proptest! {
    #[test]
    fn no_half_is_short_and_no_train_is_slow(
        high in proptest::prop_oneof![0..700_000u32, 0..120u32], low in 0..200u32, count in 1..200u32,
    ) {
        let times = [Nanos::ns(high), Nanos::ns(low)];
        let edges = &once(&[Step::new(CYCLE, &times).repeat(count)], PARALLEL).edges[0];
        assert_eq!(edges.len(), 2 * count as usize);
        let mut extra = 0;
        for (pair, ns) in edges.windows(2).zip([high, low].into_iter().cycle()) {
            let (half, least) = (pair[1] - pair[0], u64::from(ns.div_ceil(8)));
            assert!(half >= least);
            extra += half.saturating_sub(least.max(4));
        }
        // A ring is as good as exact once its halves average 12 cycles, and a train under 10.
        let period = high.div_ceil(8).max(1) + low.div_ceil(8).max(1);
        assert!(extra <= 48 || (20..32).contains(&period), "{extra} cycles");
    }

    #[test]
    fn a_pin_follows_its_bits(
        bytes in proptest::collection::vec(proptest::sample::select(&[0, 0, 255, 90][..]), 1..40),
        ns in 0..120u32,
    ) {
        const SHIFT: &[Op] = &[Follow(1), Wait(0), High(CLOCK), Wait(0), Low(CLOCK), Wait(0)];
        let (bits, count) = (Bits::reversed(&bytes), 8 * bytes.len() as u32);
        let times = [Nanos::ns(ns + 1)];
        let played = once(&[Step::new(SHIFT, &times).with_bits(bits).repeat(count)], PARALLEL);
        let level_at = |rise| played.edges[1].iter().filter(|&edge| edge < rise).count() % 2 == 1;
        let levels = played.edges[0].iter().step_by(2).map(level_at);
        assert!(levels.eq((0..count).map(|cycle| bits.get(cycle))));
    }

    #[test]
    fn every_sample_is_settled_and_the_converter_is_never_hurried(
        high in 1..150u32, settling in 1..300u32, count in 1..150u32, lines in 1..4u32,
        spacing in 5..40u64, aperture in 0..4u64,
    ) {
        let times = [Nanos::ns(high), Nanos::ns(settling)];
        let steps = [Step::new(READ, &times).repeat(count).storing(Target::Line(0))];
        let converter = Converter { spacing, aperture, ..PARALLEL };
        let (_, played) = play(&Steps(&steps, Signals::new(1)), converter, lines).unwrap();
        assert!(played.conversions.windows(2).all(|pair| pair[1] - pair[0] >= spacing));
        assert_eq!(played.conversions.len() as u32, lines * (count + 3));
        let rises: Vec<u64> = played.edges[0].iter().step_by(2).copied().collect();
        // Three empty the pipeline.
        let samples = played.conversions.chunks(count as usize + 3).flat_map(|line| &line[..count as usize]);
        for (pixel, instant) in samples.enumerate() {
            assert!(8 * (instant - rises[pixel]) >= u64::from(settling));
            assert!(rises.get(pixel + 1).is_none_or(|&next| instant + aperture <= next));
        }
    }
}

#[test]
fn a_prelude_is_played_once_and_takes_no_sample() {
    let times = [Nanos::ns(80); 2];
    let led = Step::new(CYCLE, &times).after(&[High(1), Wait(0), Low(1)]);
    let played = once(&[led.repeat(500), led.repeat(0)], PARALLEL);
    assert_eq!((played.edges[1].len(), played.edges[0].len()), (2, 1000));
    assert!(played.edges[1][1] <= played.edges[0][0]);
    let steps = [led.after(&[Add(0)])];
    let error = play(&Steps(&steps, Signals::new(1)), PARALLEL, 1).err().unwrap();
    assert!(error.rule().name().contains("prelude"), "{error}");
}

#[test]
fn leeway_and_the_edge_fit_a_sample_into_the_clock() {
    let times = [Nanos::ns(63), Nanos::ns(125)];
    let steps = [Step::new(READ, &times).repeat(1280).storing(Target::Line(0))];
    for (leeway, aperture, period) in [(0, 1, 17), (5, 1, 16), (0, 0, 16)] {
        let signals = Signals::new(1).with_leeway(Nanos::ns(leeway));
        let (_, played) =
            play(&Steps(&steps, signals), Converter { aperture, ..PARALLEL }, 1).unwrap();
        assert_eq!(played.periods()[1..], [period; 1278]);
    }
}

#[test]
fn a_pair_is_read_in_turns_or_together() {
    const A: &[Op] = &[High(CLOCK), Add(0), Store];
    const B: &[Op] = &[Low(CLOCK), Add(1), Store];
    const BOTH: &[Op] = &[High(CLOCK), Add(1), StoreAhead, Add(0), Store, Low(CLOCK)];
    const THREE: &[Op] = &[Add(0), High(CLOCK), Add(1), Low(CLOCK), Add(1), Store];
    let survey = |even, odd| {
        let steps = [Step::new(even, &[]).alternating(odd).repeat(50).storing(Target::Line(0))];
        let Survey { lanes, wanted, extra, .. } =
            Survey::of(&Steps(&steps, Signals::new(2)), Cursor::START, &PARALLEL);
        (lanes, wanted, extra)
    };
    assert_eq!(survey(A, A), (Lanes::One, 50, 3));
    assert_eq!(survey(B, A), (Lanes::Turns([true, false, true, false]), 50, 6));
    assert_eq!(survey(BOTH, BOTH), (Lanes::Both, 50, 3));
    assert_eq!(survey(THREE, THREE), (Lanes::Both, 150, 3));
}

#[test]
fn the_on_chip_adc_runs_by_itself_and_sets_the_pace_of_discarded_scans_too() {
    let times = [Nanos::ns(63), Nanos::ns(125)];
    let step = Step::new(READ, &times).repeat(100);
    let (kept, both) = (step.storing(Target::Line(0)), [step, step.storing(Target::Line(0))]);
    assert_eq!(once(&both, on_chip()).periods()[1..], [250; 198]);
    let played = once(&[kept], on_chip());
    let [(started, start), (stopped, stop)] = played.triggers[..] else { panic!("not two") };
    assert!(start.start_many() && start.err_sticky() && start.ainsel() == 3 && !stop.start_many());
    assert!((99 * 250 + 50..100 * 250 - 50).contains(&(stopped - started)));
}

#[test]
fn a_slow_clock_starts_each_conversion() {
    let times = [Nanos::ns(2000), Nanos::ns(3000)];
    let played = once(&[Step::new(READ, &times).repeat(100).storing(Target::Line(0))], on_chip());
    assert_eq!(played.triggers.len(), 100);
    for (index, (_, start)) in played.triggers.iter().enumerate() {
        assert!(start.start_once() && !start.start_many() && start.err_sticky() == (index == 0));
    }
}

#[test]
fn a_slow_converter_leaves_the_duty_legal() {
    let times = [Nanos::ns(200), Nanos::ns(400)];
    let step = Step::new(READ, &times).repeat(100).storing(Target::Line(0));
    let edges = &once(&[step.watching(Watch::Duty(60))], on_chip()).edges[0];
    for three in edges.windows(3) {
        let percent = 100.0 * (three[1] - three[0]) as f64 / (three[2] - three[0]) as f64;
        assert!((40.0..=60.0).contains(&percent), "{three:?}");
    }
}

#[test]
fn a_clock_that_cannot_keep_its_least_rate_is_refused() {
    let step = Step::new(READ, &[]).repeat(10).storing(Target::Line(0));
    let steps = [step.watching(Watch::Period(Hertz::mhz(1).period()))];
    let error = play(&Steps(&steps, Signals::new(1)), on_chip(), 1).err().unwrap();
    assert!(format!("{error}").contains("period on the PIO must be at most 1 µs"), "{error}");
}

#[test]
fn a_stream_keeps_its_exposure_and_its_beat() {
    for half_ns in [16, 40, 400] {
        let times = [Nanos::ns(half_ns); 2];
        let cycle = Step::new(CYCLE, &times);
        let steps = [
            Step::pause(Deadline::Interval(3_000_000_000)),
            cycle.marking(Marks::Open),
            cycle.until(Deadline::Exposure(4_000_000)),
            cycle.marking(Marks::Close),
        ];
        let (tape, played) = play(&Steps(&steps, Signals::new(1)), PARALLEL, 4).unwrap();
        let record = tape.plan.record(3, Rate::new(125_000_000), &EPOCH);
        let edges = &played.edges[0];
        let (opened, closed) = (edges[edges.len() / 4 * 3], edges[edges.len() - 2]);
        assert_eq!((8 * opened, record.opened_ns), (9_000_000_000, 9_000_000_007));
        assert_eq!(record.exposure_ns, 8 * (closed - opened));
        assert!((4_000_000..4_000_800).contains(&record.exposure_ns), "{record:?}");
    }
}

#[test]
fn an_hour_of_clocks_fits_and_too_little_memory_is_counted() {
    for half_ns in [24, 100] {
        let times = [Nanos::ns(half_ns); 2];
        let (cycle, hour) = (Step::new(CYCLE, &times), 3_600_000_000_000);
        let steps = [
            cycle.marking(Marks::Open),
            cycle.until(Deadline::Exposure(hour)),
            cycle.marking(Marks::Close),
        ];
        let waveform = Steps(&steps, Signals::new(1));
        let into = |words| compiled(&waveform, PARALLEL, false, &mut vec![0; words]).unwrap();
        let (counted, whole) = (into(0), into(2000));
        assert_eq!(counted.layout.words, whole.layout.words);
        assert!(whole.layout.words < 1200, "{:?}", whole.layout);
        let exposure_ns = whole.plan.record(0, Rate::new(125_000_000), &EPOCH).exposure_ns;
        assert!((hour..hour + 300).contains(&exposure_ns), "{exposure_ns}");
    }
}

#[test]
fn pins_that_the_pio_cannot_serve_are_refused() {
    assert!(Outputs::new(|pin| [12, 2].get(usize::from(pin)).copied(), None).is_ok());
    let error = Outputs::new(|pin| [13, 2].get(usize::from(pin)).copied(), None).unwrap_err();
    assert_eq!((error.limit(), error.value()), (11, 12));
    let error = Board { input: Some(32), ..board(PARALLEL) }.checked().unwrap_err();
    assert_eq!((error.limit(), error.value()), (31, 32));
}
