//! The integrator's switches, and the noise.

use linescan_sim::s1012x::{FrontEnd, Part, S1012x};
use linescan_sim::{Model, Scene, Slot};

use super::{EXPOSURE, rested, s10121, scene};
use crate::probe::{Probe, assert_near, mean, minus, noise, ragged, spread};

/// The samples before and after each connection, in the dark.
fn dark_pairs(front_end: FrontEnd) -> (Vec<f64>, Vec<f64>) {
    let mut probe = rested(S1012x::new(Part::S15909_1024).front_end(front_end));
    probe.expose().scan(|_| true).into_iter().map(<(f64, f64)>::from).unzip()
}

#[test]
fn digital_cds_removes_the_reset_step() {
    let (before, after) = dark_pairs(FrontEnd::Reset);
    assert_near(mean(&after), 0.15, 5e-4);
    assert_near(spread(&after), 0.005f64.hypot(0.001), 4e-4);
    assert_near(mean(&minus(&after, &before)), 0.0, 2e-4);
    assert_near(noise(&after, &before), 0.001, 1e-4);
}

#[test]
fn a_clamp_removes_the_reset_step() {
    for front_end in [FrontEnd::ResetAndClamp, FrontEnd::SelfTimed] {
        let (_, after) = dark_pairs(front_end);
        assert_near(mean(&after), 0.1, 2e-4);
        assert_near(spread(&after), 0.001, 1e-4);
    }
}

/// What pixel 1 reads, less the dark level, if `switch` is all that follows pixel 0.
fn second_pixel(switch: fn(&mut Probe<S1012x>) -> &mut Probe<S1012x>) -> f64 {
    let mut probe = rested(s10121().front_end(FrontEnd::ResetAndClamp).ideal().with_scene(scene()));
    probe.expose().start().period(true);
    switch(probe.set("CLK", false).ns(100)).set("INT", false).ns(500).sample(0) - 0.1
}

#[test]
fn the_switches_work_only_in_the_right_order() {
    let (first, second) = (5.0 * ragged(0), 5.0 * ragged(1));
    assert_near(second_pixel(|it| it.pulse("RESET", 200).pulse("CLAMP", 200)), second, 1e-3);
    // Without a reset the charges add up.
    assert_near(second_pixel(|it| it), first + second, 1e-3);
    // A clamp before the reset takes away the last pixel.
    let swapped = second_pixel(|it| it.pulse("CLAMP", 200).pulse("RESET", 200));
    assert_near(swapped, second - first, 1e-3);
    // A pixel that is connected while either switch is closed is lost.
    assert_near(second_pixel(|it| it.set("INT", false).pulse("RESET", 200)), 0.0, 1e-3);
    assert_near(second_pixel(|it| it.set("CLAMP", true)), 0.0, 1e-3);
}

#[test]
fn a_short_connection_leaves_charge_for_the_next_line() {
    // 500 Ω and 100 pF make a time constant of 50 ns.
    let mut probe = rested(S1012x::new(Part::S15908_512).ideal().with_scene(Scene::flat(1e6)));
    let now = probe.expose().now;
    probe.chip.array_mut().set_scene(now, Scene::dark());
    probe.start().set("CLK", false).ns(100).set("ST", false);
    let first = probe.set("INT", false).ns(50).set("INT", true).ns(200).sample(0) - 0.1;
    let second = probe.set("CLK", true).clocks(513).read()[0] - 0.1;
    assert_near(first, 5.0 * (1.0 - (-1f64).exp()), 1e-3);
    assert_near(first + second, 5.0, 1e-3);
}

#[test]
fn the_output_moves_until_the_diode_has_recharged() {
    let mut probe = rested(s10121().ideal());
    probe.expose().start().set("CLK", false).ns(100).set("INT", false);
    assert_eq!([494, 1].map(|ns| probe.ns(ns).settled(0)), [None, Some(Slot::Pixel(0))]);
}

#[test]
fn int_left_low_loses_the_pixels() {
    let mut probe = rested(s10121().ideal().with_scene(scene()));
    probe.expose().start().set("INT", false).set("CLK", false).ns(1000);
    assert_near(probe.sample(0), 0.1, 1e-3);
}

#[test]
fn shot_noise_and_prnu_are_as_set() {
    let chip = S1012x::new(Part::S10123_1024).with_scene(Scene::flat(0.5).per(EXPOSURE));
    let mut probe = rested(chip);
    probe.chip.array_mut().physics_mut().read_noise = 0.0;
    let (a, b) = (probe.capture(), probe.capture());
    assert_near(spread(&a) / 2.5, 0.01, 1e-3);
    let electrons: f64 = 7e-12 / 1.602e-19;
    assert_near(noise(&a, &b) / 2.5 * electrons.sqrt(), 1.0, 0.08);
}

#[test]
#[should_panic = "Cf is positive, not 0 pF"]
fn a_capacitor_of_nothing_is_refused() {
    _ = s10121().feedback_pf(0.0);
}
