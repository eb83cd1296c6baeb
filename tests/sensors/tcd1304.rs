use std::time::Duration;

use linescan_sim::tcd1304::{self as model, Tcd1304};
use linescan_sim::{Bench, Model, Pin, Scene};
use tcd1304::{Config, FIRST_PIXEL, Flags, Hertz, Part, Pins, Timing};

use crate::{Simulated, connect, mean};

const CONFIG: Config = Config::new(Part::Tcd1304);
const PIXELS: usize = 3648;
const PEDESTAL: f64 = 1024.0;
const EXPOSURE: Duration = Duration::from_millis(10);
const INPUTS: [&str; 3] = ["PHI_M", "SH", "ICG"];

type Driver = Simulated<Timing, Pins<Pin, Pin, Pin>>;

/// A part with nothing in it that moves a pixel's value but light.
fn flawless(part: model::Part) -> Tcd1304 {
    let mut chip = Tcd1304::new(part).clock_never_stops().ideal().imbalance(0.0);
    chip.array_mut().physics_mut().dark_current = 0.0;
    chip
}

fn chip() -> Tcd1304 {
    flawless(model::Part::Tcd1304)
}

fn wire(chip: Tcd1304, config: Config) -> (Bench<Tcd1304>, Driver) {
    let bench = Bench::new(chip);
    let [phi_m, sh, icg] = INPUTS.map(|it| bench.pin(it));
    let sensor = connect(&bench, Pins::new(phi_m, sh, icg), config.checked());
    (bench, sensor)
}

/// How far above the pedestal a pixel should read.
fn signal(bench: &Bench<Tcd1304>, pixel: usize, exposure: Duration) -> f64 {
    f64::from(bench.expected_code(pixel, Duration::ZERO) - bench.expected_code(pixel, exposure))
}

#[track_caller]
fn assert_right(bench: &Bench<Tcd1304>, line: &[u16], exposure: Duration, within: f64) {
    assert_eq!(bench.take_violations(), []);
    assert_eq!(bench.take_scans().pop().unwrap().exposure(), Some(exposure));
    for (pixel, &code) in line.iter().enumerate() {
        let expected = PEDESTAL + signal(bench, pixel, exposure);
        assert!((f64::from(code) - expected).abs() <= within, "{pixel}: {code}, not {expected}");
    }
}

fn stripes(exposure: Duration) -> Scene {
    Scene::from_fn(|at| 0.1 + 0.1 * (at.pixel % 7) as f64).per(exposure)
}

/// The shutter lets 740 exposures' worth of light fall on the pixels during each readout.
#[test]
fn every_part_reads_right_with_the_shutter_and_without() {
    let models = [model::Part::Tcd1304, model::Part::Tcd1254, model::Part::Tcd1103];
    for (&part, model) in Part::ALL.iter().zip(models) {
        for exposure in [10, 1_000, 12_000].map(Duration::from_micros) {
            let config = Config::new(part).exposure(exposure);
            let (bench, mut sensor) = wire(flawless(model).with_scene(stripes(exposure)), config);
            let mut line = vec![0; part.pixels()];
            for take in [Driver::capture, Driver::next_line, Driver::next_line] {
                let info = take(&mut sensor, &mut line).unwrap();
                assert_eq!((info.exposure(), info.flags()), (exposure, Flags::empty()));
                assert_right(&bench, &line, exposure, 2.0);
            }
        }
    }
}

#[test]
fn a_stream_passes_from_the_shutter_to_plain_lines_and_back() {
    let (bench, mut sensor) = wire(chip().with_scene(stripes(EXPOSURE)), CONFIG);
    let mut line = [0; PIXELS];
    for (ns, uses_shutter) in
        [(7_396_000, false), (7_395_500, true), (20_000, true), (9_000_000, false)]
    {
        let exposure = Duration::from_nanos(ns);
        sensor.set_exposure(exposure).unwrap();
        assert_eq!(sensor.timing().uses_shutter(), uses_shutter);
        let [first, second] = [(); 2].map(|()| {
            let info = sensor.next_line(&mut line).unwrap();
            assert_right(&bench, &line, exposure, 2.0);
            info.timestamp()
        });
        assert_eq!(second - first, sensor.schedule().line_period());
    }
}

#[test]
fn the_clock_runs_on_up_to_the_beat_of_a_line_period() {
    let period = Duration::from_millis(40);
    let (bench, mut sensor) = wire(chip(), CONFIG.line_period(period));
    let [.., first, second] = [(); 3].map(|()| sensor.next_line(&mut [0; PIXELS]).unwrap());
    assert_eq!(second.timestamp() - first.timestamp(), period);
    assert_eq!(bench.take_violations(), []);
}

#[test]
fn a_raw_line_has_every_element_as_it_was_read() {
    let (bench, mut sensor) = wire(chip().with_scene(stripes(EXPOSURE)), CONFIG.raw());
    let mut line = [0; 3694];
    sensor.capture(&mut line).unwrap();
    let dark = bench.expected_code(0, Duration::ZERO);
    let pixels = (0..PIXELS).map(|pixel| bench.expected_code(pixel, EXPOSURE));
    assert!(pixels.zip(&line[FIRST_PIXEL..]).all(|(expected, code)| code.abs_diff(expected) <= 1));
    assert_eq!(line[1..16], [dark; 15]);
    assert!(line[3691] == dark && line[3692] < dark - 5_000 && line[3693] < dark - 5_000);
}

