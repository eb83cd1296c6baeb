//! What the chip puts out, and when.

use std::time::Duration;

use linescan_sim::ccd143a::Layout;
use linescan_sim::{Model, Slot, Time};

use super::{EXPOSURE, lit};
use crate::probe::{Probe, assert_near, ragged};

#[test]
fn both_wirings_read_the_scene() {
    for chip in [lit(ragged), lit(ragged).multiplexed()] {
        let mut probe = Probe::new(chip);
        for (pixel, &volts) in probe.capture()[18..2066].iter().enumerate() {
            assert_near(volts, 5.0 - 2.0 * ragged(pixel), 1e-9);
            assert_near(volts, probe.chip.expected_volts(pixel, Time::ZERO..EXPOSURE), 1e-9);
        }
        assert_eq!(probe.violations(), []);
        let exposures: Vec<_> = probe.chip.take_scans().iter().map(|it| it.exposure()).collect();
        assert_eq!(exposures, [None, Some(EXPOSURE.as_duration())]);
    }
}

/// Asserts that each slot of a line holds this fraction of a well.
#[track_caller]
fn assert_line(line: &[f64], volts_per_well: f64, fill: impl Fn(usize) -> f64) {
    for (slot, volts) in line.iter().enumerate() {
        let found = (volts - 5.0) / volts_per_well;
        assert!((found - fill(slot)).abs() < 1e-9, "slot {slot} holds {found}, not {}", fill(slot));
    }
}

#[test]
fn the_default_layout() {
    for (chip, white) in [(lit(ragged), 0.0), (lit(ragged).white_reference(), 0.8)] {
        assert_line(&Probe::new(chip).capture(), -2.0, |slot| match slot {
            16..18 => 0.03 + 0.1 * ragged(0),
            18..2066 => ragged(slot - 18),
            2066..2068 => 0.03 + 0.1 * ragged(2047),
            2078..2080 => white,
            _ => 0.0,
        });
    }
}

#[test]
fn another_layout_and_polarity() {
    let layout = Layout::new(33, [28, 5], 0).unwrap();
    let mut probe = Probe::new(lit(ragged).with_layout(layout).white_reference().positive_going());
    assert_line(&probe.capture(), 2.0, |slot| match slot {
        0..2 => 0.8,
        32 => 0.03 + 0.1 * ragged(0),
        33..2081 => ragged(slot - 33),
        2081 => 0.03 + 0.1 * ragged(2047),
        _ => 0.0,
    });
    assert_eq!(probe.chip.take_scans()[1].samples, 2082);
}

#[test]
fn a_layout_must_fit() {
    assert_eq!(Layout::new(18, [10, 2070], 2078), Some(Layout::default()));
    assert!(Layout::new(34, [0, 4], 8).is_some());
    for (pixels, dark, white) in [
        (35, [0, 4], 8),
        (34, [0, 3], 8),
        (34, [0, 4], 7),
        (34, [0, 31], 8),
        (0, [2048, 2052], 2081),
        (0, [2048, 2052], 2082),
        (0, [2048, usize::MAX], 2060),
    ] {
        assert_eq!(Layout::new(pixels, dark, white), None, "{pixels} {dark:?} {white}");
    }
}

#[test]
fn an_output_settles_and_holds_until_its_next_edge() {
    for (chip, ns) in [(lit(ragged), 40), (lit(ragged).settling(Duration::from_nanos(90)), 90)] {
        let mut probe = Probe::new(chip);
        probe.expose(EXPOSURE).clocks(9);
        for (pixel, other) in [(0, Slot::Reference(17)), (1, Slot::Pixel(0))] {
            let (channel, volts) = (pixel as u8, 5.0 - 2.0 * ragged(pixel));
            assert_eq!(probe.set("PHI_T", pixel == 0).ns(ns - 1).settled(channel), None);
            assert_eq!(probe.settled(1 - channel), Some(other));
            assert!((probe.sample(channel) - volts).abs() > 2.0);
            assert_eq!(probe.ns(1).settled(channel), Some(Slot::Pixel(pixel)));
            assert_near(probe.ns(100).set("PHI_T", pixel == 0).sample(channel), volts, 1e-9);
        }
        assert_eq!(probe.violations(), []);
    }
}

