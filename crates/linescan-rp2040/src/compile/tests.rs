//! Compiles small waveforms, and plays the memory as the DMA and the state machine would.

extern crate std;

use std::vec::Vec;
use std::{format, vec};

use linescan_core::waveform::Op::{Add, Follow, High, Low, Settle, Store, Wait};
use linescan_core::{Hertz, Nanos};

use super::*;
use crate::board::{Converter, Outputs};
use crate::rate::Rate;

const LINKS: Links = Links { base: 0x2000_0004, fifo: (1, 0), jump: (2, 0) };
const ON_CHIP: Converter = Converter::OnChip { inputs: [3, 1, 0, 0] };
const PARALLEL: Converter = Converter::Parallel { bits: 10, lag: 3 };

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

fn board(converter: Converter) -> Board {
    let spacing = if let Converter::OnChip { .. } = converter { 256 } else { 7 };
    // Output 0 is the upper of two GPIOs.
    let outputs = Outputs::new(|pin| (pin < 2).then(|| 5 - pin)).unwrap();
    Board { rate: Rate::new(125_000_000), outputs, listens: false, converter, channels: 2, spacing }
}

#[derive(Default)]
struct Played {
    /// For each output, the cycles at which it changed.
    edges: [Vec<u64>; 2],
    /// The cycle of each conversion, with its routine's address and argument.
    conversions: Vec<(u64, u32, u32)>,
    now: u64,
    levels: u32,
}

impl Played {
    fn token(&mut self, word: u32) {
        for (edges, bit) in self.edges.iter_mut().zip([2, 1]) {
            edges.extend(((word ^ self.levels) & bit != 0).then_some(self.now));
        }
        let (address, argument) = (word >> 27, (word >> 11) & 0xffff);
        let counted = if matches!(address, 1 | 5 | 10) { argument + 1 } else { 0 };
        self.now += u64::from(3 + counted + u32::from(address >= 5));
        self.conversions.extend((address >= 5).then_some((self.now - 1, address, argument)));
        self.levels = word;
    }

    fn periods(&self) -> Vec<u64> {
        let rises: Vec<u64> = self.edges[0].iter().step_by(2).copied().collect();
        rises.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }
}

/// Plays so many lines of a stream, or one pass.
fn play(
    waveform: &Steps<'_>,
    converter: Converter,
    lines: u32,
) -> Result<(Plan, Played), ConfigError> {
    let memory = &mut vec![0; 3000];
    let outset = Outset { stream: lines > 1, levels: 0, open_for: 0, skewed: false };
    let (plan, layout) = compile(waveform, &board(converter), outset, memory, LINKS)?;
    let index = |address: u32| (address - LINKS.base) as usize / 4;
    let (mut played, mut block, mut line) = (Played::default(), layout.start, 2);
    while let [control, to, count, from @ 1..=u32::MAX] = memory[block..block + 4] {
        block += 4;
        if to == LINKS.jump.0 {
            block = if line == lines { layout.end } else { index(memory[index(from)]) };
            line += 1;
            continue;
        }
        let ring = if control == 0 { u32::MAX } else { (1 << (control >> 6)) - 1 };
        for address in (0..count).map(|word| (from & !ring) | ((from + 4 * word) & ring)) {
            played.token(memory[index(address)]);
        }
    }
    Ok((plan, played))
}

