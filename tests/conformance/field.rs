//! The faults that users of these sensors meet most.

use std::time::Duration;

use linescan_core::Request::{Capture, NextLine};
use linescan_core::pipeline::{Coefficients, Correction, Signal};
use linescan_core::{Error, Flags};
use linescan_sim::{Fault, Model, Scene};

use crate::board::{ENGINES, Engine};
use crate::chips::{Chip, Common, Period};
use crate::rig::Rig;
use crate::verdict::{Line, assert_within_a_percent};

const EXPOSURE: Duration = Duration::from_millis(5);

fn rigs<C: Chip>(common: Common) -> impl Iterator<Item = Rig<C>> {
    ENGINES.into_iter().map(move |engine| Rig::typical(engine, common, EXPOSURE))
}

fn mean(line: &Line) -> f64 {
    line.pixels.iter().copied().map(f64::from).sum::<f64>() / line.pixels.len() as f64
}

fn range(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
}

pub(crate) fn a_pause_does_not_brighten_a_capture<C: Chip>() {
    for mut rig in rigs::<C>(Common::default()) {
        for before in [None, Some(Capture), Some(NextLine)] {
            before.map(|request| rig.take(request));
            rig.bench.advance(Duration::from_secs(10));
            let line = rig.take_right(Capture);
            assert_within_a_percent(line.true_exposure, EXPOSURE);
            assert_eq!(line.info.flags(), Flags::empty());
        }
    }
}

/// A rest fills the wells, and image lag would carry some of that into a dim line.
pub(crate) fn the_first_capture_after_a_rest_reads_like_the_next<C: Chip>() {
    const CODE_OF_12_BITS: f64 = 16.0;
    for mut rig in rigs::<C>(Common { flushes: None, ..Common::default() }) {
        rig.bench.model().array_mut().physics_mut().image_lag = C::IMAGE_LAG;
        rig.bench.set_scene(Scene::flat(0.05).per(EXPOSURE));
        rig.take(Capture);
        rig.bench.advance(Duration::from_secs(10));
        let [first, next] = [(); 2].map(|()| mean(&rig.take(Capture)));
        assert!((first - next).abs() < CODE_OF_12_BITS / 2.0, "{first} codes, and then {next}");
    }
}

pub(crate) fn flushes_cure_ghosting<C: Chip>() {
    let ghost = |flushes| {
        let common = Common { flushes: Some(flushes), ..Common::default() };
        let mut rig = Rig::<C>::typical(Engine::Blocking, common, EXPOSURE);
        rig.bench.model().array_mut().physics_mut().image_lag = 0.1;
        rig.take(Capture);
        rig.bench.advance(EXPOSURE);
        rig.bench.set_scene(Scene::dark());
        let [first, .., last] = [(); 4].map(|()| mean(&rig.take(Capture)));
        first - last
    };
    let (once, thrice) = (ghost(1), ghost(3));
    assert!(once > 100.0 && thrice < once / 50.0, "{once} codes, and then {thrice}");
}

pub(crate) fn each_line_has_its_own_exposure<C: Chip>() {
    for mut rig in rigs::<C>(Common::default()) {
        for exposure in [EXPOSURE / 2, EXPOSURE] {
            rig.take_right(NextLine);
            rig.sensor.set_exposure(exposure).unwrap();
            assert_within_a_percent(rig.take_right(NextLine).info.exposure(), exposure);
        }
        // The line that is under way has already had more than is now asked for.
        rig.bench.advance(EXPOSURE * 9 / 10);
        rig.sensor.set_exposure(EXPOSURE / 2).unwrap();
        let line = rig.take_right(NextLine);
        assert_eq!(line.info.exposure() > EXPOSURE * 8 / 10, C::EXPOSES_BETWEEN_CALLS);
        assert_eq!(line.info.flags().contains(Flags::OVERRUN), C::EXPOSES_BETWEEN_CALLS);
    }
}

pub(crate) fn a_slow_caller_is_flagged<C: Chip>() {
    for mut rig in rigs::<C>(Common::default()) {
        assert_eq!(rig.take_right(NextLine).info.flags(), Flags::empty());
        rig.bench.advance(Duration::from_millis(150));
        let late = rig.take(NextLine);
        late.assert_exposure();
        late.assert_flagged();
        assert_eq!(late.info.flags().contains(Flags::OVERRUN), C::EXPOSES_BETWEEN_CALLS);
        assert_eq!(rig.take_right(NextLine).info.flags(), Flags::empty());
    }
}

