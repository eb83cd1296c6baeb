//! Each rule, just kept and just broken.

use linescan_sim::c12880ma::C12880ma;
use linescan_sim::{Model, Time};

use crate::probe::{Probe, assert_limit};

fn played(waveform: impl Fn(&mut Probe<C12880ma>) -> &mut Probe<C12880ma>) -> Probe<C12880ma> {
    let mut probe = Probe::new(C12880ma::new());
    waveform(&mut probe);
    probe
}

fn cycle(probe: &mut Probe<C12880ma>, high: u64, low: u64) -> &mut Probe<C12880ma> {
    probe.ns(500).set("CLK", true).ns(high).set("CLK", false).ns(low).set("CLK", true)
}

#[test]
fn clock_widths_and_period() {
    assert_limit("CLK high", [90, 89], |high| played(|it| cycle(it, high, 200)));
    assert_limit("CLK low", [90, 89], |low| played(|it| cycle(it, 200, low)));
    assert_limit("CLK period", [100, 99], |low| played(|it| cycle(it, 100, low)));
}

#[test]
fn duty() {
    for limits in [[550, 551], [450, 449]] {
        assert_limit("longer half of CLK", limits, |high| {
            played(|it| cycle(it.set("ST", true), high, 1000 - high))
        });
    }
}

#[test]
fn the_clock_may_stop_only_between_lines() {
    let rule = "CLK period in a line";
    assert_limit(rule, [2500, 2501], |low| played(|it| cycle(it.set("ST", true), 2500, low)));
    assert_limit(rule, [2500, 2501], |low| played(|it| cycle(it.start(6), 2500, low)));
    assert_limit(rule, [375, 374], |clocks| {
        played(|it| it.start(6).clocks(clocks).ns(1_000_000).clocks(1))
    });
    assert_eq!(played(|it| it.clocks(1).ns(1_000_000).start(6)).violations(), []);
}

#[test]
fn a_clock_that_must_never_stop() {
    let running = |high, low| {
        let mut probe = Probe::new(C12880ma::new().clock_never_stops());
        cycle(&mut probe, high, low);
        probe
    };
    assert_limit("CLK period between lines", [2500, 2501], |low| running(2500, low));
    assert_limit("longer half of CLK", [550, 551], |low| running(450, low));
}

#[test]
fn st_high_and_low() {
    assert_limit("ST high", [6, 5], |clocks| played(|it| it.start(clocks)));
    assert_limit("ST low", [375, 374], |clocks| played(|it| it.start(6).clocks(clocks).start(6)));
}

#[test]
fn st_changes_away_from_a_rise_of_the_clock() {
    for high in [true, false] {
        let before = |it: &mut Probe<C12880ma>| _ = it.set("ST", !high).clocks(6);
        assert_limit("ST setup", [45, 44], |ns| {
            played(|it| {
                before(it);
                it.ns(500 - ns).set("ST", high).ns(ns).set("CLK", true)
            })
        });
        assert_limit("ST hold", [45, 44], |ns| {
            played(|it| {
                before(it);
                it.ns(500).set("CLK", true).ns(ns).set("ST", high)
            })
        });
    }
}

#[test]
fn a_trace_may_begin_anywhere() {
    let mut probe = Probe { chip: C12880ma::new(), now: Time::ms(7) };
    probe.set("CLK", false).set("ST", true).clocks(1).set("ST", false).clocks(375).read(6);
    assert_eq!(probe.violations(), []);
    let known: Vec<_> = probe.chip.take_scans().iter().map(|it| it.exposed.is_some()).collect();
    assert_eq!(known, [false, true]);
}