fn once(steps: &[Step<'_>], converter: Converter) -> Played {
    play(&Steps(steps, Signals::new(2)), converter, 1).unwrap().1
}

proptest::proptest! {
    #[test]
    fn no_half_is_short_or_a_cycle_too_long(
        high in 0..700_000u32, low in 0..200u32, count in 1..200u32,
    ) {
        let times = [Nanos::ns(high), Nanos::ns(low)];
        let edges = &once(&[Step::new(CYCLE, &times).repeat(count)], PARALLEL).edges[0];
        assert_eq!(edges.len(), 2 * count as usize);
        for (pair, ns) in edges.windows(2).zip([high, low].into_iter().cycle()) {
            assert_eq!(pair[1] - pair[0], u64::from(ns.div_ceil(8).max(3)));
        }
    }

    #[test]
    fn a_pin_follows_its_bits(
        bytes in proptest::collection::vec(proptest::sample::select(&[0, 0, 255, 90][..]), 1..40),
    ) {
        const SHIFT: &[Op] = &[Follow(1), Wait(0), High(CLOCK), Wait(0), Low(CLOCK), Wait(0)];
        let (bits, count) = (Bits::reversed(&bytes), 8 * bytes.len() as u32);
        let times = [Nanos::ns(100)];
        let played = once(&[Step::new(SHIFT, &times).with_bits(bits).repeat(count)], PARALLEL);
        let level_at = |rise| played.edges[1].iter().filter(|&edge| edge < rise).count() % 2 == 1;
        let levels = played.edges[0].iter().step_by(2).map(level_at);
        assert!(levels.eq((0..count).map(|cycle| bits.get(cycle))));
    }
}

#[test]
fn a_prelude_is_played_once_and_takes_no_sample() {
    let times = [Nanos::ns(80); 2];
    let led = Step::new(CYCLE, &times).after(&[High(1), Wait(0), Low(1)]);
    let played = once(&[led.repeat(500), led.repeat(0)], PARALLEL);
    assert_eq!((played.edges[1].len(), played.periods()), (2, vec![20; 499]));
    assert!(played.edges[1][1] <= played.edges[0][0]);
    let steps = [led.after(&[Add(0)])];
    let error = play(&Steps(&steps, Signals::new(1)), PARALLEL, 1).err().unwrap();
    assert!(error.rule().name().contains("prelude"), "{error}");
}

#[test]
fn leeway_fits_a_sample_into_the_clock() {
    let times = [Nanos::ns(63), Nanos::ns(125)];
    let steps = [Step::new(READ, &times).repeat(1280).storing(Target::Line(0))];
    for (leeway, period) in [(0, 17), (5, 16)] {
        let signals = Signals::new(1).with_leeway(Nanos::ns(leeway));
        let (plan, played) = play(&Steps(&steps, signals), PARALLEL, 1).unwrap();
        assert_eq!(played.periods(), [period; 1279]);
        let instants = played.conversions.iter().map(|conversion| conversion.0);
        assert!(instants.take(1280).eq((1..=1280).map(|pixel| pixel * period - 1)));
        // Three flush the pipeline, and one ends the line.
        assert_eq!((plan.conversions, played.conversions.len()), (1284, 1284));
    }
}

#[test]
fn each_code_is_read_from_the_converter_that_sampled_it() {
    const THREE: &[Op] = &[High(CLOCK), Add(0), Add(1), Add(1), Store, Low(CLOCK)];
    let played = once(&[Step::new(THREE, &[]).repeat(50).storing(Target::Line(0))], PARALLEL);
    let second = played.conversions.iter().skip(3).take(150).map(|read| read.1 >= 10);
    assert!(second.eq([false, true, true].into_iter().cycle().take(150)));
    assert!(played.conversions.windows(2).all(|pair| pair[1].0 - pair[0].0 >= 7));
}

#[test]
fn the_on_chip_adc_sets_the_pace_of_kept_and_discarded_scans_alike() {
    let times = [Nanos::ns(63), Nanos::ns(125)];
    let step = Step::new(READ, &times).repeat(100);
    let (kept, discarded) =
        (once(&[step.storing(Target::Line(0))], ON_CHIP), once(&[step], ON_CHIP));
    assert_eq!(kept.periods()[1..], [256; 98]);
    assert_eq!((discarded.periods(), discarded.conversions.len()), (kept.periods(), 1));
    assert!(kept.conversions.iter().all(|trigger| trigger.2 == 0x3005));
}

#[test]
fn a_slow_converter_leaves_the_duty_legal() {
    let times = [Nanos::ns(200), Nanos::ns(400)];
    let step = Step::new(READ, &times).repeat(100).storing(Target::Line(0));
    let edges = &once(&[step.watching(Watch::Duty(60))], ON_CHIP).edges[0];
    for three in edges.windows(3) {
        let percent = 100.0 * (three[1] - three[0]) as f64 / (three[2] - three[0]) as f64;
        assert!((40.0..=60.0).contains(&percent), "{three:?}");
    }
}

#[test]
fn a_clock_that_cannot_keep_its_least_rate_is_refused() {
    let step = Step::new(READ, &[]).repeat(10).storing(Target::Line(0));
    let steps = [step.watching(Watch::Period(Hertz::mhz(1).period()))];
    let error = play(&Steps(&steps, Signals::new(1)), ON_CHIP, 1).err().unwrap();
    assert!(format!("{error}").contains("period on the PIO must be at most 1 µs"), "{error}");
}

#[test]
fn a_stream_keeps_its_exposure_and_its_beat() {
    let times = [Nanos::ns(40); 2];
    let cycle = Step::new(CYCLE, &times);
    let steps = [
        Step::pause(Deadline::Interval(3_000_000_000)),
        cycle.marking(Marks::Open),
        cycle.until(Deadline::Exposure(2_000_000)),
        cycle.marking(Marks::Close),
    ];
    let (plan, played) = play(&Steps(&steps, Signals::new(1)), PARALLEL, 4).unwrap();
    // 25,001 clocks a line.
    let rises: Vec<u64> = played.edges[0].iter().step_by(2 * 25_001).copied().collect();
    assert_eq!(rises, [0, 375_000_000, 750_000_000, 1_125_000_000]);
    let record = plan.record(3, Rate::new(125_000_000), 7, 0);
    assert_eq!((record.opened_ns, record.exposure_ns), (9_000_000_007, 2_000_000));

    // A line counts when its time has come and the hardware agrees.
    let ends = played.conversions.iter().map(|conversion| conversion.0 + 1);
    for (before, end) in (0..).zip(ends) {
        assert_eq!(plan.lines_done(end - 1, before % 2 == 1, before), before);
        assert_eq!(plan.lines_done(end, before % 2 == 1, before), before);
        assert_eq!(plan.lines_done(end, before % 2 == 0, before), before + 1);
    }
}

#[test]
fn an_hour_of_clocks_fits_and_too_little_memory_is_counted() {
    let times = [Nanos::ns(24); 2];
    let cycle = Step::new(CYCLE, &times);
    let hour = 3_600_000_000_000;
    let steps = [
        cycle.marking(Marks::Open),
        cycle.until(Deadline::Exposure(hour)),
        cycle.marking(Marks::Close),
    ];
    let (waveform, board) = (Steps(&steps, Signals::new(1)), board(PARALLEL));
    let outset = Outset { stream: false, levels: 0, open_for: 0, skewed: false };
    let into = |words| compile(&waveform, &board, outset, &mut vec![0; words], LINKS);
    let needed = into(0).unwrap_err().limit() as usize;
    assert!(needed < 400 && into(needed - 1).is_err());
    assert_eq!(into(needed).unwrap().0.record(0, board.rate, 0, 0).exposure_ns, hour);
}

#[test]
fn outputs_too_far_apart_are_refused() {
    assert!(Outputs::new(|pin| [12, 2].get(usize::from(pin)).copied()).is_ok());
    let error = Outputs::new(|pin| [13, 2].get(usize::from(pin)).copied()).unwrap_err();
    assert_eq!((error.limit(), error.value()), (11, 12));
}