/// A stalled clock lets held pixels droop, or upsets the duty.
pub(crate) fn a_stall_that_breaks_a_maximum_is_flagged<C: Chip>() {
    const PLACES: u64 = 40;
    for mut rig in rigs::<C>(Common::default()) {
        rig.take(Capture);
        let before = rig.bench.operations();
        rig.take(Capture);
        let operations = rig.bench.operations() - before;
        let broken = (0..PLACES).filter(|place| {
            rig.bench.inject(operations * place / PLACES, Fault::Stall(Duration::from_millis(1)));
            let line = rig.take(Capture);
            line.assert_flagged();
            !line.broken_maximums.is_empty()
        });
        assert!(broken.count() as f64 > PLACES as f64 * C::LIMITED_SHARE);
        assert_eq!(rig.take_right(Capture).info.flags(), Flags::empty());
    }
}

pub(crate) fn a_line_period_hides_flicker<C: Chip>() {
    let flicker = |mut rig: Rig<C>, period: Duration| {
        let exposure = Duration::from_micros(3_700);
        rig.sensor.set_exposure(exposure).unwrap();
        rig.bench.set_scene(Scene::flat(0.4).per(exposure).flickering(100.0, 0.5));
        let lines = [(); 5].map(|()| rig.take(NextLine));
        assert_within_a_percent(lines[4].info.timestamp() - lines[3].info.timestamp(), period);
        assert_within_a_percent(lines[4].true_exposure, exposure);
        range(lines.iter().map(mean))
    };
    let period = Duration::from_millis(10);
    let locked = rigs::<C>(Common { line_period: Some(Period::Of(period)), ..Common::default() });
    for (locked, mut free) in locked.zip(rigs::<C>(Common::default())) {
        free.sensor.set_exposure(Duration::from_micros(3_700)).unwrap();
        let free_period = free.sensor.schedule().line_period();
        assert!(flicker(locked, period) < 2.0);
        assert!(flicker(free, free_period) > 1_000.0);
    }
}

pub(crate) fn an_unwired_pin_is_noticed<C: Chip>() {
    let pins = {
        let bench = C::typical().bench();
        let model = bench.model();
        [model.inputs()[0], model.outputs()[0], C::START_PIN]
    };
    for pin in pins {
        for mut rig in rigs::<C>(Common::default()) {
            rig.bench.unwire(pin);
            let mut line = vec![0; rig.sensor.pixels()];
            assert_eq!(rig.attempt(Capture, &mut line), Err(Error::Unproven), "without {pin}");
        }
    }
}

pub(crate) fn light_reads_high_behind_an_inverter<C: Chip>() {
    let inverted = rigs::<C>(Common { inverted: true, ..Common::default() });
    for (mut inverted, mut plain) in inverted.zip(rigs::<C>(Common::default())) {
        let (inverted, plain) = (inverted.take_right(Capture), plain.take_right(Capture));
        assert!(inverted.pixels.iter().zip(&plain.pixels).all(|(a, b)| a.abs_diff(*b) <= 2));
    }
}

pub(crate) fn correction_evens_out_pixels_and_marks_dead_ones<C: Chip>() {
    const DEAD: usize = 77;
    let mut rig = Rig::<C>::typical(Engine::Blocking, Common::default(), EXPOSURE);
    rig.bench.model().array_mut().physics_mut().non_uniformity = true;
    let [dark, flat, raw] = [0.0, 0.7, 0.4].map(|level| {
        let light = move |pixel| if pixel == DEAD { 0.0 } else { level };
        rig.bench.set_scene(Scene::from_fn(move |at| light(at.pixel)).per(EXPOSURE));
        rig.take(Capture).pixels
    });
    let [dark, flat] = [dark, flat].map(|line| Vec::from_iter(line.into_iter().map(Signal::from)));

    let mut table = vec![Coefficients::IDENTITY; raw.len()];
    let mut correction = Correction::new(&mut table, u16::MAX);
    correction.set_flat(&flat, &dark).unwrap();
    let mut line = vec![Signal::ZERO; raw.len()];
    correction.apply(&raw, &mut line).unwrap();

    assert_eq!(line.remove(DEAD), Signal::BAD);
    let before = range(raw[DEAD + 1..].iter().copied().map(f64::from));
    let after = range(line.iter().map(|signal| signal.to_f32().unwrap().into()));
    assert!(after < before / 20.0, "a spread of {before} codes became {after}");
}
