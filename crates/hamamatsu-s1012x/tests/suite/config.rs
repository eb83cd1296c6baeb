use std::time::Duration;

use hamamatsu_s1012x::{Config, Hertz, Nanos, Part};
use linescan_core::waveform::Protocol;

const LONG: Config = Config::new(Part::S10124_1024);

#[test]
fn the_parts_are_those_of_table_1() {
    let series: [(_, &[usize], _, _, _, u32); 6] = [
        ("S10121", &[128, 256, 512], 50.0, 2500.0, 165.0, 250),
        ("S10122", &[128, 256, 512], 50.0, 500.0, 32.0, 500),
        ("S10123", &[256, 512, 1024], 25.0, 500.0, 14.0, 500),
        ("S10124", &[256, 512, 1024], 25.0, 2500.0, 75.0, 250),
        ("S15908", &[512], 50.0, 2500.0, 200.0, 250),
        ("S15909", &[1024], 25.0, 2500.0, 100.0, 250),
    ];
    let mut parts = Part::ALL.iter();
    for (name, lengths, pitch, height, charge, khz) in series {
        for &pixels in lengths {
            let part = *parts.next().unwrap();
            assert!(part.order_code().starts_with(&format!("{name}-{pixels}Q")));
            assert_eq!(
                (part.pitch_um(), part.height_um(), part.saturation_pc()),
                (pitch, height, charge)
            );
            let timing = Config::new(part).checked();
            let scan = Duration::from_millis(pixels as u64 + 2) / khz;
            assert_eq!((timing.pixels(), timing.schedule().min_exposure()), (pixels, scan));
            let fast = timing.config().clock(Hertz::khz(khz + 1)).check();
            assert_eq!(fast.unwrap_err().limit(), u64::from(khz) * 1_000);
        }
    }
    assert_eq!(parts.next(), None);
}

#[test]
fn the_longest_part_scans_243_times_a_second() {
    let schedule = LONG.exposure(Duration::from_micros(4_104)).checked().schedule();
    assert!((schedule.line_rate() - 243.7).abs() < 0.05);
    assert_eq!(schedule.sample_rate(), Hertz::khz(250));
    assert_eq!(LONG.digital_cds().checked().schedule().sample_rate(), Hertz::khz(500));
}

#[test]
fn a_refusal_has_the_rule_the_limit_and_the_value() {
    let slow_board = LONG.switch_widths(Nanos::us(1), Nanos::us(2)).settling(Nanos::ns(1_940));
    for (config, rule, limit, value) in [
        (LONG.clock(Hertz::hz(0)), "clock", 1, 0),
        (slow_board, "clock", 100_000, 250_000),
        (LONG.exposure(Duration::from_millis(4)), "exposure", 4_104_000, 4_000_000),
        (LONG.flushes(0), "flushes", 1, 0),
        (LONG.flushes(3).line_period(Duration::ZERO), "line period", 22_312_000, 0),
    ] {
        let error = config.check().unwrap_err();
        assert!(error.rule().name().contains(rule), "{error}");
        assert_eq!((error.limit(), error.value()), (limit, value), "{error}");
    }
}

#[test]
fn units_follow_the_documents_example() {
    assert_eq!(hamamatsu_s1012x::feedback_pf(Part::S10121_512, 5.0), 33.0);
    assert_eq!(hamamatsu_s1012x::charge_pc(5.0, 33.0), 165.0);
    assert_eq!(hamamatsu_s1012x::position_um(Part::S15909_1024, 100), 2_500.0);
}

#[test]
fn an_engine_is_told_the_exposure_and_the_line_period() {
    let timing = LONG.line_period(Duration::from_secs(1)).checked();
    assert_eq!((timing.exposure_ns(), timing.line_period_ns()), (10_000_000, Some(1_000_000_000)));
}
