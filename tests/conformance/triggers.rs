//! Lines that follow a trigger.

use std::time::Duration;

use linescan_core::Request::{Capture, NextLine};
use linescan_core::sync::{Edge, Trigger};
use linescan_core::{Error, Flags};
use linescan_sim::{Model, Scene};

use crate::board::{Board, Engine};
use crate::chips::Chip;
use crate::engines::{AWAITS_LEFT, DROPPED};
use crate::stage::{BEAT, EXPOSURE, PULSE, Stage, boards, length};
use crate::verdict::{Line, assert_within_a_percent};

const CLEAN: Flags = Flags::empty();
const DELAY: Duration = Duration::from_micros(1_730);

/// Each board, with a trigger on either edge. The falling one has a delay.
fn stages<C: Chip>(trigger: fn(Edge) -> Trigger) -> impl Iterator<Item = Stage<C>> {
    let triggers = [trigger(Edge::Rising), trigger(Edge::Falling).delay(DELAY)];
    boards::<C>().flat_map(move |board| triggers.map(|it| Stage::new(board, Some(it), None)))
}

pub(crate) fn each_edge_starts_an_exposure_after_the_latency<C: Chip>() {
    for mut stage in stages::<C>(Trigger::edge) {
        let delay = Duration::from_nanos(stage.sync.trigger.unwrap().delay_ns());
        assert!(stage.rig.sensor.schedule().trigger_latency().unwrap() >= delay);
        for (request, beats) in
            [(Capture, 1.0), (Capture, 0.013), (NextLine, 1.1), (NextLine, 0.217)]
        {
            let edge = stage.pulse(BEAT.mul_f64(beats), PULSE);
            let (line, _) = stage.take(request, CLEAN);
            stage.assert_answers(edge, line.exposed.start);
            assert_within_a_percent(line.true_exposure, EXPOSURE);
        }
    }
}

pub(crate) fn no_light_from_before_the_edge_is_in_the_line<C: Chip>() {
    const CODE_OF_12_BITS: f64 = 16.0;
    let mean = |line: Line| {
        line.pixels.iter().copied().map(f64::from).sum::<f64>() / line.pixels.len() as f64
    };
    let after_light = |board: Board, level: f64| {
        let mut stage = Stage::<C>::new(board, Some(Trigger::edge(Edge::Rising)), None);
        stage.rig.bench.model().array_mut().physics_mut().image_lag = C::IMAGE_LAG;
        let edge = stage.pulse(2 * BEAT, PULSE).as_duration().as_secs_f64();
        let scene = Scene::varying(move |_, seconds| if seconds < edge { level } else { 0.05 });
        stage.rig.bench.set_scene(scene.per(EXPOSURE));
        mean(stage.rig.take(NextLine))
    };
    for board in boards::<C>() {
        let (dark, bright) = (after_light(board, 0.0), after_light(board, 20.0));
        assert!((bright - dark).abs() < CODE_OF_12_BITS / 2.0, "{bright} codes, not {dark}");
    }
}

pub(crate) fn a_gate_sets_the_exposure<C: Chip>() {
    for mut stage in stages::<C>(Trigger::gate) {
        for (request, beats) in [(Capture, 0.9), (NextLine, 0.83), (NextLine, 1.057)] {
            let width = BEAT.mul_f64(beats);
            let edge = stage.pulse(BEAT, width);
            let (line, _) = stage.take(request, CLEAN);
            stage.assert_answers(edge, line.exposed.start);
            stage.assert_near(line.true_exposure, width, 1);
        }
    }
}

pub(crate) fn a_gate_that_is_too_short_is_an_overrun<C: Chip>() {
    for board in boards::<C>() {
        let mut stage =
            Stage::<C>::new(board, Some(Trigger::gate(Edge::Rising).delay(DELAY)), None);
        stage.pulse(BEAT, PULSE);
        stage.take(NextLine, Flags::OVERRUN);
        stage.pulse(BEAT, BEAT);
        stage.take(NextLine, CLEAN);
    }
}