#[test]
fn the_shielded_elements_take_out_the_dark_signal() {
    let exposure = Duration::from_millis(500);
    let level = |config: Config, pixels| {
        let chip = Tcd1304::new(model::Part::Tcd1304).ideal();
        let (_, mut sensor) = wire(chip, config.exposure(exposure).clock(Hertz::mhz(1)));
        let mut line = vec![0; pixels];
        sensor.capture(&mut line).unwrap();
        (mean(line[100..3_000].iter().copied()), f64::from(line[8]))
    };
    let ((pixels, empty), (restored, _)) = (level(CONFIG.raw(), 3694), level(CONFIG, PIXELS));
    assert!(empty - pixels > 500.0, "a dark signal of {} codes", empty - pixels);
    assert!((restored - PEDESTAL).abs() < 1.0, "{restored}");
}

#[test]
fn a_module_with_inverters_reads_the_same() {
    let config = CONFIG.inverted_inputs().inverting_amplifier();
    let (bench, mut sensor) = wire(chip().with_scene(stripes(EXPOSURE)), config);
    let plain = Bench::new(chip().with_scene(stripes(EXPOSURE)));
    plain.set_adc_bits(16);
    INPUTS.iter().for_each(|pin| _ = bench.invert_pin(pin));
    bench.invert_amplifier();
    let mut line = [0; PIXELS];
    sensor.capture(&mut line).unwrap();
    bench.take_violations();
    sensor.capture(&mut line).unwrap();
    assert_eq!(bench.take_violations(), []);
    for (pixel, code) in line.into_iter().enumerate() {
        assert!((f64::from(code) - PEDESTAL - signal(&plain, pixel, EXPOSURE)).abs() <= 2.0);
    }
}

#[test]
fn a_measured_balance_evens_out_the_registers() {
    let mut chip = Tcd1304::new(model::Part::Tcd1304).imbalance(0.03);
    // The noise of a few shielded elements moves one line's balance by about 0.1 %.
    chip.array_mut().physics_mut().noise = false;
    let chip = chip.with_scene(Scene::flat(0.6).per(EXPOSURE));
    let (_, mut sensor) = wire(chip, CONFIG);
    let mut line = [0; PIXELS];
    let mut mismatch = |sensor: &mut Driver| {
        sensor.capture(&mut line).unwrap();
        let [even, odd] = [0, 1].map(|first| mean(line[first..].iter().copied().step_by(2)));
        (((even - odd) / (even - PEDESTAL)).abs(), sensor.timing().measure_balance(&line).unwrap())
    };
    let (before, balance) = mismatch(&mut sensor);
    sensor.set_timing(CONFIG.balance(balance).checked());
    let (after, again) = mismatch(&mut sensor);
    assert!(before > 0.025 && after < 0.000_3, "{before}, and then {after}");
    assert!(again.ppm().abs_diff(balance.ppm()) < 300);
}

#[test]
fn clearing_pulses_leave_less_of_a_full_well_than_the_noise() {
    let left = |config: Config| {
        let mut chip =
            Tcd1304::new(model::Part::Tcd1304).with_scene(Scene::flat(50.0).per(EXPOSURE));
        let physics = chip.array_mut().physics_mut();
        (physics.noise, physics.non_uniformity) = (false, false);
        let (bench, mut sensor) = wire(chip, config);
        let mut line = [0; PIXELS];
        sensor.capture(&mut line).unwrap();
        bench.advance(Duration::from_secs(60));
        bench.set_scene(Scene::dark());
        sensor.capture(&mut line).unwrap();
        (mean(line) - PEDESTAL) / 65_536.0 * 3_500.0
    };
    let (one_mv, usual_mv) = (left(CONFIG.flushes(1)), left(CONFIG));
    assert!(one_mv > 2.0 && usual_mv < 0.3, "{one_mv} mV, and {usual_mv} mV");
}

#[test]
fn a_board_that_cannot_hold_the_clock_has_its_lines_flagged() {
    for (conversion_ns, holds) in [(750, true), (751, false)] {
        let (bench, mut sensor) = wire(chip(), CONFIG);
        bench.set_adc_cost(Duration::from_nanos(conversion_ns));
        let flags = sensor.capture(&mut [0; PIXELS]).unwrap().flags();
        assert_eq!((flags.is_empty(), bench.take_violations().is_empty()), (holds, holds));
        assert_eq!(flags.contains(Flags::SLOW_CLOCK), !holds);
    }
}

#[test]
fn with_the_shutter_a_stream_that_stood_still_for_a_readout_is_flagged() {
    let (bench, mut sensor) = wire(chip(), CONFIG.exposure(Duration::from_millis(1)));
    for (rest_ms, flags) in [(0, Flags::empty()), (7, Flags::empty()), (8, Flags::SLOW_CLOCK)] {
        bench.advance(Duration::from_millis(rest_ms));
        assert_eq!(sensor.next_line(&mut [0; PIXELS]).unwrap().flags(), flags);
    }
}
