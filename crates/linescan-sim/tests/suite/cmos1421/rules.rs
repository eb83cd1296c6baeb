//! Each rule, just kept and just broken.

use linescan_sim::cmos1421::{Cmos1421, Mode, Ports};
use linescan_sim::{Model, Time};

use super::{CONFIGS, chip, reset};
use crate::probe::{Probe, assert_limit};

fn rai() -> Probe<Cmos1421> {
    reset(chip(), Mode::Rai, Ports::Single)
}

fn assert_speed(period: u64, probe: impl Fn() -> Probe<Cmos1421>) {
    let cycle = |high, low| {
        let mut probe = probe();
        probe.ns(12).set("TCK", true).wait(Time::ps(high)).set("TCK", false);
        probe.wait(Time::ps(low)).set("TCK", true);
        probe
    };
    let half = period / 2;
    assert_limit("TCK period", [half, half - 1], |low| cycle(half, low));
    assert_limit("TCK high", [half, half - 1], |high| cycle(high, period));
}

#[test]
fn each_configuration_has_its_clock_limit() {
    for (mode, ports, _, period) in CONFIGS {
        assert_speed(period, || reset(chip(), mode, ports));
    }
    assert_speed(20_000, || reset(chip().fast_roi(), Mode::Roi, Ports::Single));
    assert_speed(10_000, || reset(chip().fast_roi(), Mode::Roi, Ports::Dual));
    assert_speed(25_000, || reset(chip().fast_roi(), Mode::Brai, Ports::Single));
    assert_speed(10_000, || {
        let mut probe = rai();
        probe.imode(true, true);
        probe
    });
}

#[test]
fn the_clock_may_stop_only_while_nothing_is_at_stake() {
    const RULE: &str = "TCK period while busy";
    let in_readout = |clocks, ns| {
        let mut probe = rai();
        probe.expose(500).pulse(&["TDI"]).clocks(clocks).ns(ns).clocks(1);
        probe
    };
    assert_limit(RULE, [9950, 9951], |ns| in_readout(100, ns));
    assert_limit(RULE, [2051, 2050], |clocks| in_readout(clocks, 1_000_000));

    let in_exposure = |assume_sampled, sample| {
        let mut probe = rai();
        if assume_sampled {
            probe.chip.assume_sampled();
        }
        probe.expose(500).ns(20_000).clocks(5).pulse(&["TDI"]).ns(12);
        if sample {
            probe.sample(0);
        }
        probe
    };
    assert_limit(RULE, [false, true], |sample| in_exposure(false, sample));
    assert_limit(RULE, [false, true], |assume_sampled| in_exposure(assume_sampled, false));
}

#[test]
fn setup_hold_and_width() {
    let pulse = |pin, setup, hold, width: Option<u64>| {
        let mut probe = rai();
        probe.ns(50).set(pin, true).ns(setup).set("TCK", true).ns(hold).set(pin, false);
        if let Some(low) = width {
            probe.ns(30).set("TCK", false).ns(30).set(pin, true).set(pin, false).ns(low);
            probe.set("TCK", true);
        }
        probe
    };
    for (pin, setup, hold) in [("TX", "TX setup", "TX hold"), ("TDI", "TDI setup", "TDI hold")] {
        assert_limit(setup, [10, 9], |ns| pulse(pin, ns, 20, None));
        assert_limit(setup, [10, 9], |ns| pulse(pin, 20, 20, Some(ns)));
        assert_limit(hold, [10, 9], |ns| pulse(pin, 20, ns, None));
    }
    // Setup and hold add up to the width, which therefore never breaks alone.
    assert_eq!(pulse("TX", 10, 10, None).violations(), []);
    assert_eq!(pulse("TX", 10, 9, None).broken(), ["TX high", "TX hold"]);
}

#[test]
fn reset_timing() {
    assert_limit("TRSTN low", [2000, 1999], |ns| {
        let mut probe = rai();
        probe.set("TRSTN", false).ns(ns).set("TRSTN", true);
        probe
    });
    assert_limit("TMS hold after reset", [10, 9], |ns| {
        let mut probe = rai();
        probe.set("TRSTN", false).set("TMS", true).ns(2000).set("TRSTN", true).ns(20);
        probe.set("TCK", true).ns(ns).set("TMS", false);
        probe
    });
    assert_limit("pulse before the first reset", [2000, 1999], |ns| {
        let mut probe = Probe::new(chip());
        probe.chip.power_up();
        probe.ns(ns).set("TRSTN", true).imode(true, false).clocks(1).pulse(&["TX"]);
        probe
    });
}

