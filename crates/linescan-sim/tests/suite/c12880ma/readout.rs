//! What comes out, and when.

use std::time::Duration;

use linescan_sim::c12880ma::C12880ma;
use linescan_sim::{Model, Scene, Slot, Time};

use crate::probe::{Probe, assert_near, mean, noise, ragged};

const EXPOSURE: Duration = Duration::from_micros(54);

fn lit() -> Probe<C12880ma> {
    let mut chip = C12880ma::new().ideal();
    chip.array_mut().physics_mut().dark_current = 0.0;
    Probe::new(chip.with_scene(Scene::from_fn(|at| ragged(at.pixel)).per(EXPOSURE)))
}

#[test]
fn the_exposure_is_sts_high_time_and_48_clocks() {
    let mut probe = lit();
    let line = probe.read(6);
    for (pixel, &volts) in line.iter().enumerate() {
        assert_near(volts, 0.5 + 4.3 * ragged(pixel), 1e-9);
        assert_near(probe.chip.expected_volts(pixel, Time::ZERO..EXPOSURE.into()), volts, 1e-9);
    }
    assert_near(probe.read(1000)[0], 4.8, 1e-9);
    assert_eq!(probe.violations(), []);
    let scans = probe.chip.take_scans();
    assert_eq!(scans[0].exposed, Some(Time::ns(3500)..Time::ns(57_500)));
    assert_eq!((scans[0].whole, scans[0].samples), (true, 288));
    assert_eq!(scans[1].exposure(), Some(Duration::from_micros(1048)));
}

#[test]
fn video_is_a_pulse_that_trg_marks() {
    let trg =
        |probe: &Probe<C12880ma>| probe.chip.level(probe.now, probe.chip.output("TRG").unwrap());
    let mut probe = lit();
    assert_eq!(probe.start(6).clocks(87).ns(500).settled(0), None);
    assert_eq!(probe.set("CLK", true).ns(500).sample(0), 0.5);

    probe.set("CLK", false).ns(49);
    assert_eq!((probe.settled(0), trg(&probe)), (None, false));
    assert!(probe.sample(0) > 3.0);
    probe.ns(1);
    assert_eq!((probe.settled(0), trg(&probe)), (Some(Slot::Pixel(0)), true));

    probe.ns(450).set("CLK", true);
    assert_eq!((probe.settled(0), probe.sample(0), trg(&probe)), (None, 0.5, true));
    assert!(!trg(probe.ns(50)));

    let mut slow = Probe::new(C12880ma::new().settling(Duration::from_nanos(300)));
    assert_eq!(slow.start(6).clocks(88).ns(299).settled(0), None);
    assert_eq!(slow.ns(1).settled(0), Some(Slot::Pixel(0)));
}

#[test]
fn the_last_pixel_and_eos_overlap_the_next_line() {
    let mut probe = lit();
    probe.start(6).clocks(375).set("ST", true).ns(50);
    assert_near(probe.sample(0), 0.5 + 4.3 * ragged(287), 1e-9);
    assert_eq!([(); 5].map(|()| probe.clocks(1).output()), [false, true, true, false, false]);
    assert_eq!((probe.ns(50).settled(0), probe.violations()), (None, vec![]));

    let mut early = Probe::new(C12880ma::new().eos_between(376..378));
    early.start(6).clocks(374);
    assert_eq!([(); 4].map(|()| early.clocks(1).output()), [false, true, true, false]);
}

#[test]
fn the_first_line_after_power_up_is_junk() {
    let mut probe = lit();
    probe.chip.power_up();
    assert!(probe.read(6)[0] > 3.0);
    assert_near(probe.read(6)[0], 0.5 + 4.3 * ragged(0), 1e-9);
    assert_eq!(probe.chip.take_scans()[0].exposed, None);
}

#[test]
fn a_line_that_is_cut_short_is_not_whole() {
    let mut probe = lit();
    probe.start(6).clocks(200).read(6);
    assert_eq!(Vec::from_iter(probe.chip.take_scans().iter().map(|it| it.whole)), [false, true]);
}

#[test]
fn read_noise_and_dark_signal() {
    let mut probe = Probe::new(C12880ma::new());
    let [one, other] = [(); 2].map(|()| probe.read(6));
    assert_near(noise(&one, &other), 1.8e-3, 0.2e-3);
    assert_near(mean(&probe.read(100_000)), 0.508, 0.6e-3);
}
