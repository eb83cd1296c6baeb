//! Modes, slots, the shift registers and JTAG.

use linescan_sim::cmos1421::{Gain, Mode, Ports, TapState};
use linescan_sim::{Model, Slot, Time};

use super::{CONFIGS, chip, reset};

#[test]
fn the_pins_pick_the_mode() {
    for (mode, ports, ..) in CONFIGS {
        let chip = reset(chip(), mode, ports).chip;
        assert_eq!((chip.mode(), chip.ports(), chip.is_powered_down()), (Some(mode), ports, false));
    }
}

#[test]
fn rai_at_20_mhz_and_100_us_is_a_line_of_4453_clocks() {
    let mut probe = reset(chip(), Mode::Rai, Ports::Single);
    for _ in 0..2 {
        probe.expose(2400).pulse(&["TDI"]).clocks(2052);
    }
    let scans = probe.chip.take_scans();
    assert_eq!(scans[1].read_at - scans[0].read_at, Time::ns(4453 * 50));
    assert_eq!(scans[1].exposure().unwrap().as_nanos(), 100_000);
    assert_eq!(probe.violations(), []);
}

/// What a channel has settled on in the halves of clocks 2 to 4, from 25 ns after each edge.
fn timeline(mode: Mode, ports: Ports, channel: u8) -> String {
    let mut probe = reset(chip(), mode, ports);
    probe.pulse(&["TDI"]).clocks(1).ns(50);
    let name = |slot| match slot {
        Some(Slot::Pixel(pixel)) => format!("p{pixel}"),
        Some(Slot::Calibration(pixel)) => format!("c{pixel}"),
        Some(Slot::Reference(slot)) => format!("r{slot}"),
        _ => "--".into(),
    };
    let half = |half| {
        let before = probe.settled(channel);
        let early = probe.set("TCK", half % 2 == 0).ns(24).settled(channel);
        let after = probe.ns(1).settled(channel);
        assert!(early.is_none() || early == after && before == after);
        name(after)
    };
    (0..6).map(half).collect::<Vec<_>>().join(" ")
}

#[test]
fn slots_come_on_their_edges() {
    assert_eq!(timeline(Mode::Rai, Ports::Single, 0), "p0 c0 p1 c1 p2 c2");
    assert_eq!(timeline(Mode::Brai, Ports::Single, 0), "p0 p0 p1 p1 p2 p2");
    assert_eq!(timeline(Mode::Brai, Ports::Single, 1), "-- -- -- -- -- --");
    assert_eq!(timeline(Mode::Rai, Ports::Dual, 0), "r0 p0 p0 c0 c0 p2");
    assert_eq!(timeline(Mode::Rai, Ports::Dual, 1), "r1 r1 r1 p1 p1 c1");
    assert_eq!(timeline(Mode::Mrdi, Ports::Dual, 0), "r0 p0 p0 p0 p0 p2");
    assert_eq!(timeline(Mode::Mrdi, Ports::Dual, 1), "r1 r1 r1 p1 p1 p1");
}

#[test]
fn an_early_sample_reads_wrong_and_a_late_one_finds_nothing() {
    let mut probe = reset(chip().fast_roi(), Mode::Roi, Ports::Single);
    probe.expose(2053).pulse(&["TX", "TDI"]).clocks(5).ns(12).set("TCK", true).ns(19);
    assert!(probe.sample(0) > 1.0 && probe.ns(1).sample(0) < 0.21);
    probe.set("TCK", false).clocks(2046).ns(50);
    assert_eq!((probe.settled(0), probe.sample(0)), (None, 0.0));
    assert_eq!((probe.chip.take_scans()[0].samples, probe.violations()), (1, vec![]));
}

#[test]
fn tdo_shows_the_token_for_one_clock_after_10_ns() {
    let mut probe = reset(chip(), Mode::Rai, Ports::Single);
    assert!(!probe.pulse(&["TDI"]).clocks(2050).output());
    for level in [true, false] {
        probe.ns(15).set("TCK", true).ns(25).set("TCK", false);
        assert_eq!([probe.ns(9).output(), probe.ns(1).output()], [!level, level]);
    }
}

#[test]
fn the_gain_register_shifts_through_and_a_reset_clears_it() {
    let mut probe = reset(chip(), Mode::Rai, Ports::Single);
    let bit = |i: usize| i == 2 || i % 700 == 699;
    assert_eq!(probe.shift_gains(bit), [false; 2052]);
    let low: Vec<_> = (0..2048).filter(|&pixel| probe.chip.gain(pixel) == Gain::Low).collect();
    assert_eq!(low, [650, 1350, 2047]);
    let echo = probe.shift_gains(|_| true);
    assert!((0..2051).all(|i| echo[i] == bit(i + 1)) && echo[2051]);

    probe.set("PD", true).clocks(1);
    assert!(probe.chip.is_powered_down());
    assert_eq!(probe.set("PD", false).clocks(1).chip.gain(0), Gain::Low);
    assert_eq!(probe.reset(Mode::Brai).chip.gain(0), Gain::High);
    assert_eq!((probe.violations(), probe.chip.take_scans()), (vec![], vec![]));
}

#[test]
fn the_tap_captures_001_and_bypasses_unknown_instructions() {
    let mut probe = reset(chip(), Mode::Rai, Ports::Single);
    probe.imode(false, false).jtag("01100", "00000");
    assert_eq!(probe.chip.tap_state(), TapState::ShiftIr);
    // Two bits, a pause, and the third.
    let captured = probe.jtag("01", "01");
    probe.jtag("0010", "0000");
    assert_eq!(captured + &probe.jtag("1", "1"), "100");
    probe.jtag("1100", "0000");
    assert_eq!((probe.chip.instruction(), probe.chip.tap_state()), (0b110, TapState::ShiftDr));
    assert_eq!(probe.jtag("000001", "110100"), "011010");
    probe.jtag("11111", "00000");
    assert_eq!((probe.chip.instruction(), probe.chip.tap_state()), (7, TapState::TestLogicReset));
    assert_eq!((probe.chip.is_programmed(), probe.violations()), (false, vec![]));
}

#[test]
fn table_2_starts_programmed_mode_and_tx_resumes_it() {
    for (bits, ports) in [("100", Ports::Single), ("010", Ports::Dual)] {
        let mut probe = reset(chip(), Mode::Rai, Ports::Dual);
        let first = probe.program(bits).clocks(99).read();
        assert_eq!((probe.chip.is_programmed(), probe.chip.ports()), (true, ports));
        assert_eq!(probe.expose(100).read(), first);
        let scans = probe.chip.take_scans();
        assert!(scans.iter().all(|it| it.whole && it.exposure().unwrap().as_nanos() == 5000));
        assert_eq!((scans.len(), probe.violations()), (2, vec![]));
    }
}