#[test]
fn a_wired_tms_is_high_from_the_end_of_a_reset_to_the_first_clock() {
    const RULE: &str = "TMS low as reset ends";
    let reset = |chip, [in_reset, at_clock]: [bool; 2]| {
        let mut probe = Probe::new(chip);
        probe.set("TMS", in_reset).ns(2000).set("TRSTN", true).ns(1);
        probe.set("TMS", at_clock).clocks(1).set("TMS", false).clocks(2);
        probe
    };
    for wrong in [[false, false], [true, false], [false, true]] {
        assert_limit(RULE, [[true, true], wrong], |levels| reset(chip().tms_wired(), levels));
    }
    assert_eq!(reset(chip(), [false, false]).violations(), [], "TMS may be tied low");
    assert_eq!(reset(chip(), [true, false]).broken(), [RULE], "a TMS that was high is wired");
}

#[test]
fn a_reset_may_cut_anything_short() {
    let mut probe = rai();
    probe.expose(500).pulse(&["TDI"]).clocks(99).set("TX", true).ns(20).set("TCK", true);
    probe.chip.take_violations();
    probe.set("TRSTN", false).set("TCK", false).set("TX", false).ns(1_000_000);
    probe.reset(Mode::Rai).expose(401).read();
    assert_eq!(probe.violations(), []);
    let whole: Vec<_> = probe.chip.take_scans().iter().map(|scan| scan.whole).collect();
    assert_eq!(whole, [false, true]);
}

#[test]
fn pulses_keep_their_distances() {
    for (mode, ports, reset_clocks, _) in CONFIGS {
        let pair = |first: &[&str], clocks: usize, second: &[&str]| {
            let mut probe = reset(chip(), mode, ports);
            probe.pulse(first).clocks(clocks - 1).pulse(second);
            probe
        };
        let (tx, tdi) = (&["TX"][..], &["TDI"][..]);
        if mode == Mode::Roi {
            let both = &["TX", "TDI"][..];
            assert_limit("TX to TX", [2053, 2052], |clocks| pair(both, clocks, both));
            assert_limit("TDI without TX in ROI", [both, tdi], |pins| pair(tx, 3000, pins));
            continue;
        }
        assert_limit("TX to TDI", [reset_clocks + 1, reset_clocks], |n| pair(tx, n, tdi));
        assert_limit("TDI to TDI", [2052, 2051], |clocks| pair(tdi, clocks, tdi));
        if mode == Mode::Rai {
            assert_limit("TDI to TX", [2053, 2052], |clocks| pair(tdi, clocks, tx));
            assert_limit("TX to TX", [2053, 2052], |n| pair(tx, reset_clocks + n, tx));
        } else if mode == Mode::Brai {
            assert_limit("TX to TX", [2053, 2052], |clocks| pair(tx, clocks, tx));
            assert_eq!(pair(tdi, 1, tx).violations(), []);
            assert_eq!(pair(tx, 3000, &["TX", "TDI"]).broken(), ["TDI to TX"]);
        }
    }
}

#[test]
fn pulses_last_one_clock_and_need_power() {
    for (pin, rule) in [("TX", "TX high for two clocks"), ("TDI", "TDI high for two clocks")] {
        assert_limit(rule, [1, 2], |clocks| {
            let mut probe = rai();
            probe.set(pin, true).clocks(clocks).set(pin, false).clocks(1);
            probe
        });
        assert_limit("pulse in power-down", [false, true], |down| {
            let mut probe = rai();
            probe.set("PD", true).clocks(3).set("PD", down).pulse(&[pin]);
            probe
        });
    }
}

#[test]
fn a_programmed_read_takes_two_clocks_with_tx_low() {
    const RULE: &str = "programmed read not two TDI clocks with TX low";
    let read = |tx, clocks| {
        let mut probe = rai();
        probe.program("100").clocks(10).set("TX", tx).set("TDI", true).clocks(clocks);
        probe.set("TDI", false).clocks(1);
        probe
    };
    assert_limit(RULE, [2, 1], |clocks| read(false, clocks));
    assert_limit(RULE, [2, 3], |clocks| read(false, clocks));
    assert_eq!(read(true, 2).broken(), ["TDI to TX", RULE]);
    assert_limit("TDI to TX", [2049, 2048], |clocks| {
        let mut probe = read(false, 2);
        probe.clocks(clocks).pulse(&["TX"]);
        probe
    });
}

#[test]
fn a_trace_may_begin_anywhere_and_lack_pins() {
    let trace = |chip, clocks| {
        let mut probe = Probe { chip, now: Time::ms(3) };
        probe.set("TCK", true).set("TX", false).set("TDI", false).ns(1).set("TCK", false);
        probe.clocks(7).pulse(&["TDI"]).clocks(2052).expose(clocks).pulse(&["TDI"]).clocks(2051);
        probe
    };
    let running = || chip().running(Mode::Rai, Ports::Dual);
    assert_limit("TX to TDI", [801, 800], |clocks| trace(running(), clocks));
    let scans = trace(running(), 900).chip.take_scans();
    let exposures: Vec<_> = scans.iter().map(|it| it.exposure().map(|it| it.as_nanos())).collect();
    assert_eq!(exposures, [None, Some(5000)]);
    assert_eq!(trace(chip(), 5).violations(), [], "no mode is known");
}
