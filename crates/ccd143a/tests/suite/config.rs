use std::time::Duration;

use ccd143a::{Balance, Config, Hertz, Layout, Nanos};
use linescan_core::waveform::Protocol;

const FAST: Config = Config::two_channels().clock(Hertz::mhz(6));

#[test]
fn a_line_is_1041_periods_and_a_transfer() {
    let least = |config: Config| config.checked().schedule().min_exposure().as_nanos();
    assert_eq!(least(FAST), 173_500 + 200);
    assert_eq!(least(FAST.typical_limit().clock(Hertz::mhz(10))), 104_100 + 200);
    let slow = Config::multiplexed().transfer(Nanos::us(2), Nanos::us(3));
    assert_eq!([least(slow), least(slow.transfer_while_high())], [1_049_000, 1_050_000]);

    let schedule = FAST.checked().schedule();
    assert_eq!(schedule.line_period(), schedule.exposure());
    assert_eq!(schedule.sample_rate(), Hertz::mhz(12));
    assert_eq!(Config::external_reset().checked().schedule().sample_rate(), Hertz::mhz(4));
    assert_eq!([FAST, FAST.raw()].map(|config| config.checked().pixels()), [2048, 2082]);
    assert_eq!(FAST.checked().config(), FAST);
}

#[test]
fn a_refusal_has_the_rule_the_limit_and_the_value() {
    let layout = |first, dark| FAST.layout(Layout::new(first, dark));
    let white = |slot| FAST.layout(Layout::new(18, [10, 2070]).with_white(slot));
    for (config, rule, limit, value) in [
        (FAST.clock(Hertz::hz(0)), "clock", 1, 0),
        (FAST.clock(Hertz::hz(6_000_001)), "clock", 6_000_000, 6_000_001),
        (FAST.typical_limit().clock(Hertz::mhz(11)), "clock", 10_000_000, 11_000_000),
        (FAST.settling(Nanos::ns(100)), "clock", 5_000_000, 6_000_000),
        (Config::external_reset().clock(Hertz::mhz(6)), "clock", 5_000_000, 6_000_000),
        (FAST.transfer(Nanos::ZERO, Nanos::ns(50)), "width", 1, 0),
        (FAST.reset_width(Nanos::ZERO), "width", 1, 0),
        (FAST.exposure(Duration::from_micros(173)), "exposure", 173_700, 173_000),
        (FAST.flushes(0), "flushes", 1, 0),
        (FAST.flushes(2).line_period(Duration::ZERO), "line period", 10_347_400, 0),
        (layout(13, [10, 2070]), "first slot", 14, 13),
        (layout(18, [10, 2065]), "first slot", 2066, 2065),
        (layout(18, [10, 2079]), "end of the layout", 2082, 2083),
        (layout(65_536 + 18, [10, 2070]), "first slot", 65_535 + 2048, 2070),
        (white(9), "first slot", 11, 10),
        (white(10), "first slot", 14, 10),
        (white(100), "first slot", 2066, 100),
        (white(2081), "end of the layout", 2082, 2083),
        (layout(18, [10, 2070]).white_reference(3_000), "white", 1, 0),
        (FAST.white_reference(0), "white", 1, 0),
    ] {
        let error = config.check().unwrap_err();
        assert!(error.rule().name().contains(rule), "{error}");
        assert_eq!((error.limit(), error.value()), (limit, value), "{error}");
    }
    assert!([8, 14, 16, 2066, 2080].into_iter().all(|slot| white(slot).check().is_ok()));
    let limits = [499_999, 2_000_001].map(|ppm| Balance::from_ppm(ppm).unwrap_err().limit());
    assert_eq!(limits, [500_000, 2_000_000]);
}

#[test]
fn dark_signal_doubles_every_5_degrees_and_every_8_for_single_pixels() {
    let (millisecond, near) =
        (Duration::from_millis(1), |a: f32, b: f32| (a / b - 1.0).abs() < 1e-5);
    assert!(near(ccd143a::dark_signal(millisecond, 25.0), 0.001));
    assert!(near(ccd143a::dark_signal(millisecond * 3, 40.0), 0.024));
    assert!(near(ccd143a::single_pixel_dark_signal(millisecond, 25.0), 0.001));
    assert!(near(ccd143a::single_pixel_dark_signal(millisecond * 10, 9.0), 0.0025));
    assert!(near(ccd143a::radiant_exposure(2.01), 0.67));
    assert_eq!(ccd143a::position_um(1_000), 13_000.0);
}

#[test]
fn an_engine_is_told_the_exposure_and_the_line_period() {
    let timing = FAST.line_period(Duration::from_secs(1)).checked();
    assert_eq!((timing.exposure_ns(), timing.line_period_ns()), (10_000_000, Some(1_000_000_000)));
}
