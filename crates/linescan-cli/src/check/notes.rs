//! What to know about a trace before believing the verdict.

use linescan_sim::Bound;

use super::findings::Findings;
use super::grid::Grid;
use super::probes::{Probes, SAMPLE};
use crate::quantity::{counted, hertz, nanos};
use crate::sensor::{Chip, Role};

pub(super) fn notes(chip: &dyn Chip, probes: &Probes, findings: &Findings) -> Vec<String> {
    let notes = [
        no_line(chip, findings),
        narrow(findings),
        grid(findings),
        mode(chip, probes, findings),
        chip.assumption().filter(|_| !findings.passes()),
        sample(probes, findings),
        unsure_samples(findings),
        undefined(findings),
        findings.is_shifted.then(|| "times count from the file's first row".into()),
    ];
    notes.into_iter().flatten().collect()
}

fn no_line(chip: &dyn Chip, findings: &Findings) -> Option<String> {
    if findings.clock.edges == 0 {
        return Some(format!("{} never moves, so check the probe and --map", chip.pins()[0].0));
    }
    (findings.scans.count == 0).then(|| {
        "a line counts from its start pulse to its last clock. \
         Record for longer, and check --map and the sensor's options"
            .into()
    })
}

fn narrow(findings: &Findings) -> Option<String> {
    (!findings.narrow.is_empty() && findings.resolution.error_ps > 0.0).then(|| {
        format!(
            "some pulses of {} last a single sample. If the trace is too coarse to hold them all, \
             then counts of clocks and the order of edges are wrong",
            findings.narrow.join(" and ")
        )
    })
}

fn grid(findings: &Findings) -> Option<String> {
    let rate = |step_ps: f64| hertz(1e12 / step_ps);
    if findings.is_recognised {
        return Some(format!(
            "the edges lie on the grid of an analyser that samples at {}, so no time is trusted \
             beyond that. If it sampled faster, say so with --sample-rate (1GHz for exact times)",
            rate(findings.resolution.step_ps)
        ));
    }
    findings.excusing_grid().map(|Grid { step_ps, .. }| {
        format!(
            "all edges lie a multiple of {} apart. If the analyser sampled at {}, the trace is too \
             coarse for some of these rules: say so with --sample-rate",
            nanos(step_ps / 1e3),
            rate(step_ps)
        )
    })
}

fn mode(chip: &dyn Chip, probes: &Probes, findings: &Findings) -> Option<String> {
    let steady = Vec::from_iter(chip.pins().into_iter().filter(|pin| pin.1 == Role::Steady));
    let lacks_one = steady.iter().any(|pin| !probes.has(pin.0));
    (lacks_one || (!steady.is_empty() && !findings.passes())).then(|| {
        let assumed = chip.describe();
        format!("where the trace does not show them, --mode and --ports say what it is: {assumed}")
    })
}

fn sample(probes: &Probes, findings: &Findings) -> Option<String> {
    if !probes.has(SAMPLE) {
        let mut rules = findings.broken.0.iter().map(|group| group.first.rule);
        let too_long = rules.any(|it| it.bound == Bound::Maximum && it.name.contains("exposure"));
        return too_long.then(|| {
            "a scan that only flushes the sensor may follow any exposure. \
             To tell it from a line, record the ADC's strobe and --map it to SAMPLE"
                .into()
        });
    }
    let cause =
        if findings.samples.rises == 0 { "never rises" } else { "misses every settled pixel" };
    (findings.scans.count > 0 && findings.sampled.count == 0).then(|| {
        format!(
            "SAMPLE {cause}, so the rules on lines that are read were not applied; \
             --map SAMPLE=none applies them to every scan"
        )
    })
}

fn unsure_samples(findings: &Findings) -> Option<String> {
    let samples = counted(findings.samples.unsure, "sample");
    (findings.samples.unsure > 0).then(|| {
        format!(
            "the trace is too coarse to place {samples}. One that shares a step with a clock edge \
             was taken to come before it, and one that may have found the output settled to have \
             done so"
        )
    })
}

fn undefined(findings: &Findings) -> Option<String> {
    let times = counted(findings.undefined, "time");
    (findings.undefined > 0)
        .then(|| format!("a pin was x or z {times}, and was taken to keep its level"))
}
