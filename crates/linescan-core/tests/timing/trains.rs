//! A pattern's own loop plays just what the interpreter does.

use linescan_core::waveform::Op::{self, *};
use linescan_core::waveform::{
    Bits, CLOCK, Cycles, Deadline, Flow, Marks, Read, Signals, Skip, Step, Steps, Target, times,
};
use linescan_core::{Latency, Nanos};
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;

use crate::board::{A, B, Board, Script};

linescan_core::pattern! {
    /// It carries a sum into the next cycle.
    Busy = [
        Follow(A), Wait(0), High(B), ExpectBit, High(CLOCK), Subtract(1), Store,
        Wait(1), Low(CLOCK), Settle(2), Add(0), Pace(0), Wait(0),
    ];
    /// It settles from the rise of the cycle before, and so can have no plan.
    Late = [Settle(2), Add(0), Store, High(CLOCK), Wait(0), Low(CLOCK)];
    Third = [High(CLOCK), Add(2), Store];
    Rise = [High(CLOCK), Wait(0), Add(0), StoreAhead];
    Fall = [Low(CLOCK), Wait(2), Add(1), Store, Wait(1)];
}

/// Stands for a step of `Read` and one of `Busy`, which are joined.
const JOINED: &[Op] = &[Store];
const PATTERNS: [[&[Op]; 2]; 7] = [
    [Skip::OPS; 2],
    [Read::OPS; 2],
    [Busy::OPS; 2],
    [Late::OPS; 2],
    [Rise::OPS, Fall::OPS],
    [Fall::OPS, Rise::OPS],
    [JOINED; 2],
];

/// Hands `step` over with its pattern as a type, if that is one of the above.
pub(crate) fn hand_over<'a>(step: Step<'a>, out: &mut impl Steps<'a>) -> Flow {
    match step.patterns[0] {
        Skip::OPS => out.train(Skip, step),
        Read::OPS if step.cycles == Cycles::Count(1) => out.once(Read, step),
        Read::OPS => out.train(Read, step),
        Busy::OPS => out.train(Busy, step),
        Late::OPS => out.train(Late, step),
        Third::OPS => out.train(Third, step),
        Rise::OPS => out.alternate((Rise, Fall), 0, step),
        Fall::OPS => out.alternate((Rise, Fall), 7, step),
        JOINED => out.join((Read, step), (Busy, step.storing(Target::Line(2)))),
        _ => out.play(step),
    }
}

/// The same steps, to be played op by op.
fn spelled_out(step: Step<'static>) -> Vec<Step<'static>> {
    if step.patterns[0] != JOINED {
        return vec![step];
    }
    let (mut first, mut then) = (step, step.storing(Target::Line(2)));
    (first.patterns, then.patterns) = ([Read::OPS; 2], [Busy::OPS; 2]);
    vec![first, then]
}

/// The diary, the line and the lower bound of the exposure.
fn play(script: Script, latency: Latency) -> (String, [u16; 4], Option<u64>) {
    let (board, mut line) = (Board::default(), [0; 4]);
    let info = board.sensor(script).with_latency(latency).capture(&mut line);
    (board.diary(), line, info.ok().map(|info| info.exposure_ns()))
}

fn exposing(steps: Vec<Step<'static>>) -> Script {
    let step = steps[0];
    let open = Step::new(&[High(CLOCK), Wait(0)], step.times).marking(Marks::Open);
    let close = Step::new(&[Settle(2), Low(A)], step.times).marking(Marks::Close);
    Script::capture([vec![open], steps, vec![close]].concat())
}

proptest! {
    #[test]
    fn on_any_board_and_with_any_waits(
        waits in vec(prop_oneof![Just(0), 0..200_u32, Just(1 << 30)], 0..4),
        latency in (prop_oneof![Just(0), 0..150_u32], prop_oneof![Just(0), 0..150_u32, Just(1 << 30)]),
        (pattern, cycles, until) in (0..PATTERNS.len(), 0..10_u32, any::<bool>()),
        (marks, prelude, inverted) in (any::<bool>(), any::<bool>(), 0..4_u16),
        (full_scale, bits) in (option::of(0..50_u16), prop_oneof![Just(0), any::<u32>()]),
    ) {
        let [even, odd] = PATTERNS[pattern];
        let until = until && waits.first().is_some_and(|&ns| ns > 0);
        let waits = waits.into_iter().map(Nanos::ns).collect::<Vec<_>>().leak();
        let step = Step::new(even, waits).alternating(odd).with_bits(Bits::word(bits));
        let step = step.storing(Target::Line(0)).reaching(2).repeat(cycles);
        let step = if until { step.until(Deadline::Exposure(u64::from(cycles) * 100)) } else { step };
        let step = step.marking(if marks { Marks::Open } else { Marks::None });
        let step = step.after(if prelude { &[High(A), Wait(1)] } else { &[] });
        let mut signals = Signals::new(2).inverting(full_scale);
        signals.inverted = inverted;
        let latency = Latency::new(Nanos::ns(latency.0), Nanos::ns(latency.1));
        let own_loop = play(Script { signals, has_trains: true, ..exposing(vec![step]) }, latency);
        let interpreted = play(Script { signals, ..exposing(spelled_out(step)) }, latency);
        prop_assert_eq!(own_loop, interpreted);
    }
}

#[test]
fn a_long_train_is_counted_in_full() {
    for (halves_ns, cycles) in [([32_000; 2], 70_000), ([1, 65_000], 131_000), ([1 << 30; 2], 9)] {
        let step = Step::new(Skip::OPS, halves_ns.map(Nanos::ns).to_vec().leak()).repeat(cycles);
        let close = Step::new(&[Low(A)], &[]).marking(Marks::Close);
        let script =
            Script { has_trains: true, ..Script::capture([step.marking(Marks::Open), close]) };
        let exposure_ns = u64::from(halves_ns[0] + halves_ns[1]) * u64::from(cycles);
        assert_eq!(play(script, Latency::default()).2, Some(exposure_ns));
    }
}

#[test]
fn waits_are_put_in_the_order_of_their_names() {
    let [a, b, c] = [1, 2, 3].map(Nanos::ns);
    assert_eq!(times([(2, c), (0, a), (1, b)]), [a, b, c]);
}

#[test]
fn a_pattern_that_samples_a_channel_which_the_adc_lacks_is_refused() {
    let script = Script { has_trains: true, ..Script::capture([Step::new(Third::OPS, &[])]) };
    let error = Board::default().sensor(script).capture(&mut [0; 4]).unwrap_err();
    assert!(error.to_string().contains("channels must be at least 3, not 2"), "{error}");
}
