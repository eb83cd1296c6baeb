//! The far side of `firmware/src/bin/modes.rs`: what only one sensor can do, on the PIO engine.

use std::path::Path;
use std::time::Duration;

use linescan_sim::Slot::Pixel;

use crate::checks::Check;
use crate::emulator::{Report, Run};
use crate::pio::Bench;
use crate::proof::{lines, readouts};
use crate::scenarios::set_up;
use crate::tags::tag;
use crate::wiring::{Chip, JITTERY};
use crate::{Result, ensure};

type Verdict = fn(&Run, &str) -> Result<()>;

const MODES: &[(&str, Verdict)] = &[
    ("tsl1410r/held", held),
    ("ccd143a/gated", |run, _| true_exposures(run, 6)),
    ("cmos1421/fowler", fowler),
    ("s1012x/frames", frames),
];

pub fn checks(folder: &Path) -> impl Iterator<Item = Check<'_>> {
    let bench = Bench { folder, chip: Chip::Rp2040, silicon: JITTERY };
    MODES.iter().flat_map(move |&(mode, verdict)| {
        ["pair", "on-chip"].map(|converter| {
            let scenario = format!("{mode}/{converter}");
            let title = format!("modes: {scenario}");
            Check::new(title, move || verdict(&bench.judged("modes", &scenario)?, &scenario))
        })
    })
}

fn is_near(seen: Duration, ns: u64, leeway: Duration) -> bool {
    seen.abs_diff(Duration::from_nanos(ns)) <= leeway
}

/// There are `count` lines, and the model saw the exposure that each reports.
fn true_exposures(run: &Run, count: usize) -> Result<()> {
    let lines = lines(run);
    ensure!(lines.len() == count, "there are {} lines, not {count}", lines.len());
    for line in lines {
        let mut seen = run.scans.iter().filter_map(|scan| scan.exposure());
        let is_true = seen.any(|it| is_near(it, line.exposure_ns(), Duration::from_micros(3)));
        ensure!(is_true, "no exposure lasted {} ns", line.exposure_ns());
    }
    Ok(())
}

/// The stream has one scan every 4.5 ms and no flush, before and after its exposure grows.
fn held(run: &Run, _: &str) -> Result<()> {
    true_exposures(run, 6)?;
    let lines = lines(run);
    let exposures_us = [lines[1], lines[5]].map(|line| line.exposure_ns().div_ceil(1_000));
    ensure!(exposures_us == [3_000, 3_750], "the exposures are {exposures_us:?} µs");
    let after_capture = run.scans.iter().skip_while(|scan| scan.samples == 0).skip(1);
    let stream: Vec<_> = after_capture.skip_while(|scan| scan.samples == 0).collect();
    ensure!(stream.len() >= 5, "the stream has {} scans", stream.len());
    ensure!(stream[..5].iter().all(|scan| scan.samples > 0), "the stream has a flush");
    let starts: Vec<_> =
        stream.iter().filter_map(|scan| Some(scan.exposed.clone()?.start)).collect();
    // The first exposure opens in a flush, whose 18 clocks are quicker.
    for pair in starts[1..].windows(2) {
        let period = (pair[1] - pair[0]).as_duration();
        ensure!(is_near(period, 4_500_000, Duration::from_nanos(100)), "a line took {period:?}");
    }
    Ok(())
}

/// Each group's reads follow each other, and lie the exposure from their partners.
fn fowler(run: &Run, scenario: &str) -> Result<()> {
    true_exposures(run, 4)?;
    let taken = readouts(run, set_up(scenario).1)?;
    ensure!(taken[..2] == [0, 1] && taken[3] == taken[2] + 1, "the reads are {taken:?}");
    let exposure = Duration::from_millis(if scenario.ends_with("pair") { 5 } else { 16 });
    let (reads, result) = (lines(run), named(run, "result").next().ok_or("no result")?);
    for ns in [reads[2].exposure_ns() - reads[0].exposure_ns(), result.exposure_ns()] {
        ensure!(is_near(exposure, ns, exposure / 128), "partners lie {ns} ns apart");
    }
    ensure!(result.flags() == 0, "the result is flagged {:#b}", result.flags());
    Ok(())
}

/// One flush goes before both frames, each of whose pixels has all the light of three scans.
fn frames(run: &Run, _: &str) -> Result<()> {
    let frames: Vec<_> = named(run, "frame").collect();
    ensure!((frames.len(), run.scans.len()) == (2, 7), "there are {} scans", run.scans.len());
    for (number, (frame, scans)) in frames.iter().zip(run.scans[1..].chunks(3)).enumerate() {
        ensure!(frame.flags() == 0, "frame {number} is flagged {:#b}", frame.flags());
        for (pixel, &sum) in frame.line.iter().enumerate() {
            let reads = (1..=3).filter(|scan| scan % (1 + pixel / 10 % 3) == 0 || *scan == 3);
            let due: u16 = reads.map(|scan| tag(Pixel(pixel), 0, 3 * number + scan - 1)).sum();
            ensure!(sum == due, "pixel {pixel} of frame {number} has a wrong sum");
            let seen = scans.iter().filter_map(|scan| scan.pixel_exposure(pixel)).sum();
            let is_true = is_near(seen, frame.exposure_ns(), Duration::from_micros(10));
            ensure!(is_true, "pixel {pixel} had {seen:?}, not {} ns", frame.exposure_ns());
        }
    }
    Ok(())
}

fn named<'a>(run: &'a Run, name: &'a str) -> impl Iterator<Item = &'a Report> {
    run.reports.iter().filter(move |report| report.name == name)
}
