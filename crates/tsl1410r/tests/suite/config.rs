use std::time::Duration;

use linescan_core::waveform::Protocol;
use tsl1410r::adc::Scale;
use tsl1410r::{Config, Hertz, Nanos, Part};

const FAST: Config = Config::serial().clock(Hertz::mhz(8));
const PARALLEL: Config = Config::parallel().clock(Hertz::mhz(8));

/// The least exposure, and the line period at that exposure, in nanoseconds.
fn fastest(config: Config) -> (u128, u128) {
    let least = config.checked().schedule().min_exposure();
    (least.as_nanos(), config.exposure(least).checked().schedule().line_period().as_nanos())
}

#[test]
fn the_least_exposure_is_the_datasheets() {
    assert_eq!(fastest(FAST), (177_750, 180_000));
    assert_eq!(fastest(PARALLEL), (97_750, 100_000));
    assert_eq!(fastest(FAST.cascade(2)), (337_750, 340_000));
    let rate = FAST.exposure(Duration::from_nanos(177_750)).checked().schedule().line_rate();
    assert_eq!(rate.floor(), 5_555.0);
}

#[test]
fn only_pixels_that_are_read_take_the_slow_clock() {
    let windowed = |config: Config, window| {
        fastest(config.clock(Hertz::mhz(1)).skip_clock(Hertz::mhz(8)).window(window))
    };
    let time = |read: u128, clocks: u128| read * 1_000 + (clocks - read) * 125 + 20_000;
    assert_eq!(windowed(FAST, 100..200), (time(100, 1262), time(100, 1280)));
    assert_eq!(windowed(FAST, 10..30), (time(12, 1262), time(20, 1280)));
    // In parallel wiring, pixel 640 shares a clock with pixel 0.
    assert_eq!(windowed(PARALLEL, 600..700), (time(82, 622), time(100, 640)));
    assert_eq!(windowed(PARALLEL, 100..1000), (time(622, 622), time(640, 640)));
    assert_eq!(windowed(PARALLEL, 10..700), (time(622, 622), time(640, 640)));
}

#[test]
fn a_slow_amplifier_slows_the_readout() {
    let config = PARALLEL.settling(Nanos::us(2));
    assert_eq!(fastest(config), (622 * 2_000 + 20_000, 640 * 2_000 + 20_000));
    assert_eq!(config.checked().schedule().sample_rate(), Hertz::mhz(1));
    assert_eq!(FAST.checked().schedule().sample_rate(), Hertz::mhz(8));
}

#[test]
fn each_part_has_its_pixels() {
    use Part::*;
    let pixels = [Tsl1401cl, Tsl1402r, Tsl1406r, Tsl1410r, Tsl1412s]
        .map(|part| FAST.part(part).checked().pixels());
    assert_eq!(pixels, [128, 256, 768, 1280, 1536]);
    assert_eq!(FAST.cascade(3).checked().pixels(), 3840);
    assert_eq!(PARALLEL.part(Tsl1402r).window(5..12).checked().pixels(), 7);
    assert_eq!(FAST.checked().config(), FAST);
}

#[test]
fn a_refusal_has_the_rule_the_limit_and_the_value() {
    let millisecond = FAST.exposure(Duration::from_millis(1));
    #[allow(clippy::reversed_empty_ranges)]
    for (config, rule, limit, value) in [
        (FAST.clock(Hertz::hz(4_999)), "clock", 5_000, 4_999),
        (FAST.clock(Hertz::hz(8_000_001)), "clock", 8_000_000, 8_000_001),
        (FAST.skip_clock(Hertz::mhz(9)), "clock", 8_000_000, 9_000_000),
        (FAST.skip_clock(Hertz::mhz(7)), "skip clock", 8_000_000, 7_000_000),
        (FAST.settling(Nanos::us(201)), "settling", 200_000, 201_000),
        (FAST.exposure(Duration::from_nanos(177_749)), "exposure", 177_750, 177_749),
        (FAST.exposure(Duration::from_millis(101)), "exposure", 100_000_000, 101_000_000),
        (PARALLEL.part(Part::Tsl1401cl), "sections", 2, 1),
        (FAST.cascade(0), "devices", 1, 0),
        (FAST.cascade(52), "devices", 51, 52),
        (PARALLEL.cascade(2), "devices", 1, 2),
        (FAST.part(Part::Tsl1402r).cascade(2), "devices", 1, 2),
        (FAST.window(0..1281), "window", 1280, 1281),
        (FAST.window(7..7), "window", 8, 7),
        (FAST.window(9..3), "window", 10, 3),
        (FAST.clock(Hertz::khz(5)), "least exposure", 100_000_000, 252_420_000),
        (FAST.flushes(0), "flushes", 1, 0),
        (millisecond.line_period(Duration::ZERO), "line period", 1_182_250, 0),
        (millisecond.flushes(3).line_period(Duration::ZERO), "line period", 1_542_250, 0),
    ] {
        let error = config.check().unwrap_err();
        assert!(error.rule().name().contains(rule), "{error}");
        assert_eq!((error.limit(), error.value()), (limit, value), "{error}");
    }
}

#[test]
fn units_follow_the_datasheet() {
    // 30 V/(µJ/cm²) × 12.5 µW/cm² × 5 ms
    let volts = Scale::new(12, 5.0).volts(1536);
    assert!((tsl1410r::irradiance(volts, Duration::from_millis(5)) - 12.5).abs() < 1e-4);
    assert_eq!(tsl1410r::position_um(127), 127.0 * 63.5);
    assert_eq!(tsl1410r::position_um(128) - tsl1410r::position_um(127), 63.5);
    assert_eq!(tsl1410r::position_um(1279), 1279.0 * 63.5);
    assert_eq!(tsl1410r::position_um_with_dies(1279, 128), 1279.0 * 63.5 + 9.0 * 49.0);
    assert_eq!(tsl1410r::position_um_with_dies(1279, 0), 1279.0 * 63.5);
}

#[test]
fn an_engine_is_told_the_exposure_and_the_line_period() {
    let timing = FAST.line_period(Duration::from_secs(1)).checked();
    assert_eq!((timing.exposure_ns(), timing.line_period_ns()), (10_000_000, Some(1_000_000_000)));
}

#[test]
fn a_timing_gives_its_config_back() {
    let plain = Config::serial();
    let full = Config::parallel()
        .part(Part::Tsl1412s)
        .skip_clock(Hertz::mhz(3))
        .exposure(Duration::from_millis(100))
        .line_period(Duration::from_secs(3_600))
        .settling(Nanos::us(2))
        .window(7..1_536)
        .flushes(3)
        .inverted(1_023);
    let longest = plain.clock(Hertz::mhz(8)).cascade(51).window(65_000..65_280);
    for config in [plain, full, longest] {
        assert_eq!(config.checked().config(), config);
    }
}
