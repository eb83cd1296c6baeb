//! Each rule, just kept and just broken.

use linescan_sim::tcd1304::{Part, Tcd1304};
use linescan_sim::{Model, Time};

use super::{CLOCKS, at_rest, tcd1304};
use crate::probe::{Probe, assert_limit};

fn cycle(chip: Tcd1304, high: u64, low: u64) -> Probe<Tcd1304> {
    let mut probe = at_rest(chip);
    probe.set("PHI_M", true).ns(high).set("PHI_M", false).ns(low).set("PHI_M", true);
    probe
}

fn played(waveform: impl Fn(&mut Probe<Tcd1304>) -> &mut Probe<Tcd1304>) -> Probe<Tcd1304> {
    let mut probe = at_rest(tcd1304());
    waveform(&mut probe);
    probe
}

#[test]
fn clock_widths() {
    assert_limit("PHI_M high", [100, 99], |high| cycle(tcd1304(), high, 200));
    assert_limit("PHI_M low", [100, 99], |low| cycle(tcd1304(), 200, low));
}

#[test]
fn the_greatest_clock_follows_the_supply() {
    for (part, volts, least) in
        [(Part::Tcd1304, 4.0, 250), (Part::Tcd1304, 3.9, 417), (Part::Tcd1254, 3.3, 250)]
    {
        assert_limit("PHI_M period", [least, least - 1], |period| {
            cycle(Tcd1304::new(part).supply(volts), 125, period - 125)
        });
    }
}

#[test]
fn the_clock_may_stop_only_between_readouts() {
    let paused = |part, clocks, ns| {
        let mut probe = at_rest(Tcd1304::new(part));
        probe.clocks(1).ns(50_000).start().clocks(clocks).ns(ns).clocks(1);
        probe
    };
    let rule = "PHI_M period in readout";
    assert_limit(rule, [750, 751], |ns| paused(Part::Tcd1304, 100, ns));
    assert_limit(rule, [2000, 2001], |ns| paused(Part::Tcd1254, 100, ns));
    assert_limit(rule, [2000, 2001], |ns| paused(Part::Tcd1103, 100, ns));
    assert_limit(rule, [CLOCKS - 1, CLOCKS - 2], |clocks| paused(Part::Tcd1304, clocks, 9000));
    assert_limit(rule, [750, 751], |ns| {
        played(|it| it.set("ICG", false).clocks(1).pulse().ns(ns).clocks(1))
    });
}

#[test]
fn a_clock_that_must_never_stop() {
    assert_limit("PHI_M period between readouts", [1000, 1001], |low| {
        cycle(tcd1304().clock_never_stops(), 250, low)
    });
}

#[test]
fn t2() {
    let delayed = |ns| played(|it| it.set("ICG", false).ns(ns).set("SH", true));
    assert_limit("least ICG fall to SH rise", [100, 99], delayed);
    assert_limit("longest ICG fall to SH rise", [1000, 1001], delayed);
}

#[test]
fn t3() {
    assert_limit("SH high", [1000, 999], |ns| {
        played(|it| it.set("SH", true).ns(ns).set("SH", false))
    });
}

#[test]
fn the_pulses_around_a_sampled_exposure_are_alike() {
    let line = |chip, first_ns, sampled| {
        let mut probe = at_rest(chip);
        probe.set("SH", true).ns(first_ns).set("SH", false).ns(10_000).start().clocks(3);
        if sampled {
            probe.sample(0);
        }
        probe
    };
    let rule = "mismatch of SH pulses";
    assert_limit(rule, [1100, 1101], |ns| line(tcd1304(), ns, true));
    assert_limit(rule, [1500, 1501], |ns| line(tcd1304().sh_tolerance(50.0), ns, true));
    assert_limit(rule, [false, true], |assume_sampled| {
        let mut chip = tcd1304();
        if assume_sampled {
            chip.assume_sampled();
        }
        line(chip, 5000, false)
    });
}

#[test]
fn t1() {
    assert_limit("SH fall to ICG rise", [400, 399], |ns| {
        played(|it| it.set("ICG", false).clocks(1).pulse().clocks(1).ns(ns).open_gate())
    });
}

#[test]
fn t4() {
    assert_limit("ICG rises while PHI_M is low", [0, 1], |ns| {
        played(|it| {
            it.set("ICG", false).clocks(1).pulse().clocks(2);
            it.set("PHI_M", true).ns(250).set("PHI_M", false).ns(ns).set("ICG", true)
        })
    });
}

#[test]
fn the_shutters_period() {
    assert_limit("SH period", [9000, 8999], |ns| played(|it| it.pulse().ns(ns).pulse()));
}

#[test]
fn icg_is_low_for_one_whole_sh_pulse() {
    let mut early = played(|it| it.set("SH", true).ns(500).set("ICG", false));
    assert_eq!(early.broken(), ["ICG edge during SH"]);
    let mut late = played(|it| it.set("ICG", false).clocks(1).set("SH", true).open_gate());
    assert_eq!(late.broken(), ["ICG edge during SH"]);

    let pulses = |count| {
        played(|it| {
            it.set("ICG", false).clocks(1);
            (0..count).fold(it, |it, _| it.pulse().clocks(20)).open_gate()
        })
    };
    assert_limit("ICG low for no SH pulse", [1, 0], pulses);
    assert_limit("ICG low for two SH pulses", [1, 2], pulses);
}

#[test]
fn a_line_takes_all_its_clocks() {
    for (part, clocks) in [(Part::Tcd1304, CLOCKS), (Part::Tcd1254, 5094), (Part::Tcd1103, 3092)] {
        assert_limit("clocks per line", [clocks, clocks - 1], |clocks| {
            let mut probe = at_rest(Tcd1304::new(part));
            probe.start().clocks(clocks - 1).start();
            probe
        });
    }
}

#[test]
fn a_trace_may_begin_anywhere() {
    let mut probe = Probe { chip: tcd1304(), now: Time::ms(7) };
    probe.set("PHI_M", false).set("SH", true).set("ICG", false).ns(1).set("SH", false);
    probe.set("ICG", true).clocks(3).read();
    probe.read();
    assert_eq!(probe.violations(), []);
    let known: Vec<_> = probe.chip.take_scans().iter().map(|it| it.exposed.is_some()).collect();
    assert_eq!(known, [false, true]);
}
