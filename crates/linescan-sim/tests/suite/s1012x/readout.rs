//! What the chip puts out, and when.

use linescan_sim::s1012x::{EosWidth, FrontEnd, Part, S1012x};
use linescan_sim::{Model, Scene, Slot, Time};

use super::{EXPOSURE, rested, s10121, scene};
use crate::probe::{assert_near, ragged};

#[test]
fn every_front_end_reads_the_scene() {
    use FrontEnd::{Reset, ResetAndClamp, SelfTimed};
    for (front_end, dark) in [(SelfTimed, 0.1), (Reset, 0.15), (ResetAndClamp, 0.1)] {
        let mut probe = rested(s10121().front_end(front_end).ideal().with_scene(scene()));
        for (pixel, volts) in probe.capture().into_iter().enumerate() {
            assert_near(volts, dark + 5.0 * ragged(pixel), 1e-4);
            assert_near(volts, probe.chip.expected_volts(pixel, Time::ZERO..EXPOSURE.into()), 1e-9);
        }
        assert_eq!(probe.violations(), []);
        let exposures: Vec<_> = probe.chip.take_scans().iter().map(|it| it.exposure()).collect();
        assert_eq!(exposures, [None, Some(EXPOSURE)]);
    }
}

#[test]
fn the_parts_follow_table_1() {
    let series = [
        ("S10121", &[128, 256, 512][..], 50.0, 165.0, 0.1),
        ("S10122", &[128, 256, 512], 50.0, 32.0, 0.02),
        ("S10123", &[256, 512, 1024], 25.0, 14.0, 0.02),
        ("S10124", &[256, 512, 1024], 25.0, 75.0, 0.1),
        ("S15908", &[512], 50.0, 200.0, 0.03),
        ("S15909", &[1024], 25.0, 100.0, 0.03),
    ];
    let mut parts = Part::ALL.iter();
    for (name, lengths, pitch, picocoulombs, picoamps) in series {
        for &pixels in lengths {
            let chip = S1012x::new(*parts.next().unwrap()).feedback_pf(10.0).ideal();
            assert!(chip.name().starts_with(&format!("{name}-{pixels}Q")), "{}", chip.name());
            assert_eq!(chip.array().positions()[1].micrometres, pitch);
            let mut probe = rested(chip);
            let dark = probe.capture();
            assert_eq!(dark.len(), pixels);
            assert_near(dark[7], 0.1 + picoamps * 0.01 / 10.0, 1e-9);

            probe.chip.array_mut().set_scene(probe.now, Scene::flat(3.0).per(EXPOSURE));
            let full = probe.capture()[7];
            assert_near(full, 0.1 + picocoulombs / 10.0, 1e-9);
            assert!(full < probe.chip.full_scale());
        }
    }
    assert_eq!(parts.next(), None);
}

#[test]
fn the_first_scan_after_power_up_is_junk() {
    assert!(rested(s10121().ideal()).read().iter().all(|&volts| volts > 3.0));
}

/// Figure 8.
#[test]
fn a_pixel_that_is_passed_over_keeps_integrating() {
    let mut probe = rested(s10121().ideal().with_scene(Scene::flat(0.1).per(EXPOSURE)));
    probe.expose().chip.take_scans();
    for cycle in 1..=12 {
        let due = |pixel| pixel < 4 && cycle % (pixel + 1) == 0;
        let end = probe.now + EXPOSURE.into();
        let line = probe.scan(due);
        probe.now = end;
        let scan = probe.chip.take_scans().remove(0);
        for (pixel, [_, volts]) in line.into_iter().enumerate() {
            let cycles = due(pixel).then_some(pixel as u32 + 1);
            assert_eq!(scan.pixel_exposure(pixel), cycles.map(|cycles| EXPOSURE * cycles));
            assert_near(volts, 0.1 + 0.5 * f64::from(cycles.unwrap_or(0)), 1e-3);
        }
    }
    assert_eq!(probe.violations(), []);
}

