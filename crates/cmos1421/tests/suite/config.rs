use std::time::Duration;

use cmos1421::{Config, Gain, Hertz};
use linescan_core::waveform::Protocol;

/// Each mode with one port: its fastest clock in MHz, and its reset in clocks. Two ports double
/// both. Tables 5, 11 and 12.
const MODES: [(Config<'_>, u32, u64); 5] = [
    (Config::rai(), 20, 400),
    (Config::brai(), 40, 600),
    (Config::roi(), 40, 250),
    (Config::fast_roi(), 50, 250),
    (Config::mrdi(1), 40, 200),
];

fn microseconds(config: Config<'_>, exposure: u64) -> Config<'_> {
    config.clock(Hertz::mhz(1)).exposure(Duration::from_micros(exposure))
}

#[test]
fn each_configuration_has_its_clock_limit_and_reset() {
    for (single, mhz, reset) in MODES {
        for (config, ports) in [(single, 1), (single.dual_port(), 2)] {
            let limit = mhz * ports * 1_000_000;
            assert!(config.clock(Hertz::hz(limit)).check().is_ok());
            assert_eq!(
                config.clock(Hertz::hz(limit + 1)).check().unwrap_err().limit(),
                u64::from(limit)
            );
            let apart =
                microseconds(config, 5_000).line_period(Duration::ZERO).check().unwrap_err();
            assert_eq!(apart.limit() / 1_000, reset * u64::from(ports) + 5_000 + 2053);
        }
    }
}

#[test]
fn line_periods_follow_the_equations() {
    let rai = Config::rai().clock(Hertz::mhz(20)).exposure(Duration::from_micros(100));
    assert_eq!(rai.checked().schedule().line_period(), Duration::from_nanos(4453 * 50));
    for (config, exposure, least, line) in [
        (Config::rai().dual_port(), 10, 1, 800 + 10 + 2053),
        (Config::brai(), 100, 1, 2053),
        (Config::brai(), 1452, 1, 2053),
        (Config::brai(), 1453, 1, 600 + 1453 + 1),
        (Config::brai().dual_port(), 3000, 1, 1200 + 3000 + 1),
        (Config::roi(), 1803, 2053 - 250, 2053),
        (Config::roi().dual_port(), 3000, 2053 - 500, 500 + 3000),
        (Config::mrdi(1), 70, 1, 200 + 70 + 2053),
        (Config::mrdi(4), 12_000, 4 * 2053, 3000),
        (Config::programmed_rai(), 70, 2, 70 + 2053),
    ] {
        let schedule = microseconds(config, exposure).checked().schedule();
        let figures = [schedule.exposure(), schedule.min_exposure(), schedule.line_period()];
        assert_eq!(figures, [exposure, least, line].map(Duration::from_micros), "{config:?}");
    }
}

#[test]
fn the_exposure_is_rounded_to_whole_clocks() {
    let exposure = |config: Config<'_>, ns| {
        config.exposure(Duration::from_nanos(ns)).checked().schedule().exposure().as_nanos()
    };
    assert_eq!(exposure(Config::rai(), 10_499), 10_000);
    assert_eq!(exposure(Config::rai(), 10_500), 11_000);
    assert_eq!(exposure(Config::mrdi(3), 10_000_000), 3 * 3_333_000);
}

#[test]
fn the_adc_rate_counts_every_conversion() {
    let rate = |config: Config<'_>| config.checked().schedule().sample_rate().as_hz() / 1_000_000;
    let modes = [Config::rai(), Config::brai(), Config::roi(), Config::mrdi(1)];
    assert_eq!(modes.map(rate), [2, 1, 1, 1]);
    assert_eq!(modes.map(|config| rate(config.outputs_apart().dual_port())), [4, 2, 1, 1]);
}

#[test]
fn a_refusal_has_the_rule_the_limit_and_the_value() {
    let second = Duration::from_secs(1);
    for (config, rule, limit, value) in [
        (Config::rai().clock(Hertz::hz(99_999)), "clock", 100_000, 99_999),
        (Config::rai().clock(Hertz::hz(0)), "clock", 100_000, 0),
        (Config::rai().exposure(Duration::ZERO), "exposure", 1_000, 0),
        (Config::brai().exposure(Duration::MAX), "exposure", 3_600_000_000_000, u64::MAX),
        (Config::mrdi(0), "reads", 1, 0),
        (Config::mrdi(2).line_period(second), "reads", 1, 2),
        (Config::mrdi(5), "exposure", 5 * 2_053_000, 10_000_000),
    ] {
        let error = config.check().unwrap_err();
        assert!(error.rule().name().contains(rule), "{error}");
        assert_eq!((error.limit(), error.value()), (limit, value), "{error}");
    }
    assert!(Config::mrdi(1).line_period(second).check().is_ok());
}

#[test]
fn units_follow_table_9() {
    assert_eq!(cmos1421::position_um(1_000), 7_000.0);
    for (gain, well, saturation) in [(Gain::High, 5_200, 0.0083), (Gain::Low, 52_000, 0.083)] {
        assert_eq!(gain.full_well(), well);
        assert!((cmos1421::electrons(1.404, gain) / well as f32 - 1.0).abs() < 1e-5);
        assert!((cmos1421::radiant_exposure(1.404, gain) / saturation - 1.0).abs() < 0.01);
    }
}

#[test]
fn an_engine_is_told_the_exposure_and_the_line_period() {
    let timing = Config::rai().line_period(Duration::from_secs(1)).checked();
    assert_eq!((timing.exposure_ns(), timing.line_period_ns()), (10_000_000, Some(1_000_000_000)));
}

#[test]
fn fowler_sampling_needs_room_for_its_first_group() {
    let refusal = |config: Config<'_>| config.check().unwrap_err().limit();
    assert_eq!(refusal(microseconds(Config::fowler(4), 8_211)), 4 * 2_053_000);
    assert_eq!((refusal(Config::fowler(0)), refusal(Config::fowler(4097))), (1, 4096));
    assert_eq!(refusal(Config::fowler(1).line_period(Duration::from_secs(1))), 1);
    assert_eq!(Config::mrdi(4).checked().fowler_plan(), None);
    for (exposure, slots) in [(8_212, 8), (10_000, 8), (100_000, 51), (3_600_000_000, 1_726_622)] {
        let plan = microseconds(Config::fowler(4), exposure).checked().fowler_plan().unwrap();
        assert_eq!((plan.pairs, plan.slots), (4, slots));
        assert_eq!(plan.interval, Duration::from_micros(exposure) / (slots as u32 - 4));
    }
}
