//! Signals, noise and flaws.

use std::time::Duration;

use linescan_sim::cmos1421::{Cmos1421, FrontEnd, Gain, Mode, Ports};
use linescan_sim::{Model, Scene};

use super::{CONFIGS, chip, reset};
use crate::probe::{Probe, assert_near, mean, minus, noise, ragged, spread};

/// 2000 clocks.
const EXPOSURE: Duration = Duration::from_micros(100);
const SWING: f64 = 5200.0 * 270e-6;
/// The dark current's 1.2 electrons.
const DARK: f64 = 1.2 * 270e-6;

fn lit(wells: f64) -> Cmos1421 {
    chip().with_scene(Scene::flat(wells).per(EXPOSURE))
}

fn line(chip: Cmos1421, mode: Mode, reset_clocks: usize) -> Vec<f64> {
    reset(chip, mode, Ports::Single).expose(reset_clocks + 2000).read()
}

/// A chip in the dark whose only noise is that of reading and resetting.
fn noisy(front_end: FrontEnd) -> Cmos1421 {
    let mut chip = Cmos1421::new(front_end);
    chip.array_mut().physics_mut().dark_current = 0.0;
    chip
}

fn two_lines(probe: &mut Probe<Cmos1421>, clocks: usize) -> [Vec<f64>; 2] {
    [(); 2].map(|()| probe.clocks(2).expose(clocks).read())
}

#[test]
fn every_configuration_and_front_end_gives_its_pixels_in_order() {
    for (mode, ports, reset_clocks, _) in CONFIGS {
        for front_end in [FrontEnd::Differential, FrontEnd::Apart] {
            let scene = Scene::from_fn(|at| ragged(at.pixel)).per(EXPOSURE);
            let mut probe = reset(Cmos1421::new(front_end).ideal().with_scene(scene), mode, ports);
            let line = probe.expose(reset_clocks + 2000).read();
            let scan = probe.chip.take_scans().remove(0);
            assert_eq!((scan.exposure(), scan.whole), (Some(EXPOSURE), true));
            assert_eq!(probe.violations(), []);

            let subtracted =
                mode == Mode::Rai || (mode, front_end) == (Mode::Brai, FrontEnd::Apart);
            let pedestal = if subtracted { 0.0 } else { 0.2 };
            for (pixel, &volts) in line.iter().enumerate() {
                assert_near(volts, pedestal + DARK + SWING * ragged(pixel), 1e-9);
                let expected = probe.chip.expected_volts(pixel, scan.exposed.clone().unwrap());
                assert_near(volts, expected, 1e-9);
            }
        }
    }
}

#[test]
fn brai_exposes_the_next_line_during_readout() {
    let mut probe = reset(lit(0.1), Mode::Brai, Ports::Single);
    probe.expose(2052).pulse(&["TDI"]).expose(2600);
    assert_near(probe.read()[0], 0.2 + DARK + 0.1 * SWING, 1e-9);
    let scans = probe.chip.take_scans();
    assert!(scans[1].exposed.as_ref().unwrap().start < scans[0].read_at + (EXPOSURE / 2).into());
    assert_eq!(probe.violations(), []);
}

#[test]
fn low_gain_has_a_tenth_of_the_gain_and_ten_times_the_well() {
    let mut probe = reset(lit(5.0), Mode::Rai, Ports::Single);
    probe.shift_gains(|i| i % 2 == 0);
    let line = probe.expose(2400).read();
    assert_near(line[0], SWING, 1e-9);
    assert_near(line[1], (5.0 * 5200.0 + 1.2) * 27e-6, 1e-9);
}

#[test]
fn only_rai_falls_to_zero_far_above_saturation() {
    for (wells, volts) in [(2.0, SWING), (37.5, SWING / 2.0), (100.0, 0.0)] {
        assert_near(line(lit(wells), Mode::Rai, 400)[0], volts, 1e-4);
    }
    assert_near(line(lit(100.0), Mode::Brai, 600)[0], 0.2 + SWING, 1e-9);
}

#[test]
fn undershoot_saturates_the_first_pixels_in_the_dark() {
    let mut chip = chip();
    chip.flaws_mut().undershoot = 75;
    let line = line(chip, Mode::Rai, 400);
    assert_near(line[74], SWING, 1e-9);
    assert_near(line[75], DARK, 1e-9);
}

#[test]
fn read_noise_is_table_10s_on_either_front_end() {
    for front_end in [FrontEnd::Differential, FrontEnd::Apart] {
        for (mode, gain, electrons) in [
            (Mode::Rai, Gain::High, 3.0),
            (Mode::Rai, Gain::Low, 10.0),
            (Mode::Brai, Gain::High, 5.0),
            (Mode::Roi, Gain::High, 12.0),
        ] {
            let mut probe = reset(noisy(front_end), mode, Ports::Single);
            probe.shift_gains(|_| gain == Gain::Low);
            let [first, second] = two_lines(&mut probe, 3000);
            let volts = if gain == Gain::Low { 27e-6 } else { 270e-6 };
            assert_near(noise(&first, &second) / volts / electrons, 1.0, 0.06);
            assert_near(probe.chip.read_noise(mode, gain), electrons, 1e-9);
        }
    }
}

#[test]
fn double_sampling_removes_the_fixed_pattern() {
    let mut chip = noisy(FrontEnd::Differential);
    chip.array_mut().physics_mut().noise = false;
    assert_near(spread(&line(chip.clone(), Mode::Roi, 250)), 0.01, 1e-3);
    assert_near(spread(&line(chip.clone(), Mode::Brai, 600)), 1e-3, 1e-4);
    assert_near(spread(&line(chip.clone(), Mode::Rai, 400)), 1e-3, 1e-4);

    let mut probe = reset(chip, Mode::Rai, Ports::Single);
    probe.expose(500).pulse(&["TDI"]).clocks(1).ns(12);
    let mut uncorrected = |_| {
        let volts = probe.set("TCK", true).ns(25).sample(0);
        probe.set("TCK", false).ns(25);
        volts
    };
    assert_near(spread(&(0..2048).map(&mut uncorrected).collect::<Vec<_>>()), 0.01, 1e-3);
}

#[test]
fn mrdi_reads_share_their_reset_noise_and_their_charge() {
    let mut probe = reset(noisy(FrontEnd::Differential), Mode::Mrdi, Ports::Single);
    let [before, first] = two_lines(&mut probe, 201);
    assert_near(noise(&before, &first) / 270e-6, 10f64.hypot(2.83), 0.6);
    assert_near(noise(&first, &probe.read()) / 270e-6, 2.83, 0.17);

    // From the first clock of one read to that of the next, 400 electrons arrive.
    let scene = Scene::flat(400.0 / 5200.0).per(Duration::from_nanos(2052 * 50 + 12));
    probe.chip.array_mut().set_scene(probe.now, scene);
    probe.chip.array_mut().physics_mut().prnu = 0.0;
    let reads: Vec<_> = (0..8).map(|_| probe.read()).collect();
    let step = minus(&reads[7], &reads[6]);
    assert_near(mean(&step) / 270e-6, 400.0, 2.0);
    assert_near(spread(&step) / 270e-6, 416f64.sqrt(), 1.2);
    assert_eq!(probe.violations(), []);
}
