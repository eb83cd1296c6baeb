//! Lines that are lit by a strobe. The stage holds each flash to the time in which all pixels
//! integrate, and each pixel to the light that it had.

use std::time::Duration;

use linescan_core::Request::{Capture, NextLine};
use linescan_core::sync::{Edge, Strobe, Trigger};
use linescan_core::{Error, Flags};
use linescan_sim::Fault;
use proptest::sample::select;

use crate::board::{Board, ENGINES, Engine};
use crate::chips::Chip;
use crate::draw::for_any;
use crate::engines::{AWAITS_LEFT, DROPPED};
use crate::stage::{BEAT, PULSE, Stage, boards, length};
use crate::timer::Timer;

const CLEAN: Flags = Flags::empty();
const WIDTH: Duration = Duration::from_micros(330);
const FLASH: Strobe = Strobe::pulse(Duration::from_micros(70), WIDTH);

pub(crate) fn the_lamp_is_on_while_all_pixels_integrate<C: Chip>() {
    for board in boards::<C>() {
        for strobe in [Strobe::whole_exposure(), Strobe::whole_exposure().active_low()] {
            let mut stage = Stage::<C>::new(board, None, Some(strobe));
            for request in [Capture, NextLine, NextLine] {
                let (line, flash) = stage.take(request, CLEAN);
                let (lit, common) = (length(&flash.unwrap()), length(&line.common_time));
                assert!(common - lit < common / 50, "{lit:?} of {common:?}");
            }
        }
    }
}

pub(crate) fn a_pulse_has_its_delay_and_width<C: Chip>() {
    let pulses = [(0, 10), (70, 330), (1_400, 1_250)]
        .map(|(delay, width)| [delay, width].map(Duration::from_micros));
    for (board, [delay, width]) in boards::<C>().flat_map(|board| pulses.map(|it| (board, it))) {
        let mut stage = Stage::<C>::new(board, None, Some(Strobe::pulse(delay, width)));
        let (line, flash) = stage.take(NextLine, CLEAN);
        let flash = flash.unwrap();
        // A rolling scan runs on for some clocks after its last pixel has begun.
        let late = length(&(line.common_time.start..flash.start)) - delay;
        assert!(late <= 4 * C::typical().clock_period(), "{late:?} late");
        assert!(length(&flash) - width <= C::typical().clock_period(), "{flash:?}");
    }
}

pub(crate) fn alternate_lines_differ_by_the_lamp_alone<C: Chip>() {
    for board in boards::<C>() {
        let mut stage = Stage::<C>::new(board, None, Some(Strobe::whole_exposure().alternate()));
        for request in [NextLine, Capture] {
            let lit = [(); 4].map(|()| stage.take(request, CLEAN).0.info.is_lit());
            assert_eq!(lit, [true, false, true, false]);
        }
    }
}

/// Each kind of trigger, and none, with a strobe that suits it.
fn uses() -> [(Option<Trigger>, Strobe); 6] {
    let (edge, gate) = (Trigger::edge(Edge::Rising), Trigger::gate(Edge::Falling));
    [
        (None, Strobe::whole_exposure()),
        (None, FLASH.active_low()),
        (Some(edge), FLASH),
        (Some(gate), Strobe::whole_exposure().active_low()),
        (Some(gate), FLASH),
        (Some(Trigger::encoder(Edge::Rising, 1)), FLASH),
    ]
}

/// A stage whose trigger goes on pulsing for longer than any test.
fn running<C: Chip>(board: Board, (trigger, strobe): (Option<Trigger>, Strobe)) -> Stage<C> {
    let stage = Stage::<C>::new(board, trigger, Some(strobe));
    for beat in 1..100 {
        stage.pulse(BEAT * beat, 4 * BEAT / 5 + PULSE);
    }
    stage
}

pub(crate) fn each_kind_of_trigger_has_its_flash<C: Chip>() {
    for (board, using) in boards::<C>().flat_map(|board| uses().map(|it| (board, it))) {
        let mut stage = running::<C>(board, using);
        for _ in 0..2 {
            let (line, flash) = stage.take_any(NextLine);
            assert!(line.broken_maximums.is_empty(), "{:?}", line.broken_maximums);
            let flash = flash.unwrap();
            match using.1.width_ns() {
                Some(_) => stage.assert_near(length(&flash), WIDTH, 0),
                None => assert!(length(&flash) > length(&line.common_time).mul_f64(0.98)),
            }
        }
    }
}

