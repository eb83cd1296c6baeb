//! Each flaw of the registers and the outputs.

use linescan_sim::ccd143a::{Ccd143a, Layout};
use linescan_sim::{Model, Time};

use super::{EXPOSURE, lit};
use crate::probe::{Probe, assert_near, mean, minus, noise, spread};

/// A typical chip without noise.
fn quiet() -> Ccd143a {
    let mut chip = Ccd143a::new();
    chip.array_mut().physics_mut().noise = false;
    chip
}

/// The volts by which each slot lies under its output's dark level, at the mean gain.
fn signals(chip: &Ccd143a, line: &[f64]) -> Vec<f64> {
    let signal = |(slot, volts)| (chip.dark_level(slot) - volts) / chip.relative_gain(slot);
    line.iter().enumerate().map(signal).collect()
}

#[test]
fn the_worst_mismatch_is_the_datasheets() {
    for (first, a, b) in [(18, 0, 1), (17, 1, 0)] {
        let layout = Layout::new(first, [10, 2070], 2078).unwrap();
        let chip = lit(|_| 0.4).with_layout(layout).worst_mismatch().white_reference();
        let mut probe = Probe::new(chip);
        let line = probe.capture();
        assert_near(line[11] - line[10], 2.0, 1e-9);
        let (video_a, video_b) = (line[10] - line[first + a], line[11] - line[first + b]);
        assert_near(video_b - video_a, 0.1, 1e-9);
        assert_near(mean(&[video_a, video_b]), 0.8, 1e-9);
        assert_near(line[10] - line[2078], 2.0 * video_a, 1e-9);
        assert_near(line[11] - line[2079], 2.0 * video_b, 1e-9);
        assert_near(line[first], probe.chip.expected_volts(0, Time::ZERO..EXPOSURE), 1e-9);
    }
}

#[test]
fn the_adc_holds_both_outputs_from_darkness_to_saturation() {
    for (chip, sign) in [(lit(|_| 5.0), -1.0), (lit(|_| 5.0).positive_going(), 1.0)] {
        let range = 0.1..chip.full_scale() - 0.1;
        let line = Probe::new(chip.worst_mismatch()).capture();
        assert!(line.iter().all(|volts| range.contains(volts)));
        assert_near(mean(&line[18..2066]), 5.0 + sign * 2.0, 1e-9);
    }
}

#[test]
fn inefficiency_trails_into_the_same_output_and_grows_along_the_line() {
    let mut chip = lit(|pixel| if matches!(pixel, 100 | 2001) { 0.5 } else { 0.0 });
    chip.analog_mut().transfer_inefficiency = 5e-5;
    let line = signals(&chip, &Probe::new(chip.clone()).capture());
    for (slot, stages) in [(118, 60.0), (2019, 1010.0)] {
        let lost = 5e-5 * stages;
        assert_near(line[slot], 1.0 - lost, lost * 0.05);
        assert_near(line[slot + 2], lost, lost * 0.1);
        assert_near(line[slot + 1], 0.0, 1e-9);
        assert_near(line[slot..slot + 20].iter().sum(), 1.0, 1e-6);
    }
}

#[test]
fn dark_signal_follows_time_and_temperature() {
    for (celsius, ms) in [(25.0, 1), (25.0, 10), (45.0, 1), (65.0, 1)] {
        let mut chip = quiet();
        chip.set_temperature(celsius);
        (chip.analog_mut().register_dark_current, chip.analog_mut().transfer_inefficiency) =
            (0.0, 0.0);
        let line = signals(&chip, &Probe::new(chip.clone()).expose(Time::ms(ms)).read());
        let doubling = |step: f64| 1e-3 * ms as f64 * ((celsius - 25.0) / step).exp2();
        assert_near(mean(&line[18..2066]) / doubling(5.0), 1.0, 0.03);
        assert_near(spread(&line[18..2066]) / doubling(8.0), 1.0 / 3.0, 0.02);
        for slot in (0..16).chain(2068..2082) {
            let dark_cell = matches!(slot, 10..14 | 2070..2074);
            assert_near(line[slot], if dark_cell { doubling(5.0) } else { 0.0 }, 1e-9);
        }
    }
}

#[test]
fn dark_signal_builds_up_for_as_long_as_a_cell_is_in_the_registers() {
    let mut chip = lit(|_| 0.0);
    // 1 V/s at 25 °C.
    chip.analog_mut().register_dark_current = 5e5;
    chip.set_temperature(30.0);
    let mut probe = Probe::new(chip.clone());
    let ramp = signals(&chip, &probe.expose(EXPOSURE).slots(2082, Time::us(50)));
    let steady = signals(&chip, &probe.transfer().slots(2082, Time::us(50)));
    for slot in [0, 501, 1500, 2081] {
        assert_near(ramp[slot], 2.0 * (1e-3 + 50e-6 * slot as f64), 5e-4);
        assert_near(steady[slot], 2.0 * 50e-6 * 2082.0, 1e-6);
    }
    // A stopped clock leaves it in every cell, and a sweep takes it out.
    let stopped = probe.wait(Time::ms(100)).transfer().read();
    assert!(signals(&chip, &stopped)[0] > 0.3);
    assert!(signals(&chip, &probe.capture())[0] < 0.003);
}

#[test]
fn noise_and_prnu_are_the_datasheets() {
    let mut probe = Probe::new(Ccd143a::new());
    let (a, b) = (probe.capture(), probe.capture());
    // The shot noise of the dark signal adds 4 %.
    assert_near(2.0 / noise(&a, &b), 7500.0 / 1.04, 400.0);

    for (chip, peak_to_peak) in [(lit(|_| 0.4), 0.06), (lit(|_| 0.4).worst_case(), 0.16)] {
        let mut probe = Probe::new(chip);
        probe.chip.array_mut().physics_mut().non_uniformity = true;
        let line = probe.capture();
        assert_near(6.0 * spread(&signals(&probe.chip, &line)[18..2066]) / peak_to_peak, 1.0, 0.06);
    }
}

#[test]
fn the_worst_case_keeps_the_temperature() {
    let mut chip = quiet();
    chip.set_temperature(35.0);
    let chip = chip.worst_case();
    let physics = chip.array().physics();
    assert_near(physics.dark_current * physics.gain, 8.0, 1e-9);
    assert_eq!((chip.temperature(), chip.analog().transfer_inefficiency), (35.0, 5e-5));
}

#[test]
fn double_sampling_removes_the_reset_noise() {
    let mut chip = lit(|_| 0.0).external_reset();
    chip.array_mut().physics_mut().noise = true;
    let mut probe = Probe::new(chip);
    probe.expose(EXPOSURE).clocks(9);
    let pair = |_| (probe.pulse("PHI_RA", 20).ns(40).sample(0), probe.clocks(1).sample(0));
    let (reset, video): (Vec<_>, Vec<_>) = (0..1024).map(pair).unzip();
    assert_near(spread(&video) * 7500.0 / 2.0, 1.0, 0.07);
    assert_near(spread(&minus(&video, &reset)) * 7500.0 / 2.0, 0.616, 0.05);
}

#[test]
#[should_panic = "NaN °C is outside"]
fn an_impossible_temperature_is_refused() {
    quiet().set_temperature(f64::NAN);
}
