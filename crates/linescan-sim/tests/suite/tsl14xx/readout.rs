//! What comes out of the chip, and when.

use std::time::Duration;

use linescan_sim::tsl14xx::{Part, Tsl14xx};
use linescan_sim::{Model, Scene, Slot, Time};

use super::tsl1410r;
use crate::probe::{Probe, assert_near, mean, ragged};

const EXPOSURE: Duration = Duration::from_millis(2);

fn lit(chip: Tsl14xx) -> Probe<Tsl14xx> {
    Probe::new(chip.ideal().with_scene(Scene::from_fn(|at| ragged(at.pixel)).per(EXPOSURE)))
}

#[test]
fn every_part_and_wiring_gives_its_pixels_in_order() {
    for (chip, pixels) in [
        (Tsl14xx::new(Part::Tsl1401cl), 128),
        (Tsl14xx::new(Part::Tsl1402r), 256),
        (Tsl14xx::new(Part::Tsl1406r).parallel(), 768),
        (Tsl14xx::new(Part::Tsl1412s), 1536),
        (Tsl14xx::cascade(Part::Tsl1410r, 3), 3840),
    ] {
        let mut probe = lit(chip);
        probe.read();
        probe.now = Time::ns(20 + 18 * 125) + EXPOSURE.into();
        let line = probe.read();
        assert_eq!((line.len(), probe.violations()), (pixels, vec![]));
        for (pixel, &volts) in line.iter().enumerate() {
            assert_near(volts, 0.1 + 4.7 * ragged(pixel), 1e-9);
        }
    }
}

#[test]
fn the_first_line_is_junk() {
    let mut probe = Probe::new(tsl1410r().ideal());
    assert!(probe.read().iter().all(|&volts| volts > 2.0));
    assert_eq!(probe.chip.take_scans()[0].exposed, None);
    assert_eq!(probe.ns(20_000).read(), [0.1; 1280]);
}

#[test]
fn an_early_sample_reads_wrong_even_on_a_flat_scene() {
    for (chip, ns) in [(tsl1410r(), 120), (tsl1410r().settling(Duration::from_micros(20)), 20_000)]
    {
        let mut probe = Probe::new(chip.ideal());
        probe.read();
        probe.ns(20_000).start().clocks(4).set("CLK", true).ns(ns - 1);
        assert_eq!((probe.settled(0), probe.sample(0) > 2.0), (None, true));
        probe.ns(1);
        assert_eq!((probe.settled(0), probe.sample(0)), (Some(Slot::Pixel(5)), 0.1));
        assert_eq!((probe.settled(1), probe.violations()), (None, vec![]));
    }
}

#[test]
fn so_follows_the_last_two_edges_by_50_ns() {
    let mut probe = Probe::new(tsl1410r());
    probe.start().clocks(1278);
    for level in [true, false] {
        assert_eq!(probe.set("CLK", true).ns(49).output(), !level);
        assert_eq!(probe.ns(1).output(), level);
        probe.set("CLK", false).ns(75);
    }
    assert_eq!(probe.settled(0), None);
}

#[test]
fn hold_ends_the_exposure_when_driven_apart() {
    let mut probe = lit(tsl1410r().hold_apart());
    probe.read();
    probe.now = Time::ns(20 + 18 * 125) + EXPOSURE.into();
    let line = probe.set("HOLD", true).ns(100).set("HOLD", false).wait(Time::ms(3)).read();
    assert_near(line[9], 0.1 + 4.7 * ragged(9), 1e-9);
    probe.wait(Time::ms(3)).read();
    let exposures: Vec<_> = probe.chip.take_scans().iter().map(|it| it.exposure()).collect();
    assert_eq!(exposures, [None, Some(EXPOSURE), None]);
}

#[test]
fn without_si2_half_the_line_and_so_are_missing() {
    let mut probe = lit(tsl1410r().si2_unwired());
    let line = probe.capture(EXPOSURE.into());
    assert!(line[639] > 0.5 && line[640..] == [0.0; 640]);
    assert!(!probe.ns(20_000).start().clocks(1279).output());
}

#[test]
fn held_pixels_droop_while_the_clock_is_overdue() {
    let mut probe = lit(tsl1410r());
    probe.start().clocks(1280).now = Time::ns(20 + 18 * 125) + EXPOSURE.into();
    assert_near(probe.start().sample(0), 0.1 + 4.7 * ragged(0), 1e-9);
    let late = probe.wait(Time::us(100_200)).clocks(1).sample(0);
    assert_near(late, 0.1 + 4.7 * ragged(1) * (-0.1f64).exp(), 1e-5);
}

#[test]
fn saturation_and_image_lag_are_the_datasheets() {
    let mut probe = Probe::new(tsl1410r().with_scene(Scene::flat(1e6)));
    probe.chip.array_mut().physics_mut().non_uniformity = false;
    assert_near(mean(&probe.capture(Time::ms(1))), 4.8, 1e-4);
    probe.chip.array_mut().set_scene(Time::ZERO, Scene::dark());
    assert_near(mean(&probe.ns(20_000).read()), 0.1 + 0.005 * 4.7, 1e-4);
}

#[test]
fn the_pitch_is_even_across_the_joints_between_dies() {
    let chip = tsl1410r();
    let centre = |pixel: usize| chip.array().positions()[pixel].micrometres;
    assert_eq!([centre(127) - centre(126), centre(128) - centre(127)], [63.5, 63.5]);
    assert_eq!(centre(1279), 1279.0 * 63.5);
}
