//! Each rule, just kept and just broken.

use linescan_sim::{Bound, Model, Quantity, Time};

use super::tsl1410r;
use crate::probe::{Probe, assert_limit};

fn cycles(high: u64, low: u64) -> Probe<impl Model> {
    let mut probe = Probe::new(tsl1410r());
    probe.set("CLK", true).ns(high).set("CLK", false).ns(low).set("CLK", true);
    probe
}

#[test]
fn clock_widths_and_period() {
    assert_limit("CLK high", [50, 49], |high| cycles(high, 100));
    assert_limit("CLK low", [50, 49], |low| cycles(100, low));
    assert_limit("CLK period", [65, 64], |low| cycles(60, low));
}

#[test]
fn the_clock_may_stop_only_between_lines() {
    let paused = |clocks, ns| {
        let mut probe = Probe::new(tsl1410r());
        probe.start().clocks(clocks).ns(ns).clocks(1);
        probe
    };
    assert_limit("CLK period in readout", [199_875, 199_876], |ns| paused(100, ns));
    assert_limit("CLK period in readout", [1280, 1279], |clocks| paused(clocks, 1_000_000));

    let violation = paused(0, 299_875).violations()[0];
    assert_eq!((violation.rule.bound, violation.time), (Bound::Maximum, Time::ns(300_020)));
    assert_eq!(violation.rule.limit, Quantity::Time(Time::us(200)));
    assert_eq!(violation.measured, Quantity::Time(Time::us(300)));
}

#[test]
fn si_setup() {
    assert_limit("SI setup", [20, 19], |ns| {
        let mut probe = Probe::new(tsl1410r());
        probe.set("SI", true).ns(ns).clocks(1);
        probe
    });
}

#[test]
fn si_falls_before_the_next_clock() {
    assert_limit("SI high for two clocks", [1, 2], |clocks| {
        let mut probe = Probe::new(tsl1410r());
        probe.set("SI", true).ns(20).clocks(clocks).set("SI", false).clocks(1);
        probe
    });
}

#[test]
fn a_line_takes_one_clock_more_than_its_pixels() {
    for (chip, n) in [(tsl1410r(), 1280), (tsl1410r().parallel(), 640)] {
        assert_limit("clocks per line", [n, n - 1], |more| {
            let mut probe = Probe::new(chip.clone());
            probe.start().clocks(more).ns(30_000).start();
            probe
        });
    }
    for pin in ["SI", "HOLD"] {
        assert_limit("clocks per line", [1280, 1279], |more| {
            let mut probe = Probe::new(tsl1410r().hold_apart());
            probe.start().clocks(more).ns(30_000).set(pin, true);
            probe
        });
    }
}

#[test]
fn a_line_that_is_cut_short_is_not_whole() {
    let mut probe = Probe::new(tsl1410r());
    probe.start().clocks(500).read();
    let scans: Vec<_> = probe.chip.take_scans().iter().map(|it| (it.whole, it.samples)).collect();
    assert_eq!(scans, [(false, 0), (true, 1280)]);
}

#[test]
fn charge_transfer() {
    for (chip, pin) in [(tsl1410r(), "SI"), (tsl1410r().hold_apart(), "HOLD")] {
        assert_limit("charge transfer", [19_875, 19_874], |ns| {
            let mut probe = Probe::new(chip.clone());
            probe.start().clocks(100).ns(10).clocks(1180).ns(ns).set(pin, true);
            probe
        });
    }
}

#[test]
fn least_exposure_is_the_datasheets() {
    for (chip, n, least) in [(tsl1410r(), 1280, 177_750), (tsl1410r().parallel(), 640, 97_750)] {
        let mut probe = Probe::new(chip);
        probe.start().clocks(n).ns(19_875).read();
        assert_eq!(probe.violations(), []);
        assert_eq!(probe.chip.take_scans()[1].exposure().unwrap().as_nanos(), least);
        probe.ns(19_874).start();
        assert_eq!(probe.broken(), ["charge transfer", "least exposure"]);
    }
}

#[test]
fn a_long_exposure_counts_only_if_it_is_sampled() {
    assert_limit("longest exposure", [0, 1], |ns| {
        let mut probe = Probe::new(tsl1410r());
        probe.capture(Time::ms(100) + Time::ns(ns));
        probe
    });
    assert_limit("longest exposure", [false, true], |assume_sampled| {
        let mut probe = Probe::new(tsl1410r());
        if assume_sampled {
            probe.chip.assume_sampled();
        }
        probe.start().clocks(1280).wait(Time::ms(500)).start().clocks(1280).sample(0);
        probe
    });
}

#[test]
fn a_trace_may_begin_anywhere() {
    let mut probe = Probe { chip: tsl1410r(), now: Time::ms(7) };
    probe.set("CLK", true).set("SI", true).ns(1).set("SI", false).set("CLK", false).ns(65);
    probe.clocks(300).ns(20_000).read();
    probe.ns(20_000).read();
    assert_eq!(probe.violations(), []);
    let known: Vec<_> = probe.chip.take_scans().iter().map(|it| it.exposed.is_some()).collect();
    assert_eq!(known, [false, true]);
}

#[test]
fn a_line_that_is_sampled_may_be_held_for_100_ms() {
    let held = |ns: u64| {
        let mut probe = Probe::new(tsl1410r().hold_apart());
        probe.start().clocks(1280).ns(30_000).set("HOLD", true).ns(ns - 20).start();
        probe
    };
    assert_limit("longest hold", [100_000_000, 100_000_001], |ns| {
        let mut probe = held(ns);
        probe.sample(0);
        probe
    });
    assert_eq!(held(1_000_000_000).clocks(1280).violations(), []);
}
