//! Coarse traces that do not state their sample rate.

use super::firmware::{Firmware, GOOD, check};
use super::recording::{FAMILIES, Recording};
use crate::assert_says;

const NO_STROBE: &str = "--map SAMPLE=none";

/// A sensor of each family, at or near its fastest clock.
fn at_its_limits() -> [Recording; 4] {
    let clocks = ["8MHz", "8MHz", "6MHz", "500kHz"];
    std::array::from_fn(|family| {
        Recording::of(FAMILIES[family].0, &format!("--clock {} --exposure 2ms", clocks[family]))
            .with("SAMPLE", |_| None)
    })
}

#[test]
fn a_legal_waveform_passes_at_any_rate_that_holds_its_pulses() {
    for recording in at_its_limits() {
        for mhz in [24.0, 30.0, 48.0] {
            let coarse = recording.clone().sampled(mhz * 1e6);
            let rate = format!("samples at {mhz} MHz");
            assert_says(&coarse.check(0, &coarse.vcd(), NO_STROBE), &[&rate, "PASS"]);
        }
        for mhz in [19.0, 20.0, 24.0, 25.0, 31.25, 50.0, 100.0] {
            let coarse = recording.clone().sampled(mhz * 1e6);
            coarse.check(0, &coarse.csv(1_000_000), NO_STROBE);
        }
    }
}

#[test]
fn a_clock_that_beats_against_a_grid_shows_it() {
    let [recording, ..] = at_its_limits();
    for mhz in [19.0, 20.0, 25.0, 50.0] {
        let coarse = recording.clone().sampled(mhz * 1e6);
        let rate = format!("samples at {mhz} MHz");
        assert_says(&coarse.check(0, &coarse.vcd(), NO_STROBE), &[&rate]);
    }
}

#[test]
fn a_rate_that_is_given_overrides_the_grid() {
    let [recording, ..] = at_its_limits();
    let coarse = recording.sampled(24e6);
    let text = coarse.check(1, &coarse.vcd(), &format!("{NO_STROBE} --sample-rate 1GHz"));
    assert_says(&text, &["Broken rules", "at least 50 ns; was 4"]);
}

#[test]
fn a_real_fault_in_a_coarse_trace_still_fails() {
    let unstated = |firmware: Firmware| firmware.trace(40, 0).replace("channels", "");
    let fastest = Firmware { setup: 25, high: 63, low: 63, ..GOOD };
    assert_says(&check(0, &unstated(fastest)), &["samples at 25 MHz"]);
    for (firmware, rule) in [
        (Firmware { high: 55, low: 55, ..fastest }, "CLK period"),
        (Firmware { clocks: 128, ..fastest }, "clocks per line"),
        (Firmware { period: 129 * 126 + 19_000, ..fastest }, "charge transfer"),
    ] {
        let text = check(1, &unstated(firmware));
        let broken = text.split("too coarse").next().unwrap();
        assert!(broken.contains(rule) && text.contains("samples at 25 MHz"), "{text}");
    }

    // Each family's waveform, played at a speed that it does not allow.
    let faults =
        [(0.8, "CLK period"), (97.0, "TCK period"), (0.8, "PHI_T period"), (0.8, "CLK period")];
    for (mut recording, (stretch, rule)) in at_its_limits().into_iter().zip(faults) {
        recording.edges.iter_mut().for_each(|edge| edge.ns = (edge.ns as f64 * stretch) as u64);
        let coarse = recording.sampled(24e6);
        let text = coarse.check(1, &coarse.vcd(), NO_STROBE);
        assert!(text.split("too coarse").next().unwrap().contains(rule), "{text}");
    }
}

#[test]
fn round_times_alone_excuse_nothing() {
    for (high, low, setup) in
        [(40, 960, 480), (40, 460, 100), (45, 955, 500), (500, 500, 0), (501, 499, 0)]
    {
        let exact = Firmware { high, low, setup, ..GOOD }.trace(1, 0).replace("channels", "");
        assert_says(&check(1, &exact), &["in steps of 1 ns", "FAIL: 1 rule broken"]);
    }
}
