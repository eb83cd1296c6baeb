//! No rule is broken, and every pixel that the firmware holds was settled when it was sampled.

use std::path::Path;

use linescan_sim::{Bound, Violation};

use crate::checks::Check;
use crate::emulator::{self, Report, Run};
use crate::scenarios::{Value, set_up};
use crate::{Result, ensure};

const TOURS: &[&str] =
    &["tsl1410r/serial/gpio", "cmos1421/single/gpio", "ccd143a/plain/gpio", "s1012x/plain/gpio"];
/// The lines of a tour.
pub const STOPS: usize = 7;
/// The bit of `Flags::SLOW_CLOCK`.
const SLOW_CLOCK: u64 = 1 << 2;

type Verdict = fn(&Path) -> Result<()>;

const OTHERS: &[(&str, Verdict)] = &[
    // Their streams stop TCK between calls.
    ("cmos1421/brai/gpio, in captures", |folder| captures(folder, "cmos1421/brai/gpio")),
    ("cmos1421/roi/gpio, in captures", |folder| captures(folder, "cmos1421/roi/gpio")),
    // With its outputs apart, RAI has four conversions a pixel, which take this CPU over 10 µs.
    ("a slow TCK is flagged", |folder| slow_clock(folder, "cmos1421/rai", "TCK period while busy")),
    // The on-chip ADC alone takes longer than these two allow.
    ("a TCD1304's slow clock is flagged", |folder| {
        slow_clock(folder, "tcd1304/plain", "PHI_M period")
    }),
    ("a C12880MA's slow clock is flagged", |folder| {
        slow_clock(folder, "c12880ma/plain", "CLK period")
    }),
];

/// The checks of the GPIO engine.
pub fn checks(folder: &Path) -> impl Iterator<Item = Check<'_>> {
    let tours = TOURS.iter().map(move |&name| Check::new(name, move || tour(folder, name)));
    tours
        .chain(OTHERS.iter().map(move |&(name, verdict)| Check::new(name, move || verdict(folder))))
}

/// Runs a scenario that should print nothing, and checks its lines.
pub fn judged(folder: &Path, scenario: &str) -> Result<Run> {
    let (wiring, value) = set_up(scenario);
    let run = emulator::run(&folder.join("sensors-gpio"), scenario, wiring, 1)?;
    ensure!(run.printed.is_empty(), "the firmware says: {}", run.printed[0]);
    let run = run.legal()?;
    check_lines(&run, value)?;
    Ok(run)
}

pub fn lines(run: &Run) -> Vec<&Report> {
    run.reports.iter().filter(|report| matches!(&*report.name, "first" | "next")).collect()
}

/// Each line is the whole of one readout, and those that a stream skipped are counted as missed.
pub fn check_lines(run: &Run, value: Value) -> Result<()> {
    readouts(run, value).map(drop)
}

/// Does what [`check_lines`] does, and returns the readout of each line.
pub fn readouts(run: &Run, value: Value) -> Result<Vec<usize>> {
    let (mut readouts, value) = (Vec::new(), |at, readout| value(at, readout) * run.gain);
    for (number, Report { name, numbers, line, .. }) in lines(run).into_iter().enumerate() {
        let last = readouts.last().copied();
        let right = |readout| (0..line.len()).filter(|&at| line[at] == value(at, readout)).count();
        let readout = (0..run.tagger.readouts()).max_by_key(|&readout| right(readout));
        let wrong = line.len() - readout.map_or(0, right);
        ensure!(wrong == 0, "line {number} has {wrong} wrong pixels");
        ensure!(readout > last, "line {number} is stale");
        let counted = last.map(|last| last + 1 + numbers[0] as usize);
        ensure!(name == "first" || readout == counted, "line {number} miscounts its gap");
        readouts.extend(readout);
    }
    Ok(readouts)
}

fn tour(folder: &Path, name: &str) -> Result<()> {
    let run = judged(folder, &format!("{name}/tour"))?;
    let lines = lines(&run);
    ensure!(lines.len() == STOPS, "there are {} lines", lines.len());
    Ok(())
}

fn captures(folder: &Path, name: &str) -> Result<()> {
    let count = lines(&judged(folder, &format!("{name}/captures"))?).len();
    ensure!(count == 2, "there are {count} lines");
    Ok(())
}

/// The model sees only maximums broken, and among them one that has `words`. The pixels are right all the same.
fn slow_clock(folder: &Path, config: &str, words: &str) -> Result<()> {
    let name = &format!("{config}/clocked/captures");
    let (wiring, value) = set_up(name);
    let run = emulator::run(&folder.join("sensors-gpio"), name, wiring, 1)?;
    let slow = |violation: &Violation| violation.to_string().contains(words);
    ensure!(run.violations.iter().any(slow), "the clock is not slow");
    if let Some(other) = run.violations.iter().find(|it| it.rule.bound != Bound::Maximum) {
        return Err(other.to_string().into());
    }
    let flags: Vec<u64> = lines(&run).iter().map(|line| line.numbers[2]).collect();
    ensure!(flags.len() == 2 && flags.iter().all(|it| it & SLOW_CLOCK != 0), "flags are {flags:?}");
    check_lines(&run, value)
}
