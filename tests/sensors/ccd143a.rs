use std::time::Duration;

use ccd143a::{Config, Flags, GatedPins, Hertz, Layout, Nanos, PIXELS, Pins, SLOTS, Timing};
use linescan_sim::ccd143a::{self as model, Ccd143a};
use linescan_sim::{Bench, Model, Pin, Scene};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::{Simulated, connect, deviation, mean};

const EXPOSURE: Duration = Duration::from_millis(1);
const PEDESTAL: f64 = 1024.0;
pub(crate) const CONFIG: Config =
    Config::two_channels().clock(Hertz::khz(2_500)).exposure(EXPOSURE);

type Driver = Simulated<Timing, Pins<Pin, Pin>>;

fn wire(chip: Ccd143a, config: Config) -> (Bench<Ccd143a>, Driver) {
    let bench = Bench::new(chip);
    let sensor =
        connect(&bench, Pins::new(bench.pin("PHI_T"), bench.pin("PHI_X")), config.checked());
    (bench, sensor)
}

fn lit(level: f64) -> Scene {
    Scene::flat(level).per(EXPOSURE)
}

fn capture(sensor: &mut Driver) -> Vec<u16> {
    let mut line = vec![0; sensor.pixels()];
    assert_eq!(sensor.capture(&mut line).unwrap().flags(), Flags::empty());
    line
}

/// The difference between even and odd pixels, as a fraction of the signal.
fn odd_even(line: &[u16]) -> f64 {
    let [even, odd] = [0, 1].map(|first| mean(line.iter().copied().skip(first).step_by(2)));
    (even - odd).abs() / (mean([even, odd]) - PEDESTAL)
}

#[test]
fn the_worst_mismatch_leaves_under_0_2_percent() {
    let (bench, mut sensor) = wire(Ccd143a::new().worst_mismatch().with_scene(lit(0.6)), CONFIG);
    let flat = capture(&mut sensor);
    assert!(odd_even(&flat) > 0.1);
    let balance = sensor.timing().measure_balance(&flat).unwrap();
    sensor.set_timing(CONFIG.balance(balance).checked());
    for level in [0.2, 0.4, 0.9] {
        bench.set_scene(lit(level));
        let left = odd_even(&capture(&mut sensor));
        assert!(left < 0.002, "{left} at {level}");
    }
}

#[test]
fn the_white_reference_evens_out_the_outputs_and_the_chips() {
    for gain in [0.7, 1.0] {
        let mut chip = Ccd143a::new().worst_mismatch().white_reference().with_scene(lit(0.4));
        chip.array_mut().physics_mut().gain *= gain;
        let line = capture(&mut wire(chip, CONFIG.white_reference(20_000)).1);
        assert!(odd_even(&line) < 0.002, "{}", odd_even(&line));
        // The reference is 80 % of saturation, and the light 40 %.
        assert!(((mean(line) - PEDESTAL) / 10_000.0 - 1.0).abs() < 0.02);
    }
    let (_, mut sensor) = wire(Ccd143a::new(), CONFIG.white_reference(20_000));
    assert_eq!(sensor.capture(&mut [0; 2048]).unwrap().flags(), Flags::NO_REFERENCE);
}

#[test]
fn dark_signal_is_taken_out_where_the_clock_is_slow() {
    let slow = CONFIG.clock(Hertz::khz(10)).exposure(Duration::from_millis(200));
    let mut chip = Ccd143a::new();
    let physics = chip.array_mut().physics_mut();
    (physics.noise, physics.non_uniformity) = (false, false);
    let (bench, mut sensor) = wire(chip, slow.raw());
    let (raw, empty) = (capture(&mut sensor), bench.model().dark_level(0));
    assert!(bench.code(empty) - raw[2000] > 1_000);
    sensor.set_timing(slow.checked());
    assert!(capture(&mut sensor).iter().all(|&code| (f64::from(code) - PEDESTAL).abs() < 15.0));
}

