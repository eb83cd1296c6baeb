//! Each rule, just kept and just broken.

use linescan_sim::s1012x::{FrontEnd, Part, S1012x};
use linescan_sim::{Bound, Model, Time};

use super::{rested, s10121};
use crate::probe::{Probe, assert_limit};

/// A scan after this many periods, at a moment when CLK may fall.
fn after(clocks: usize) -> Probe<S1012x> {
    let mut probe = rested(s10121());
    probe.start().clocks(clocks);
    probe
}

/// Goes on with these edges, each after its wait in nanoseconds.
fn then(mut probe: Probe<S1012x>, edges: &[(u64, &str, bool)]) -> Probe<S1012x> {
    for &(ns, pin, high) in edges {
        probe.ns(ns).set(pin, high);
    }
    probe
}

fn cycle(probe: Probe<S1012x>, low: u64, high: u64) -> Probe<S1012x> {
    then(probe, &[(0, "CLK", false), (low, "CLK", true), (high, "CLK", false)])
}

#[test]
fn each_series_has_its_clock_limit() {
    for &part in Part::ALL {
        let chip = S1012x::new(part);
        let half = if matches!(&chip.name()[..6], "S10122" | "S10123") { 1000 } else { 2000 };
        assert_limit("CLK period", [half, half - 1], |ns| cycle(rested(chip.clone()), half, ns));
    }
}

#[test]
fn duty_counts_only_within_a_scan() {
    const DUTY: &str = "longer half of CLK";
    assert_limit(DUTY, [6000, 6001], |low| cycle(after(5), low, 4000));
    assert_limit(DUTY, [6000, 6001], |high| cycle(after(5), 4000, high));
    assert_limit(DUTY, [129, 128], |clocks| cycle(after(clocks), 1_000_000, 2000));
    assert_limit(DUTY, [130, 129], |clocks| then(after(clocks), &[(1_000_000, "CLK", false)]));
    assert_eq!(cycle(after(5), 9000, 2000).violations()[0].rule.bound, Bound::Maximum);

    let mut probe = after(130);
    probe.ns(1_000_000).start().clocks(1);
    assert_eq!(probe.violations(), []);
}

#[test]
fn st_setup_and_hold() {
    let pulse = |setup, hold| {
        then(rested(s10121()), &[(0, "ST", true), (setup, "CLK", false), (hold, "ST", false)])
    };
    assert_limit("ST setup", [20, 19], |ns| pulse(ns, 20));
    assert_limit("ST hold", [20, 19], |ns| pulse(20, ns));
    assert_limit("ST setup", [20, 19], |ns| {
        let edges = [(0, "CLK", false), (2000, "CLK", true), (2000, "ST", false)];
        then(then(after(0), &edges), &[(ns, "CLK", false)])
    });
    assert_limit("ST hold", [20, 19], |ns| {
        then(rested(s10121()), &[(0, "CLK", false), (ns, "ST", true)])
    });
}

#[test]
fn st_spans_exactly_one_falling_edge() {
    let spanning = |edges| {
        let mut probe = after(0);
        for _ in 0..edges {
            probe.set("CLK", false).ns(2000).set("CLK", true).ns(2000);
        }
        then(probe, &[(0, "ST", false)])
    };
    assert_limit("ST high for two clocks", [1, 2], spanning);
    assert_limit("ST high for no clock", [1, 0], spanning);
}

#[test]
fn a_scan_takes_two_clocks_more_than_its_pixels() {
    let again = |clocks| then(after(clocks), &[(0, "ST", true), (20, "CLK", false)]);
    assert_limit("clocks per scan", [130, 129], again);
    assert_eq!([130, 129].map(|clocks| again(clocks).chip.take_scans()[0].whole), [true, false]);
}