#[test]
fn exposure_rolls_along_the_line() {
    let mut probe = rested(s10121().ideal());
    // The light comes on as pixel 64 is read, 4 µs after pixel 63.
    let lit = probe.expose().now + Time::ns(20 + 64 * 4000 + 3000);
    probe.chip.array_mut().set_scene(lit, Scene::flat(1000.0));
    for (pixel, volts) in probe.read().into_iter().enumerate() {
        assert_near(volts, 0.1 + 5.0 * 0.004 * pixel.saturating_sub(64) as f64, 1e-4);
    }
    let scan = probe.chip.take_scans().remove(1);
    assert_eq!(scan.rolling[64], Some(lit - EXPOSURE.into()..lit));
    assert_eq!((scan.exposed, scan.samples), (scan.rolling[0].clone(), 128));
}

#[test]
fn a_connected_pixel_goes_on_delivering() {
    let mut probe = rested(s10121().ideal().with_scene(Scene::flat(0.2).per(EXPOSURE)));
    probe.expose().start().set("CLK", false).ns(3000).set("INT", false);
    assert_near(probe.wait(EXPOSURE.into()).sample(0), 2.1, 1e-3);
    probe.wait(EXPOSURE.into()).set("INT", true);
    assert_near(probe.wait(EXPOSURE.into()).sample(0), 3.1, 1e-3);

    // A second pulse brings the rest, and the exposure spans both.
    assert_near(probe.set("INT", false).ns(500).set("INT", true).sample(0), 4.1, 1e-3);
    probe.set("CLK", true).clocks(129);
    assert_eq!(
        probe.chip.take_scans()[1].exposure(),
        Some(EXPOSURE * 4 + Time::ns(500).as_duration())
    );
}

#[test]
fn eos_marks_the_clock_after_the_last_pixel() {
    for (chip, active) in [(s10121(), false), (s10121().eos_active_high(), true)] {
        let mut probe = rested(chip);
        assert_eq!(probe.start().output(), !active);
        let edges: Vec<_> = (1..=140).filter(|_| probe.clocks(1).output() == active).collect();
        assert_eq!(edges, [129]);
    }
}

#[test]
fn eos_may_last_only_half_a_clock() {
    use EosWidth::{HighHalf, LowHalf, WholeClock};
    for (width, halves) in [(WholeClock, &[0, 1][..]), (LowHalf, &[0]), (HighHalf, &[1])] {
        let mut probe = rested(s10121().eos_active_high().eos_width(width));
        probe.start().clocks(128);
        let active = (0..6).filter(|half| probe.set("CLK", half % 2 == 1).ns(2000).output());
        assert_eq!(active.collect::<Vec<_>>(), halves);
    }
}

#[test]
fn an_early_sample_reads_wrong_and_breaks_no_rule() {
    let chip = S1012x::new(Part::S10122_128).front_end(FrontEnd::ResetAndClamp);
    let mut probe = rested(chip.ideal().with_scene(scene()));
    probe.chip.board_mut().settling = Time::ns(150).as_duration();
    probe.expose().start().set("CLK", false).ns(100);
    let steps = [
        ("RESET", Slot::Calibration(0), 0.1),
        ("CLAMP", Slot::Calibration(0), 0.1),
        ("INT", Slot::Pixel(0), 0.1 + 5.0 * ragged(0)),
    ];
    for (pin, slot, volts) in steps {
        assert_eq!(probe.pulse(pin, 200).ns(149).settled(0), None, "{pin}");
        assert!((probe.sample(0) - volts).abs() > 2.0, "{pin}");
        assert_eq!(probe.ns(1).settled(0), Some(slot));
        assert_near(probe.sample(0), volts, 1e-3);
    }
    assert_eq!(probe.settled(1), None);
    probe.ns(50).set("INT", true).pulse("RESET", 200).ns(150);
    assert_eq!(probe.settled(0), Some(Slot::Calibration(1)));
    assert_eq!(probe.violations(), []);
}

#[test]
fn a_repeated_level_is_no_edge() {
    let mut probe = rested(s10121().ideal().with_scene(scene()));
    probe.expose().start().set("CLK", false).ns(100).set("ST", false).set("INT", false).ns(500);
    probe.set("CLK", false).set("INT", false).set("ST", false);
    assert_eq!(probe.settled(0), Some(Slot::Pixel(0)));
    assert_eq!(probe.violations(), []);
}
