//! What the ADC's strobe found.

use super::recording::{Edge, FAMILIES, Recording};
use crate::assert_says;

/// The time of the first of `times` after `ns`.
fn next(times: &[u64], ns: u64) -> Option<u64> {
    times.get(times.partition_point(|&time| time <= ns)).copied()
}

/// Drops the pulses of SAMPLE that `keep` refuses, by their number.
fn thinned(recording: Recording, keep: impl Fn(usize) -> bool) -> Recording {
    let mut edges = 0..;
    recording.with("SAMPLE", |edge| keep(edges.next()? / 2).then_some(edge.ns))
}

/// Puts a pulse of SAMPLE at each of `times`, and none elsewhere.
fn strobed(recording: Recording, times: impl IntoIterator<Item = u64>) -> Recording {
    let mut recording = recording.with("SAMPLE", |_| None);
    let pin = recording.pin("SAMPLE");
    let pulse = |ns| [Edge { ns, pin, high: true }, Edge { ns: ns + 1, pin, high: false }];
    recording.edges.extend(times.into_iter().flat_map(pulse));
    recording.edges.sort_by_key(|edge| edge.ns);
    recording
}

#[test]
fn a_strobe_that_is_a_clock_late_misses_the_first_pixel() {
    let tsl = Recording::of("tsl1401cl", "").with("SAMPLE", |edge| Some(edge.ns + 1000));
    let missed = ["pixels 2 to 128 of 128", "; pixel 1 is never sampled"];
    let counts = ["381 found a pixel", " 0 came before", " 3 found no pixel"];
    assert_says(&tsl.check(0, &tsl.vcd(), ""), &[&missed[..], &counts].concat());

    let hamamatsu = Recording::of("s10122-128", "");
    let times = hamamatsu.times("INT", false).into_iter().map(|ns| ns + 2000 + 300);
    let hamamatsu = strobed(hamamatsu, times);
    assert_says(&hamamatsu.check(0, &hamamatsu.vcd(), ""), &missed);

    // These two have dummy cells at each end, which the drivers may or may not sample.
    for sensor in ["cmos1421 --mode mrdi", "ccd143a"] {
        let recording = Recording::of(sensor, "");
        let late = recording.with("SAMPLE", |edge| Some(edge.ns + 30_000));
        let text = late.check(0, &late.vcd(), "");
        assert_says(&text, &["to 2048 of 2048", "; pixels 1 to ", "dark or dummy cell"]);
    }
}

#[test]
fn samples_before_the_output_has_settled_are_counted() {
    for (sensor, pin, high) in [("tsl1401cl", "CLK", true), ("cmos1421 --mode mrdi", "TCK", true)] {
        let recording = Recording::of(sensor, "");
        let (starts, samples) = (recording.times(pin, high), recording.times("SAMPLE", true));
        let start_before = |&ns: &u64| starts[starts.partition_point(|&start| start < ns) - 1];
        let early = strobed(recording, samples.iter().map(|ns| start_before(ns) + 10));
        let verdict = format!("; {} samples came too early", samples.len());
        assert_says(&early.check(0, &early.vcd(), ""), &["no pixel of", &verdict]);
    }

    let recording = Recording::of("s10122-128", "");
    let starts = recording.times("INT", false);
    let early = strobed(recording, starts.iter().map(|ns| ns + 10));
    let verdict = format!("; {} samples came too early", starts.len());
    assert_says(&early.check(0, &early.vcd(), ""), &["no pixel of", &verdict]);

    // The CCD's other output has settled, but holds a pixel that has been read.
    let recording = Recording::of("ccd143a", "");
    let samples = recording.times("SAMPLE", true);
    let edges = [true, false].map(|high| next(&recording.times("PHI_T", high), samples[100] - 1));
    let extra = edges.into_iter().flatten().min().unwrap() + 10;
    let early = strobed(recording, samples.into_iter().chain([extra]));
    assert_says(&early.check(0, &early.vcd(), ""), &["; 1 sample came too early"]);
}

#[test]
fn windows_and_gaps_are_listed() {
    let recording = Recording::of("tsl1401cl", "");
    let report = |keep: fn(usize) -> bool| {
        let thinned = thinned(recording.clone(), keep);
        thinned.check(0, &thinned.vcd(), "")
    };
    let window = ["pixels 11 to 20 of 128", "pixels 1 to 10, 21 to 128 are never sampled"];
    assert_says(&report(|sample| (10..20).contains(&(sample % 128))), &window);
    assert_says(
        &report(|sample| sample % 2 == 0),
        &["2, 4, 6, 8, 10, 12, … (64 in all) are never"],
    );
    assert_says(&report(|sample| sample != 128 + 6), &["pixel 7 is left out of some lines"]);
}

#[test]
fn a_trace_that_begins_in_mid_line_counts_no_stray_samples() {
    let mut recording = Recording::of("tsl1401cl", "");
    let start = recording.times("SAMPLE", true)[50];
    recording.edges.retain(|edge| edge.ns == 0 || edge.ns > start);
    let text = recording.check(0, &recording.vcd(), "");
    assert_says(&text, &["256 found a pixel", " 0 found no pixel"]);
}

#[test]
fn a_coarse_trace_calls_no_sample_early_that_may_not_be() {
    let recording = Recording::of("tsl1401cl", "");
    let rises = recording.times("CLK", true);
    let coarse = recording.with("SAMPLE", |edge| {
        let rise = rises[rises.partition_point(|&rise| rise + 1 < edge.ns) - 1];
        Some(rise + if edge.high { 100 } else { 300 })
    });
    let text = coarse.check(0, &coarse.vcd(), "--sample-rate 10MHz");
    assert_says(&text, &["pixels 1 to 128", " 0 came before", "too coarse to place 384 samples"]);
}

#[test]
fn a_start_pulse_of_two_clocks_is_one_fault() {
    for (sensor, clock, start) in FAMILIES.into_iter().filter(|family| family.0 != "ccd143a") {
        let recording = Recording::of(sensor, "");
        let lines = recording.check(0, &recording.vcd(), "--map SAMPLE=none");
        let lines = lines.lines().find(|row| row.starts_with("Whole lines")).unwrap();
        let pulses = recording.times(start, true).len();
        let edges = recording.times(clock, start != "ST");
        let long = recording.with(start, |edge| match edge.high {
            true => Some(edge.ns),
            false => Some(next(&edges, edge.ns)? + 100),
        });
        let fault = format!("{start} high for two clocks: {pulses} times");
        let text = long.check(1, &long.vcd(), "--map SAMPLE=none");
        assert_says(&text, &[&fault, &format!("{lines}\n"), "FAIL: 1 rule broken"]);
    }
}