#[test]
fn int_is_high_around_each_falling_edge() {
    let setup = |clocks, ns| {
        then(after(clocks), &[(0, "INT", false), (0, "INT", true), (ns, "CLK", false)])
    };
    assert_limit("INT setup", [30, 29], |ns| setup(0, ns));
    assert_limit("INT setup", [129, 128], |clocks| {
        let edges = [(0, "CLK", false), (100, "INT", false), (1900, "CLK", true)];
        then(then(after(clocks - 1), &edges), &[(1971, "INT", true), (29, "CLK", false)])
    });

    let hold = |clocks, ns| then(after(clocks), &[(0, "CLK", false), (ns, "INT", false)]);
    assert_limit("INT hold", [30, 29], |ns| hold(0, ns));
    assert_limit("INT hold", [128, 127], |clocks| hold(clocks, 29));
    assert_limit("INT low as CLK falls", [128, 127], |clocks| {
        then(hold(clocks, 30), &[(1970, "CLK", true), (2000, "CLK", false)])
    });
    assert_limit("INT low as CLK falls", [true, false], |high| {
        then(after(0), &[(0, "INT", high), (100, "CLK", false)])
    });
}

#[test]
fn int_is_low_long_enough_to_recharge_the_diode() {
    use Part::*;
    let pulse = |chip, clocks, ns| {
        let mut probe = rested(chip);
        probe.start().clocks(clocks);
        then(probe, &[(0, "CLK", false), (100, "INT", false), (ns, "INT", true)])
    };
    for (part, least) in [
        (S10121_128, 495),
        (S10122_128, 200),
        (S10123_256, 200),
        (S10124_256, 225),
        (S15908_512, 600),
        (S15909_1024, 300),
    ] {
        assert_limit("INT low", [least, least - 1], |ns| pulse(S1012x::new(part), 3, ns));
    }
    assert_limit("INT low", [128, 127], |clocks| pulse(s10121(), clocks, 1));

    let mut slow_amplifier = s10121();
    slow_amplifier.board_mut().int_width *= 4;
    assert_limit("INT low", [800, 799], |ns| pulse(slow_amplifier.clone(), 3, ns));
}

/// A period of 5 µs, with the times at which CLK rises and INT falls and rises.
fn period(clk: u64, [falls, rises]: [u64; 2]) -> Probe<S1012x> {
    let mut edges = [(clk, "CLK", true), (falls, "INT", false), (rises, "INT", true)];
    edges.sort_unstable();
    let mut probe = then(after(5), &[(0, "CLK", false)]);
    let start = probe.now;
    for (ns, pin, high) in edges.into_iter().chain([(5000, "CLK", false)]) {
        probe.now = start + Time::ns(ns);
        probe.set(pin, high);
    }
    probe
}

#[test]
fn the_int_maximums_count_only_across_the_rising_edge() {
    assert_limit("INT high after CLK", [2500, 2501], |ns| period(2000, [ns, 4000]));
    assert_limit("INT high after CLK", [3000, 3001], |ns| period(3000, [ns, 4000]));
    assert_limit("INT high before CLK", [2500, 2499], |ns| period(3000, [100, ns]));
    assert_limit("INT high before CLK", [2000, 1999], |ns| period(2000, [100, ns]));
}

#[test]
fn the_switches_have_least_widths() {
    let pulse = |pin, ns| {
        let mut probe = rested(s10121().front_end(FrontEnd::ResetAndClamp));
        probe.chip.board_mut().clamp_width *= 3;
        probe.pulse(pin, ns);
        probe
    };
    assert_limit("RESET high", [200, 199], |ns| pulse("RESET", ns));
    assert_limit("CLAMP high", [600, 599], |ns| pulse("CLAMP", ns));
}

#[test]
fn a_trace_may_begin_anywhere() {
    let mut probe = Probe { chip: s10121().front_end(FrontEnd::Reset), now: Time::ms(7) };
    probe.set("CLK", false).set("ST", true).set("INT", false).set("RESET", true).ns(1);
    probe.set("RESET", false).set("ST", false).set("CLK", true).set("INT", true).ns(30);
    probe.clocks(50).capture();
    assert_eq!(probe.violations(), []);
    let known: Vec<_> = probe.chip.take_scans().iter().map(|it| it.exposed.is_some()).collect();
    assert_eq!(known, [false, true]);
}
