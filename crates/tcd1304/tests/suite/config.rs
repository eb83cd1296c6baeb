use std::time::Duration;

use linescan_core::waveform::Protocol;
use tcd1304::{Config, Hertz, Nanos, Part};

const CONFIG: Config = Config::new(Part::Tcd1304);

#[test]
fn the_parts_have_their_elements() {
    let facts: Vec<_> =
        Part::ALL.iter().map(|it| (it.name(), it.pixels(), it.elements())).collect();
    assert_eq!(facts, [("TCD1304", 3648, 3694), ("TCD1254", 2500, 2547), ("TCD1103", 1500, 1546)]);
    assert_eq!([CONFIG, CONFIG.raw()].map(|config| config.checked().pixels()), [3648, 3694]);
    let rates = [Part::Tcd1304, Part::Tcd1254].map(|it| Config::new(it).checked().schedule());
    assert_eq!(rates.map(|it| it.sample_rate()), [Hertz::khz(500), Hertz::mhz(1)]);
}

#[test]
fn an_exposure_shorter_than_a_readout_and_a_transfer_uses_the_shutter() {
    let at = |ns| {
        let timing = CONFIG.exposure(Duration::from_nanos(ns)).checked();
        assert_eq!(CONFIG.checked().with_exposure(Duration::from_nanos(ns)), Ok(timing));
        (timing.uses_shutter(), timing.schedule().line_period().as_nanos())
    };
    // 14,776 clocks, and 16 for the transfer.
    assert_eq!(at(7_396_000), (false, 7_396_000));
    assert_eq!(at(300_000_000_000), (false, 300_000_000_000));
    // Five more periods of SH, the last pulse and its two clocks, and t1 with its one.
    assert_eq!(at(10_000), (true, 10_000 + 7_388_000 + 50_000 + 3_000 + 5_500));
    assert!(at(7_395_999).0);
}

#[test]
fn a_refusal_has_the_rule_the_limit_and_the_value() {
    let sibling = Config::new(Part::Tcd1254);
    for (config, rule, limit, value) in [
        (CONFIG.clock(Hertz::hz(0)), "clock", 800_000, 0),
        (CONFIG.clock(Hertz::hz(799_999)), "clock", 800_000, 799_999),
        (CONFIG.supply_mv(3_999).clock(Hertz::hz(2_400_001)), "under 4 V", 2_400_000, 2_400_001),
        (CONFIG.supply_mv(4_000).clock(Hertz::hz(4_000_001)), "clock", 4_000_000, 4_000_001),
        (sibling.clock(Hertz::khz(399)), "clock", 400_000, 399_000),
        (sibling.clock(Hertz::mhz(5)), "clock", 4_000_000, 5_000_000),
        (CONFIG.supply_mv(2_999), "supply", 3_000, 2_999),
        (CONFIG.supply_mv(5_501), "supply", 5_500, 5_501),
        (CONFIG.shift_width(Nanos::ns(999)), "width of SH", 1_000, 999),
        (CONFIG.shift_width(Nanos::ns(u32::MAX)), "width of SH", 1_000_000, u32::MAX.into()),
        (CONFIG.settling(Nanos::ns(2_001)), "settling", 2_000, 2_001),
        (CONFIG.exposure(Duration::from_nanos(9_999)), "exposure", 10_000, 9_999),
        (CONFIG.clock(Hertz::khz(2_400)).exposure(Duration::ZERO), "exposure", 24 * 418, 0),
        (CONFIG.shift_width(Nanos::us(20)).exposure(Duration::ZERO), "exposure", 21_000, 0),
        (CONFIG.flushes(0), "flushes", 1, 0),
        (CONFIG.line_period(Duration::ZERO), "line period", 24_834_000, 0),
    ] {
        let error = config.check().unwrap_err();
        assert!(error.to_string().contains(rule), "{error}");
        assert_eq!((error.limit(), error.value()), (limit, value), "{error}");
    }
}

#[test]
fn an_element_may_be_sampled_as_soon_as_it_has_settled() {
    let leeway = |config: Config| config.checked().signals().leeway.as_ns();
    assert_eq!(leeway(CONFIG), 1_500);
    assert_eq!(leeway(CONFIG.settling(Nanos::us(2))), 0);
    assert_eq!(leeway(Config::new(Part::Tcd1103)), 750);
    assert!(CONFIG.checked().signals().free_clock);
}