#[test]
fn an_external_reset_takes_out_the_reset_noise() {
    let mut chip = Ccd143a::new();
    let physics = chip.array_mut().physics_mut();
    (physics.non_uniformity, physics.dark_current) = (false, 0.0);
    let internal = capture(&mut wire(chip.clone(), CONFIG).1);

    let bench = Bench::new(chip.external_reset());
    let [phi_t, phi_x, phi_ra, phi_rb] =
        ["PHI_T", "PHI_X", "PHI_RA", "PHI_RB"].map(|it| bench.pin(it));
    let timing = Config::external_reset().clock(Hertz::khz(2_500)).exposure(EXPOSURE).checked();
    let mut line = vec![0; 2048];
    connect(&bench, Pins { phi_t, phi_x, phi_ra, phi_rb }, timing).capture(&mut line).unwrap();
    // Steps within one output, so that the noise of its dark cells does not count.
    let noise = |line: &[u16]| {
        deviation(line.windows(3).map(|three| f64::from(three[2]) - f64::from(three[0])))
    };
    assert!(noise(&line) < 0.75 * noise(&internal), "{} {}", noise(&line), noise(&internal));
}

#[test]
fn the_layout_is_found_on_chips_that_nobody_described() {
    const LONG: Duration = Duration::from_millis(50);
    let layouts = (4..=30_usize, 0..=26_usize, 2052..=2078_usize, 0..64_usize).prop_filter_map(
        "parts overlap",
        |(first, before, after, white)| {
            let white = if white < 32 { white } else { white + 2017 };
            model::Layout::new(first, [before, after], white)
                .filter(|_| before < first && after > first)
        },
    );
    let cases = (layouts, any::<[bool; 2]>(), any::<u64>(), 0.5..0.9);
    let mut runner = TestRunner::deterministic();
    for _ in 0..40 {
        let (layout, [positive, white], seed, level) =
            cases.new_tree(&mut runner).unwrap().current();
        let mut chip = Ccd143a::new().worst_mismatch().with_seed(seed).with_layout(layout);
        chip = if positive { chip.positive_going() } else { chip };
        chip = if white { chip.white_reference() } else { chip };
        let (bench, mut sensor) = wire(chip, CONFIG.exposure(LONG).raw());
        let dark = capture(&mut sensor);
        bench.set_scene(Scene::flat(level).per(LONG));
        let found = Layout::find(&capture(&mut sensor), &dark).unwrap();

        assert_eq!(dark.len(), SLOTS);
        assert_eq!(found.first_pixel(), layout.pixels().start);
        assert_eq!(found.first_dark(), layout.dark().map(|cells| cells.start), "{layout:?}");
        assert_eq!(found.first_white(), white.then_some(layout.white().start));
        assert_eq!(found.is_positive_going(), positive);

        sensor.set_timing(CONFIG.exposure(LONG).layout(found).checked());
        let line = capture(&mut sensor);
        assert!(line.iter().all(|&code| f64::from(code) > PEDESTAL + 5_000.0));
    }
}

#[test]
fn the_sweep_ends_at_the_period_nearest_to_the_deadline() {
    // φT has a period of 400 ns, and the readout leaves no time to stand still.
    let least = CONFIG.checked().schedule().min_exposure();
    for (asked_ns, had_ns) in [(590, 400), (610, 800)] {
        let (_, mut sensor) =
            wire(Ccd143a::new(), CONFIG.exposure(least + Duration::from_nanos(asked_ns)));
        let exposure = sensor.capture(&mut [0; 2048]).unwrap().exposure();
        assert_eq!(exposure - least, Duration::from_nanos(had_ns));
    }
}

