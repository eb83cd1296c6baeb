//! Each rule, just kept and just broken.

use std::time::Duration;

use linescan_sim::ccd143a::Ccd143a;
use linescan_sim::{Model, Time};

use crate::probe::{Probe, assert_limit};

fn on(
    chip: Ccd143a,
    waveform: impl Fn(&mut Probe<Ccd143a>) -> &mut Probe<Ccd143a>,
) -> Probe<Ccd143a> {
    let mut probe = Probe::new(chip);
    waveform(&mut probe);
    probe
}

#[test]
fn the_transport_clock_has_two_limits() {
    for (chip, least) in [(Ccd143a::new(), 167), (Ccd143a::new().typical_limit(), 100)] {
        assert_limit("PHI_T period", [least, least - 1], |ns| {
            on(chip.clone(), |it| it.pulse("PHI_T", 50).ns(ns - 50).set("PHI_T", true))
        });
        assert_limit("PHI_T period", [least, least - 1], |ns| {
            on(chip.clone(), |it| it.pulse("PHI_T", 500).ns(50).pulse("PHI_T", ns - 50))
        });
    }
}

#[test]
fn the_transfer_pulse_and_the_stillness_around_it() {
    let transfer = |before, width, after| {
        on(Ccd143a::new(), |it| {
            it.pulse("PHI_T", 100).ns(before).pulse("PHI_X", width).ns(after).clocks(1)
        })
    };
    assert_limit("PHI_T still before PHI_X", [50, 49], |ns| transfer(ns, 100, 50));
    assert_limit("PHI_X high", [100, 99], |ns| transfer(50, ns, 50));
    assert_limit("PHI_T still after PHI_X", [50, 49], |ns| transfer(50, 100, ns));
    assert_limit("PHI_T edge during PHI_X", [0, 1], |clocks| {
        on(Ccd143a::new(), |it| it.set("PHI_X", true).ns(100).clocks(clocks).set("PHI_X", false))
    });
}

#[test]
fn the_transfer_has_its_phase() {
    for (chip, right) in [(Ccd143a::new(), false), (Ccd143a::new().transfer_while_high(), true)] {
        assert_limit("PHI_X in the wrong half of PHI_T", [right, !right], |high| {
            on(chip.clone(), |it| it.set("PHI_T", high).ns(50).transfer())
        });
    }
}

#[test]
fn a_line_takes_1041_periods() {
    assert_limit("clocks per line", [1041, 1040], |clocks| {
        on(Ccd143a::new(), |it| it.transfer().clocks(clocks).wait(Time::ms(1)).transfer())
    });
}

#[test]
fn the_resets_have_a_least_width() {
    for (rule, pin) in [("PHI_RA high", "PHI_RA"), ("PHI_RB high", "PHI_RB")] {
        assert_limit(rule, [20, 19], |ns| {
            on(Ccd143a::new().external_reset(), |it| it.pulse(pin, ns))
        });
    }
}

#[test]
fn the_assumed_times_can_be_set() {
    let [width, guard, reset] = [300, 10, 70].map(Duration::from_nanos);
    let chip = || Ccd143a::new().external_reset().transfer(width, guard).reset_width(reset);
    let pulses = |[before, width, after, reset]: [u64; 4]| {
        on(chip(), |it| {
            it.pulse("PHI_T", 200).ns(before).pulse("PHI_X", width).ns(after).clocks(1);
            it.pulse("PHI_RB", reset)
        })
    };
    let least = [10, 300, 10, 70];
    assert_limit("PHI_T still before PHI_X", [least, [9, 300, 10, 70]], pulses);
    assert_limit("PHI_X high", [least, [10, 299, 10, 70]], pulses);
    assert_limit("PHI_T still after PHI_X", [least, [10, 300, 9, 70]], pulses);
    assert_limit("PHI_RB high", [least, [10, 300, 10, 69]], pulses);
}

#[test]
fn a_trace_may_begin_anywhere() {
    let begun = |high| {
        let mut probe = Probe { chip: Ccd143a::new().external_reset(), now: Time::ms(7) };
        probe.set("PHI_T", high).set("PHI_X", !high).set("PHI_RA", true).ns(1);
        probe.set("PHI_RA", false).set("PHI_T", false).set("PHI_X", false).ns(100);
        probe.clocks(if high { 300 } else { 1041 }).capture();
        assert_eq!(probe.violations(), []);
        probe.chip.take_scans().iter().map(|it| it.exposed.is_some()).collect::<Vec<_>>()
    };
    assert_eq!(begun(true), [false, true]);
    assert_eq!(begun(false), [false, true, true]);
}

#[test]
fn a_gate_stays_open_until_its_cell_has_settled() {
    for (pin, high, setup) in [
        ("PHI_SHGA", "PHI_SHGA high", "PHI_T still before PHI_SHGA falls"),
        ("PHI_SHGB", "PHI_SHGB high", "PHI_T still before PHI_SHGB falls"),
    ] {
        for chip in [Ccd143a::new(), Ccd143a::new().external_reset()] {
            let chip = || chip.clone().external_gates();
            assert_limit(high, [40, 39], |ns| on(chip(), |it| it.pulse(pin, ns)));
            assert_limit(setup, [40, 39], |ns| {
                on(chip(), |it| it.set(pin, true).ns(50).set("PHI_T", true).ns(ns).set(pin, false))
            });
        }
    }
}
