use std::time::Duration;

use c12880ma::{Config, Hertz, Nanos, wavelengths};
use linescan_core::waveform::Protocol;

const FASTEST: Config = Config::new().clock(Hertz::mhz(5));

#[test]
fn the_shortest_line_is_381_clocks_and_six_for_eos() {
    let least = FASTEST.checked().schedule().min_exposure();
    assert_eq!(least, Duration::from_nanos(54 * 200));
    let schedule = FASTEST.exposure(least).checked().schedule();
    assert_eq!(schedule.line_period(), Duration::from_nanos(387 * 200));
    assert_eq!(schedule.sample_rate(), Hertz::mhz(5));
}

#[test]
fn the_default_clock_leaves_a_slow_converter_room_within_the_video_pulse() {
    let signals = Config::default().checked().signals();
    assert_eq!((signals.leeway, signals.free_clock), (Nanos::ns(1_567), true));
}

#[test]
fn a_refusal_has_the_rule_the_limit_and_the_value() {
    for (config, rule, limit, value) in [
        (FASTEST.clock(Hertz::hz(0)), "clock", 200_000, 0),
        (FASTEST.clock(Hertz::hz(199_999)), "clock", 200_000, 199_999),
        (FASTEST.clock(Hertz::hz(5_000_001)), "clock", 5_000_000, 5_000_001),
        (FASTEST.settling(Nanos::ns(101)), "settling", 100, 101),
        (FASTEST.exposure(Duration::from_nanos(10_799)), "exposure", 10_800, 10_799),
        (FASTEST.line_period(Duration::ZERO), "line period", 10_000_000 + 333 * 200, 0),
    ] {
        let error = config.check().unwrap_err();
        assert!(error.to_string().contains(rule), "{error}");
        assert_eq!((error.limit(), error.value()), (limit, value), "{error}");
    }
}

#[test]
fn the_makers_coefficients_count_pixels_from_1() {
    let sheet = [
        312.0790493,
        2.681652834,
        -8.061777879e-4,
        -1.052906745e-5,
        1.925845957e-8,
        -7.465510101e-12,
    ];
    let axis = wavelengths(sheet).unwrap();
    for pixel in 1..=288_u16 {
        let terms = (0..).zip(sheet).map(|(power, it)| it * f64::from(pixel).powi(power));
        assert!((axis.at((pixel - 1).into()) - terms.sum::<f64>()).abs() < 1e-9);
    }
}

#[test]
fn coefficients_that_cannot_be_a_spectrometers_are_refused() {
    for (b1, b2) in [(0.0, 0.0), (f64::NAN, 0.0), (2.7, -8e-2), (-2.7, 0.0)] {
        assert!(wavelengths([312.0, b1, b2, 0.0, 0.0, 0.0]).is_err(), "{b1}, {b2}");
    }
}