/// Neither slow pins, nor delays that end early, nor a clock whose tick is longer than the pulse.
pub(crate) fn no_board_shortens_a_pulse<C: Chip>() {
    let timers = [
        Timer::Exact,
        Timer::counter(32, 1_000),
        Timer::counter(16, 32_768),
        Timer::counter(24, 1_000_000),
    ];
    let pulsed: Vec<_> = uses().into_iter().filter(|it| it.1.width_ns().is_some()).collect();
    for engine in ENGINES {
        let cases = (Board::any(engine), select(timers.to_vec()), select(pulsed.clone()));
        for_any(8, cases, |(board, timer, using)| {
            let has_timer = board.timer.is_some() || engine != Engine::Blocking;
            let board =
                board.quicker_than(C::typical().clock_period().min(Duration::from_micros(1)));
            let board = Board { timer: has_timer.then_some(timer), ..board };
            let flash = running::<C>(board, using).take_any(NextLine).1.unwrap();
            assert!(length(&flash) >= WIDTH, "{:?}", length(&flash));
        });
    }
}

/// Cuts a line short at counts below `end`, closing in on the last one that shortens its flash. Each
/// time the lamp must be off, and after the last the next line must be right.
fn assert_cut_flashes_end<C: Chip>(
    fresh: impl Fn() -> Stage<C>,
    mut end: u64,
    cut: impl Fn(&mut Stage<C>, u64),
) {
    let whole = fresh().take_any(NextLine).1.unwrap();
    let (mut count, mut in_flash) = (0, None);
    // The search stops early once it has struck with the lamp on.
    while count < end && in_flash.is_none() {
        let (mut stage, middle) = (fresh(), (count + end) / 2);
        cut(&mut stage, middle);
        match stage.sync.take_flashes(&stage.rig.bench).pop() {
            None => count = middle + 1,
            Some(flash) if flash.end >= whole.end => end = middle,
            Some(_) => in_flash = Some(stage),
        }
    }
    let mut stage = in_flash.unwrap_or_else(|| {
        let mut stage = fresh();
        cut(&mut stage, count.saturating_sub(1));
        stage.sync.take_flashes(&stage.rig.bench);
        stage
    });
    assert!(stage.take_any(NextLine).1.is_some());
}

pub(crate) fn a_fault_leaves_the_lamp_off<C: Chip>() {
    for (board, using) in
        boards::<C>().zip(uses().into_iter().skip(2)).chain(boards::<C>().zip([uses()[0]; 4]))
    {
        let mut rehearsal = running::<C>(board, using);
        rehearsal.take_any(NextLine);
        let fail = |stage: &mut Stage<C>, operation| {
            stage.rig.bench.inject(operation, Fault::AnyError);
            assert!(matches!(stage.attempt(NextLine), Err(Error::Engine(_))));
        };
        assert_cut_flashes_end(|| running(board, using), rehearsal.rig.bench.operations(), fail);
    }
}

pub(crate) fn a_timeout_leaves_the_lamp_off<C: Chip>() {
    for board in boards::<C>() {
        let gate = Trigger::gate(Edge::Rising).timeout(3 * BEAT / 2);
        let mut stage = Stage::<C>::new(board, Some(gate), Some(Strobe::whole_exposure()));
        stage.pulse(BEAT, 4 * BEAT);
        assert_eq!(stage.attempt(Capture), Err(Error::NoTrigger));
        assert_eq!(stage.sync.take_flashes(&stage.rig.bench).len(), 1);
    }
}

pub(crate) fn a_dropped_future_leaves_the_lamp_off<C: Chip>() {
    // While a gate is open, every chip gives way.
    let using = (Some(Trigger::gate(Edge::Rising)), Strobe::whole_exposure());
    for board in boards::<C>().filter(|board| board.engine == Engine::Async) {
        AWAITS_LEFT.set(u64::MAX);
        running::<C>(board, using).take_any(NextLine);
        let awaits = u64::MAX - AWAITS_LEFT.get();
        let drop = |stage: &mut Stage<C>, awaits| {
            AWAITS_LEFT.set(awaits);
            assert_eq!(stage.attempt(NextLine), DROPPED);
        };
        assert_cut_flashes_end(|| running(board, using), awaits, drop);
    }
}