pub(crate) fn every_nth_edge_of_an_encoder_ends_a_line<C: Chip>() {
    for mut stage in stages::<C>(|edge| Trigger::encoder(edge, 3)) {
        // Some of these come while a line is being read.
        let beats = [1.0, 1.4, 1.8, 2.0, 2.02, 2.5, 2.93, 2.96, 3.04, 4.11];
        let edges = beats.map(|beats| stage.pulse(BEAT.mul_f64(beats), PULSE));
        let mut ended = None;
        for &edge in edges.iter().step_by(3).skip(1) {
            let (line, _) = stage.take(NextLine, CLEAN);
            stage.assert_answers(edge, line.exposed.end);
            if let Some(ended) = ended.replace(line.exposed.end) {
                assert!(length(&(ended..line.exposed.start)) < BEAT / 2, "the lines do not adjoin");
            }
        }
    }
}

pub(crate) fn edges_that_come_too_fast_are_counted<C: Chip>() {
    for mut stage in stages::<C>(Trigger::edge) {
        let latency = stage.rig.sensor.schedule().trigger_latency().unwrap();
        let first = stage.pulse(BEAT, PULSE);
        for share in [3, 2] {
            stage.pulse(BEAT + latency + EXPOSURE / share, PULSE);
        }
        let next = stage.pulse(3 * BEAT, PULSE);
        let (line, _) = stage.take(NextLine, CLEAN);
        stage.assert_answers(first, line.exposed.start);
        let (line, _) = stage.take(NextLine, Flags::GAP);
        stage.assert_answers(next, line.exposed.start);
        assert_eq!((line.info.missed(), line.info.sequence()), (2, 3));
    }
    for board in boards::<C>() {
        let trigger = Trigger::encoder(Edge::Rising, 1).delay(DELAY);
        let mut stage = Stage::<C>::new(board, Some(trigger), None);
        let [.., next] =
            [BEAT, 2 * BEAT, 2 * BEAT + DELAY / 2, 3 * BEAT].map(|it| stage.pulse(it, PULSE));
        stage.take(NextLine, CLEAN);
        let (line, _) = stage.take(NextLine, Flags::GAP);
        stage.assert_answers(next, line.exposed.end);
        assert_eq!(line.info.missed(), 1);
    }
}

pub(crate) fn each_wait_ends_at_its_timeout<C: Chip>() {
    let timeout = 3 * BEAT / 2;
    // Each mode, with the pulse that takes it to its last wait.
    let modes = [
        (Trigger::edge(Edge::Rising), None),
        (Trigger::gate(Edge::Rising), Some(4 * BEAT)),
        (Trigger::encoder(Edge::Rising, 1), Some(PULSE)),
    ];
    for (board, (trigger, pulse)) in boards::<C>().flat_map(|board| modes.map(|it| (board, it))) {
        let mut stage = Stage::<C>::new(board, Some(trigger.timeout(timeout)), None);
        let began = pulse.map_or(stage.rig.bench.now(), |width| stage.pulse(BEAT, width));
        assert_eq!(stage.attempt(NextLine), Err(Error::NoTrigger));
        let waited = length(&(began..stage.rig.bench.now()));
        assert!((timeout..timeout + BEAT).contains(&waited), "{trigger:?} took {waited:?}");

        stage.rig.bench.advance(4 * BEAT);
        for after in [BEAT, 2 * BEAT] {
            stage.pulse(after, 4 * BEAT / 5);
        }
        stage.take_any(NextLine);
    }
}

pub(crate) fn a_wait_is_left_by_dropping_its_future<C: Chip>() {
    for board in boards::<C>().filter(|board| board.engine == Engine::Async) {
        let mut stage = Stage::<C>::new(board, Some(Trigger::edge(Edge::Rising)), None);
        AWAITS_LEFT.set(50);
        assert_eq!(stage.attempt(Capture), DROPPED);
        let edge = stage.pulse(BEAT, PULSE);
        let (line, _) = stage.take_any(Capture);
        stage.assert_answers(edge, line.exposed.start);
    }
}
