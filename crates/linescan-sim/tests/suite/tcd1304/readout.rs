//! What comes out, and when.

use std::time::Duration;

use linescan_sim::tcd1304::{Part, Tcd1304};
use linescan_sim::{Model, Scene, Slot, Time};

use super::{CLOCKS, at_rest, tcd1304};
use crate::probe::{assert_near, mean, noise, ragged};

const MS: Duration = Duration::from_millis(1);

fn lit(mut chip: Tcd1304) -> Tcd1304 {
    chip.array_mut().physics_mut().dark_current = 0.0;
    chip.ideal().with_scene(Scene::from_fn(|at| ragged(at.pixel)).per(MS))
}

#[test]
fn pixel_k_is_element_32_plus_k_and_light_lowers_it() {
    for (part, pixels, swing) in
        [(Part::Tcd1304, 3648, 0.6), (Part::Tcd1254, 2500, 1.0), (Part::Tcd1103, 1500, 0.6)]
    {
        let mut probe = at_rest(lit(Tcd1304::new(part)));
        let line = probe.capture(Time::ms(1));
        assert_eq!((probe.chip.pixels(), probe.violations()), (pixels, vec![]));
        for pixel in 0..pixels {
            assert_near(line[32 + pixel], 2.5 - swing * ragged(pixel), 1e-9);
            assert_near(
                probe.chip.expected_volts(pixel, Time::ZERO..Time::ms(1)),
                line[32 + pixel],
                1e-9,
            );
        }
        let scan = &probe.chip.take_scans()[0];
        assert_eq!((scan.exposure(), scan.whole), (Some(MS), true));
        assert_eq!(scan.samples as usize, line.len());
    }
}

#[test]
fn only_the_shielded_elements_are_a_dark_reference() {
    let mut probe = at_rest(tcd1304().ideal().with_scene(Scene::flat(0.5).per(10 * MS)));
    let line = probe.capture(Time::ms(10));
    for (elements, millivolts) in [
        (0..1, 60.0),
        (1..16, 0.0),
        (16..29, 1.0),
        (29..32, 150.5),
        (32..3680, 301.0),
        (3680..3684, 150.5),
        (3684..3692, 0.0),
        (3692..3694, 480.0),
    ] {
        line[elements].iter().for_each(|volts| assert_near(2.5 - volts, millivolts / 1e3, 1e-9));
    }
}

#[test]
fn an_element_settles_and_lasts_four_clocks() {
    let mut probe = at_rest(lit(tcd1304()));
    probe.pulse().ns(998_500).start().clocks(4 * 32 - 1);
    assert_eq!(probe.settled(0), Some(Slot::Reference(31)));
    probe.set("PHI_M", true).ns(250).set("PHI_M", false).ns(249);
    assert_eq!(probe.settled(0), None);
    assert!((probe.sample(0) - (2.5 - 0.6 * ragged(0))).abs() > 1.0);
    assert_eq!(probe.ns(1).settled(0), Some(Slot::Pixel(0)));
    assert_eq!(probe.clocks(3).settled(0), Some(Slot::Pixel(0)));
    assert_eq!(probe.clocks(1).settled(0), Some(Slot::Pixel(1)));
    assert_eq!(probe.clocks(CLOCKS).settled(0), None);

    let mut slow = at_rest(tcd1304().settling(Duration::from_nanos(1500)));
    assert_eq!(slow.start().clocks(5).settled(0), None);
    assert_eq!(slow.clocks(1).settled(0), Some(Slot::Reference(1)));
}

#[test]
fn the_shutter_runs_during_a_readout_and_leaves_it_alone() {
    let mut probe = at_rest(lit(tcd1304()));
    probe.pulse().ns(998_500).start().clocks(19);
    for _ in 0..700 {
        probe.pulse().clocks(18);
    }
    assert_near(probe.sample(0), 2.5 - 0.6 * ragged(3504 - 32), 1e-9);
    probe.clocks(CLOCKS).pulse().clocks(17).read();
    assert_eq!(probe.violations(), []);
    assert_eq!(probe.chip.take_scans()[1].exposure(), Some(Duration::from_micros(10)));
}

#[test]
fn a_line_that_is_cut_short_adds_to_the_next() {
    let mut probe = at_rest(lit(tcd1304()));
    probe.pulse().ns(998_500).start().clocks(4 * 1000 - 4);
    probe.chip.array_mut().set_scene(Time::ms(1), Scene::dark());
    let line = probe.read();
    assert_near(line[100], 2.5 - 0.6 * ragged(1000 + 100 - 32), 1e-9);
    assert_near(line[3000], 2.5, 1e-9);
    assert_eq!(Vec::from_iter(probe.chip.take_scans().iter().map(|it| it.whole)), [false, true]);
}

#[test]
fn each_clearing_pulse_halves_the_lag() {
    for (pulses, electrons) in [(0, 500.0), (1, 250.0), (3, 62.5), (40, 0.0)] {
        let mut chip = lit(tcd1304());
        chip.array_mut().physics_mut().image_lag = tcd1304().array().physics().image_lag;
        chip.array_mut().set_scene(Time::ms(1), Scene::dark());
        let mut probe = at_rest(chip);
        probe.capture(Time::ms(1));
        for _ in 0..pulses {
            probe.pulse().ns(9000);
        }
        assert_near((2.5 - probe.read()[500]) / 6e-6, electrons, 0.5);
    }
}

#[test]
fn the_tcd1254_needs_ten_readouts_after_power_up() {
    for (part, junk) in [(Part::Tcd1254, 10), (Part::Tcd1304, 0)] {
        let mut probe = at_rest(lit(Tcd1304::new(part)));
        probe.chip.power_up();
        let right = |volts: f64| (2.5 - volts) < 0.11;
        let lines = (0..11).map(|_| probe.capture(Time::ms(1))[32]);
        assert_eq!(lines.take_while(|&volts| !right(volts)).count(), junk);
    }
}

#[test]
fn noise_and_imbalance() {
    let mut dark = at_rest(tcd1304());
    let [.., one, other] = [(); 5].map(|()| dark.capture(Time::us(10)));
    assert_near(noise(&one, &other), 0.6e-3, 0.03e-3);

    let mut probe = at_rest(tcd1304().imbalance(0.03).with_scene(Scene::flat(0.5).per(MS)));
    let line = probe.capture(Time::ms(1));
    let [even, odd] = [32, 33]
        .map(|first| 2.5 - mean(&Vec::from_iter(line[first..3680].iter().copied().step_by(2))));
    assert_near(odd / even, 1.03, 0.003);
}
