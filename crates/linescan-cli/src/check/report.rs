//! What `linescan check` prints.

use std::fmt::{self, Write};

use super::findings::Findings;
use super::notes::notes;
use super::probes::{Probes, SAMPLE};
use super::samples::Samples;
use super::seen::Spans;
use crate::quantity::{counted, figures, hertz, nanos, time};
use crate::sensor::{Chip, Options};

pub(super) fn text(
    chip: &dyn Chip,
    options: &Options,
    probes: &Probes,
    findings: &Findings,
) -> Result<String, fmt::Error> {
    let Findings { broken, doubtful, unresolved, resolution, .. } = findings;
    let (length, step) = (picos(findings.length.as_ps() as f64), picos(resolution.step_ps));
    let mut out = format!("{}: a trace of {length}, in steps of {step}\n", chip.name());
    if !broken.0.is_empty() {
        write!(out, "\nBroken rules\n{broken}")?;
    }
    let unjudged = doubtful.0.len() + unresolved.len();
    if unjudged > 0 {
        write!(
            out,
            "\nThe trace is too coarse to judge these, \
             which lie within {step} of their limits\n{doubtful}"
        )?;
        unresolved.iter().try_for_each(|rule| writeln!(out, "  {rule}"))?;
    }
    writeln!(out)?;
    seen(&mut out, options, findings)?;
    let has_samples = probes.has(SAMPLE) && findings.scans.count > 0;
    if has_samples {
        samples(&mut out, &findings.samples, chip.pixels())?;
    }
    for note in notes(chip, probes, findings) {
        write!(out, "\nNote: {note}.\n")?;
    }

    let mut but = match unjudged {
        0 => String::new(),
        _ => format!("; {} could not be judged, so sample faster", counted(unjudged, "rule")),
    };
    if let Some(pixels) = findings.samples.never_sampled().as_subject().filter(|_| has_samples) {
        write!(but, "; {pixels} never sampled")?;
    }
    if findings.samples.early > 0 {
        write!(but, "; {} came too early", counted(findings.samples.early, "sample"))?;
    }
    match (broken.0.len(), findings.scans.count) {
        (0, 0) => writeln!(out, "\nFAIL: the trace holds no whole line"),
        (0, _) => writeln!(out, "\nPASS: no rule was seen to be broken{but}"),
        (rules, 0) => writeln!(out, "\nFAIL: {} broken, and no whole line", counted(rules, "rule")),
        (rules, _) => writeln!(out, "\nFAIL: {} broken{but}", counted(rules, "rule")),
    }?;
    Ok(out)
}

fn seen(out: &mut String, options: &Options, findings: &Findings) -> fmt::Result {
    let Findings { scans, sampled, partial_scans, clock, .. } = findings;
    let lines = if sampled.count > 0 { sampled } else { scans };
    write!(out, "Whole lines  {}", lines.count)?;
    if scans.count > lines.count {
        write!(out, ", and {} more that were not sampled", scans.count - lines.count)?;
    }
    if *partial_scans > 0 {
        write!(out, ", and {partial_scans} cut short")?;
    }
    let asked =
        |value: Option<String>| value.map(|it| format!("; {it} was asked for")).unwrap_or_default();
    let rate = clock.fastest_period_ps().filter(|&ps| ps > 0.0);
    let rate = rate.map_or("not seen".into(), |ps| format!("up to {}", hertz(rounded(1e12 / ps))));
    writeln!(
        out,
        "\nClock        {rate}{}",
        asked(options.clock.map(|it| hertz(it.as_hz().into())))
    )?;
    writeln!(
        out,
        "Exposure     {}{}",
        spans(&lines.exposures, picos),
        asked(options.exposure.map(time))
    )?;
    let rate =
        |ps: f64| format!("{} lines/s, one every {}", figures(1e12 / ps.max(1.0), 5), picos(ps));
    writeln!(out, "Line rate    {}", spans(&lines.periods, rate))
}

fn samples(out: &mut String, samples: &Samples, pixels: usize) -> fmt::Result {
    let sampled = samples.sampled().named().unwrap_or("no pixel".into());
    writeln!(out, "Sampled      {sampled} of {pixels}, counted from 1")?;
    if let Some(missed) = samples.sometimes_missed().as_subject() {
        writeln!(out, "             {missed} left out of some lines")?;
    }
    writeln!(out, "Samples      {} found a pixel", samples.on_pixels)?;
    writeln!(out, "             {} came before the output settled", samples.early)?;
    write!(out, "             {} found no pixel", samples.on_nothing + samples.on_references)?;
    if samples.on_references > 0 {
        let count = samples.on_references;
        write!(out, ", of which {count} read a dark or dummy cell or a reset level")?;
    }
    writeln!(out)
}

fn spans(spans: &Spans, show: impl Fn(f64) -> String) -> String {
    let Some((least, most)) = spans.range else { return "not seen: it takes two lines".into() };
    let clusters = spans.commonest();
    if let [only] = clusters[..] {
        return show(only.mean_ps);
    }
    let mut rows = Vec::from_iter(
        clusters.iter().map(|it| format!("{} ({})", show(it.mean_ps), counted(it.count, "time"))),
    );
    if clusters.iter().map(|cluster| cluster.count).sum::<u64>() < spans.count {
        rows.push(format!("and others, from {} to {}", picos(least), picos(most)));
    }
    rows.join("\n             ")
}

fn picos(ps: f64) -> String {
    nanos(ps / 1e3)
}

/// To three figures, which is what a run of cycles resolves.
fn rounded(value: f64) -> f64 {
    let unit = 10_f64.powf(value.log10().floor() - 2.0);
    (value / unit).round() * unit
}