#[test]
fn lines_at_the_least_exposure_follow_each_other_exactly() {
    // An external reset before slot 0 comes on top.
    for (config, reset_ns) in [(Config::two_channels(), 0), (Config::external_reset(), 60)] {
        let config = config.clock(Hertz::mhz(5));
        let least = config.checked().schedule().min_exposure();
        let bench = Bench::new(Ccd143a::new().external_reset());
        let pins = Pins::new(bench.pin("PHI_T"), bench.pin("PHI_X"));
        let pins = pins.phi_ra(bench.pin("PHI_RA")).phi_rb(bench.pin("PHI_RB"));
        let mut sensor = connect(&bench, pins, config.exposure(least).checked());
        let [_, second] = [(); 2].map(|()| sensor.next_line(&mut [0; 2048]).unwrap());
        assert_eq!(second.exposure(), least + Duration::from_nanos(reset_ns));
        assert_eq!(bench.take_violations(), []);
    }
}

type Gated = Simulated<Timing, GatedPins<Pins<Pin, Pin>, Pin, Pin>>;

pub(crate) fn ragged() -> Ccd143a {
    let scene = Scene::from_fn(|at| 0.1 + (at.pixel % 7) as f64 / 10.0).per(EXPOSURE);
    Ccd143a::new().ideal().with_scene(scene)
}

pub(crate) fn wire_gates(chip: Ccd143a, config: Config) -> (Bench<Ccd143a>, Gated) {
    let bench = Bench::new(chip.external_gates());
    let [phi_t, phi_x, a, b] = ["PHI_T", "PHI_X", "PHI_SHGA", "PHI_SHGB"].map(|it| bench.pin(it));
    let sensor = connect(&bench, Pins::new(phi_t, phi_x).phi_shg(a, b), config.checked());
    (bench, sensor)
}

#[test]
fn gates_that_are_pulsed_or_held_open_give_the_line_of_the_chips_own() {
    let expected = capture(&mut wire(ragged(), CONFIG).1);
    let switched = Config::multiplexed().exposure(EXPOSURE).clock(Hertz::mhz(6));
    for (chip, config) in [
        (ragged(), CONFIG),
        (ragged(), CONFIG.sample_and_hold()),
        (ragged(), CONFIG.sample_and_hold().clock(Hertz::mhz(6))),
        (ragged().multiplexed(), switched.sample_and_hold()),
    ] {
        let (bench, mut sensor) = wire_gates(chip, config);
        let mut line = [0; PIXELS];
        for _ in 0..2 {
            assert_eq!(sensor.next_line(&mut line).unwrap().flags(), Flags::empty());
            assert!(line.iter().zip(&expected).all(|(a, &b)| a.abs_diff(b) <= 2), "{config:?}");
        }
        assert_eq!(bench.take_violations(), []);
    }
}

#[test]
fn an_external_reset_is_sampled_through_open_gates() {
    let bench = Bench::new(ragged().external_reset().external_gates());
    let [t, x, ra, rb, a, b] =
        ["PHI_T", "PHI_X", "PHI_RA", "PHI_RB", "PHI_SHGA", "PHI_SHGB"].map(|it| bench.pin(it));
    let pins = Pins::new(t, x).phi_ra(ra).phi_rb(rb).phi_shg(a, b);
    let timing = Config::external_reset().clock(Hertz::khz(2_500)).exposure(EXPOSURE).checked();
    let mut line = [0; PIXELS];
    connect(&bench, pins, timing).capture(&mut line).unwrap();
    let expected = capture(&mut wire(ragged(), CONFIG).1);
    assert!(line.iter().zip(&expected).all(|(a, &b)| a.abs_diff(b) <= 2));
    assert_eq!(bench.take_violations(), []);
}

#[test]
fn gates_that_cannot_be_pulsed_are_refused() {
    let gated = CONFIG.sample_and_hold();
    for (config, words) in [
        (Config::external_reset().sample_and_hold(), "needs the sample-and-hold gates open"),
        (gated.typical_limit().clock(Hertz::mhz(7)), "must be at most 6.25 MHz"),
        (gated.settling(Nanos::ZERO), "settling time must be at least 1 ns"),
    ] {
        let error = config.check().unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    let error = wire(ragged(), gated).1.capture(&mut [0; PIXELS]).unwrap_err().to_string();
    assert!(error.contains("Pins::phi_shg"), "{error}");
}