#[test]
fn a_transfer_while_high_starts_at_the_next_rising_edge() {
    let mut probe = Probe::new(lit(ragged).transfer_while_high());
    probe.set("PHI_T", true).ns(100);
    let mut line = Vec::new();
    for cycle in 1..=3 {
        probe.now = Time::ms(cycle);
        probe.transfer().set("PHI_T", false).ns(100);
        assert_eq!(probe.settled(1), (cycle > 1).then_some(Slot::Reference(2081)));
        line = probe.slots(2081, Time::ns(100));
    }
    assert_line(&line[18..2066], -2.0, ragged);
    assert_eq!(probe.violations(), []);
    let scans: Vec<_> = probe.chip.take_scans().iter().map(|it| (it.whole, it.samples)).collect();
    assert_eq!(scans, [(true, 2081); 2]);
}

#[test]
fn clocking_on_sweeps_out_empty_cells() {
    let mut probe = Probe::new(lit(ragged));
    probe.capture();
    assert_line(&probe.read(), -2.0, |_| 0.0);
    assert_eq!((probe.settled(0), probe.violations()), (None, vec![]));
}

#[test]
fn an_early_transfer_adds_to_what_is_left() {
    let mut probe = Probe::new(lit(|_| 0.2));
    let end = probe.expose(EXPOSURE).now + EXPOSURE - Time::ns(150);
    probe.clocks(500).now = end;
    let line = probe.transfer().read();
    assert_line(&line[18..1066], -2.0, |_| 0.4);
    assert_line(&line[1068..2066], -2.0, |_| 0.2);
    let whole: Vec<_> = probe.chip.take_scans().iter().map(|it| it.whole).collect();
    assert_eq!(whole, [true, false, true]);
}

#[test]
fn the_first_line_after_power_up_is_junk() {
    let line = Probe::new(lit(|_| 0.0)).transfer().read();
    assert!(line[18..2066].iter().all(|&volts| volts < 3.9));
}

#[test]
fn only_an_external_reset_empties_an_output() {
    let mut probe = Probe::new(lit(ragged).external_reset());
    probe.expose(EXPOSURE).clocks(9);
    for (pixel, pin) in ["PHI_RA", "PHI_RB"].into_iter().enumerate() {
        let channel = pixel as u8;
        assert_eq!(probe.pulse(pin, 20).ns(39).settled(channel), None);
        assert_eq!(probe.ns(1).settled(channel), Some(Slot::Calibration(pixel)));
        assert_eq!(probe.sample(channel), 5.0);
        let volts = probe.set("PHI_T", pixel == 0).ns(100).sample(channel);
        assert_near(volts, 5.0 - 2.0 * ragged(pixel), 1e-9);
    }
    assert_near(probe.clocks(1).sample(0), 5.0 - 2.0 * (ragged(0) + ragged(2)), 1e-9);
    // A packet that arrives during the reset is lost.
    assert_eq!(probe.set("PHI_RA", true).clocks(1).set("PHI_RA", false).ns(40).sample(0), 5.0);
    assert_eq!(probe.settled(0), Some(Slot::Calibration(6)));
    assert_eq!(probe.violations(), []);
}

#[test]
fn an_external_gate_holds_its_output_until_it_opens_again() {
    let own = Probe::new(lit(ragged)).capture();
    let mut probe = Probe::new(lit(ragged).external_gates());
    probe.expose(EXPOSURE).clocks(9).set("PHI_T", true).pulse("PHI_SHGA", 40);
    assert_eq!(probe.ns(39).settled(0), None);
    assert_eq!(probe.ns(1).settled(0), Some(Slot::Pixel(0)));

    // Two more cells pass the closed gate, and that of B has never opened.
    probe.ns(20).set("PHI_T", false).ns(100).clocks(2);
    assert_eq!((probe.sample(0), probe.settled(1)), (own[18], None));
    assert_eq!(probe.set("PHI_SHGA", true).ns(39).settled(0), None);
    assert_eq!(probe.ns(1).sample(0), own[22]);
    assert_eq!(probe.violations(), []);

    // A gate that closes too soon holds no cell.
    probe.set("PHI_T", true).ns(39).set("PHI_SHGA", false);
    assert_eq!(probe.ns(1_000).settled(0), None);
}
