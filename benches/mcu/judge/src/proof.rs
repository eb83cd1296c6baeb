//! No rule is broken, and every pixel that the firmware holds was settled when it was sampled.

use std::path::Path;
use std::time::Duration;

use linescan_sim::tsl14xx::{Part, Tsl14xx};
use linescan_sim::{Slot, Violation};

use crate::emulator::{self, Report, Run, Wiring};
use crate::scenarios::{Value, set_up};
use crate::tags::tag;
use crate::{Result, ensure};

const TOURS: &[&str] = &[
    "tsl1410r/serial/gpio",
    "tsl1410r/serial/on-chip",
    "tsl1410r/fastest/parallel",
    "tsl1410r/halves/on-chip",
    "tsl1410r/halves/pair",
    "tsl1410r/paced/parallel",
    "cmos1421/single/gpio",
    "cmos1421/brai/on-chip",
    "cmos1421/brai/parallel",
    "cmos1421/roi/parallel",
    "cmos1421/rai/on-chip",
    "cmos1421/mrdi/parallel",
    "ccd143a/plain/gpio",
    "ccd143a/plain/on-chip",
    "ccd143a/plain/pair",
    "ccd143a/reset/pair",
    "s1012x/plain/gpio",
    "s1012x/plain/on-chip",
    "s1012x/cds/on-chip",
    "s1012x/fastest/parallel",
];
/// The lines of a tour, and the one before which the firmware dawdles for four periods.
const STOPS: usize = 7;
const LATE: usize = 3;
/// The bit of `Flags::SLOW_CLOCK`.
const SLOW_CLOCK: u64 = 1 << 2;

type Check = fn(&Path) -> Result<()>;

const OTHERS: &[(&str, Check)] = &[
    // Their streams stop TCK between calls.
    ("cmos1421/brai/gpio, in captures", |folder| captures(folder, "cmos1421/brai/gpio")),
    ("cmos1421/roi/gpio, in captures", |folder| captures(folder, "cmos1421/roi/gpio")),
    ("a slow TCK is flagged", slow_tck),
    ("JTAG on the PIO", jtag),
    ("variable integration on the PIO", variable_integration),
    ("a lost conversion is an error", lost_conversion),
    ("a stuck SO is an error", stuck_output),
    ("too little memory is an error", cramped),
    ("the judge refuses an unsettled pixel", unsettled),
    ("example blocking", |folder| example(&folder.join("blocking"))),
    ("example streaming", |folder| example(&folder.join("streaming"))),
    ("example embassy", |folder| example(&folder.join("embassy-example"))),
];

/// Prints a row for each check whose name holds `filter`, and says whether all passed.
pub fn prove(folder: &Path, filter: &str) -> bool {
    let mut passed = true;
    let mut row = |name: &str, check: &dyn Fn() -> Result<()>| {
        if name.contains(filter) {
            let result = check().map_err(|error| format!("FAILED: {error}"));
            passed &= result.is_ok();
            println!("{name:46} {}", result.err().unwrap_or("ok".into()));
        }
    };
    TOURS.iter().for_each(|name| row(name, &|| tour(folder, name)));
    OTHERS.iter().for_each(|(name, check)| row(name, &|| check(folder)));
    passed
}

/// Runs a scenario that should print nothing, and checks its lines.
pub fn judged(folder: &Path, scenario: &str) -> Result<Run> {
    let (wiring, value) = set_up(scenario);
    let elf = if scenario.contains("/gpio/") { "sensors-gpio" } else { "sensors" };
    let run = emulator::run(&folder.join(elf), scenario, wiring, 1)?;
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
    let mut last = None;
    for (number, Report { name, numbers, line, .. }) in lines(run).into_iter().enumerate() {
        let right = |readout| (0..line.len()).filter(|&at| line[at] == value(at, readout)).count();
        let readout = (0..run.tagger.readouts()).max_by_key(|&readout| right(readout));
        let wrong = line.len() - readout.map_or(0, right);
        ensure!(wrong == 0, "line {number} has {wrong} wrong pixels");
        ensure!(readout > last, "line {number} is stale");
        let counted = last.map(|last| last + 1 + numbers[0] as usize);
        ensure!(name == "first" || readout == counted, "line {number} miscounts its gap");
        last = readout;
    }
    Ok(())
}

fn tour(folder: &Path, name: &str) -> Result<()> {
    let run = judged(folder, &format!("{name}/tour"))?;
    let lines = lines(&run);
    ensure!(lines.len() == STOPS, "there are {} lines", lines.len());
    if name.ends_with("gpio") {
        return Ok(());
    }
    // A conversion of the on-chip ADC slows a line, so that four nominal periods may miss none.
    ensure!(name.ends_with("on-chip") || lines[LATE].numbers[0] > 0, "no line was missed");
    for (number, line) in lines.iter().enumerate() {
        ensure!(was_exposed(&run, line.numbers[1]), "line {number} misreports its exposure");
    }
    Ok(())
}

/// Whether the model saw an exposure of `ns`, to a thousandth.
fn was_exposed(run: &Run, ns: u64) -> bool {
    let mut exposures = run.scans.iter().filter_map(|scan| scan.exposure());
    exposures.any(|exposure| exposure.as_nanos().abs_diff(ns.into()) <= u128::from(ns / 1000))
}

fn captures(folder: &Path, name: &str) -> Result<()> {
    let count = lines(&judged(folder, &format!("{name}/captures"))?).len();
    ensure!(count == 2, "there are {count} lines");
    Ok(())
}

/// RAI's two conversions a pixel take this CPU over 10 µs. The pixels are right all the same.
fn slow_tck(folder: &Path) -> Result<()> {
    let name = "cmos1421/calibrated/clocked/captures";
    let (wiring, value) = set_up(name);
    let run = emulator::run(&folder.join("sensors-gpio"), name, wiring, 1)?;
    let slow = |violation: &Violation| violation.to_string().contains("TCK period while busy");
    ensure!(!run.violations.is_empty() && run.violations.iter().all(slow), "{:?}", run.violations);
    let flags: Vec<u64> = lines(&run).iter().map(|line| line.numbers[2]).collect();
    ensure!(flags.len() == 2 && flags.iter().all(|it| it & SLOW_CLOCK != 0), "flags are {flags:?}");
    check_lines(&run, value)
}

fn jtag(folder: &Path) -> Result<()> {
    let run = judged(folder, "cmos1421/jtag/parallel/operate")?;
    // The instruction register captures 001, and the bypass bit delays the data by a clock.
    let numbers = &run.reports[0].numbers;
    ensure!(*numbers == [0b001, 0xb5 << 1], "TDO gave {numbers:x?}");
    Ok(())
}

fn variable_integration(folder: &Path) -> Result<()> {
    let run = judged(folder, "s1012x/variable/parallel/operate")?;
    let Report { numbers, line, .. } = &run.reports[0];
    // Of two scans, every third pixel is read only by the second.
    let sum = |pixel| {
        (0..2).skip((pixel % 3 == 0).into()).map(move |scan| tag(Slot::Pixel(pixel), 0, scan))
    };
    ensure!(line.iter().copied().eq((0..256).map(|pixel| sum(pixel).sum::<u16>())), "wrong sums");
    let exposed = run.scans.last().and_then(|scan| scan.pixel_exposure(0)).unwrap_or_default();
    let error = exposed.abs_diff(Duration::from_nanos(numbers[1]));
    ensure!(error < Duration::from_micros(10), "pixel 0 had {exposed:?}, not {} ns", numbers[1]);
    ensure!(numbers[0] == 0, "the frame of {exposed:?} is flagged {:#b}", numbers[0]);
    Ok(())
}

/// Runs a tour on other wiring. It returns the run, and how many errors say `words`.
fn upset(folder: &Path, name: &str, words: &str, wire: fn(&mut Wiring)) -> Result<(Run, usize)> {
    let (mut wiring, value) = set_up(name);
    wire(&mut wiring);
    let run = emulator::run(&folder.join("sensors"), name, wiring, usize::MAX)?;
    check_lines(&run, value)?;
    ensure!(run.printed.iter().all(|text| text.contains(words)), "it says {:?}", run.printed);
    let errors = run.printed.len();
    Ok((run, errors))
}

fn lost_conversion(folder: &Path) -> Result<()> {
    // In a capture, and in a stream.
    let faults: [fn(&mut Wiring); 2] = [
        |wiring| wiring.missed_conversion = Some(500),
        |wiring| wiring.missed_conversion = Some(3000),
    ];
    for fault in faults {
        let (run, errors) = upset(folder, "tsl1410r/serial/on-chip/tour", "was lost", fault)?;
        ensure!(errors == 1 && lines(&run).len() == STOPS - 1, "there are {errors} errors");
    }
    Ok(())
}

fn stuck_output(folder: &Path) -> Result<()> {
    let shorter = |wiring: &mut Wiring| wiring.model = Box::new(Tsl14xx::new(Part::Tsl1401cl));
    let (_, errors) = upset(folder, "tsl1410r/fastest/parallel/tour", "did not confirm", shorter)?;
    ensure!(errors == STOPS, "there are {errors} errors");
    Ok(())
}

fn cramped(folder: &Path) -> Result<()> {
    let (run, errors) = upset(folder, "tsl1410r/fastest/parallel/cramped", "memory", |_| ())?;
    ensure!(errors == STOPS && run.scans.is_empty(), "there are {errors} errors");
    Ok(())
}

fn unsettled(folder: &Path) -> Result<()> {
    let slower = |wiring: &mut Wiring| {
        wiring.model = Box::new(Tsl14xx::new(Part::Tsl1410r).settling(Duration::from_nanos(121)));
    };
    let error = upset(folder, "tsl1410r/fastest/parallel/tour", "", slower).err();
    ensure!(error.is_some_and(|error| error.to_string().contains("wrong pixels")), "it passed");
    Ok(())
}

/// An example prints `line N: sum S` for each line.
fn example(elf: &Path) -> Result<()> {
    let wiring = Wiring { first_gpio: 2, ..Wiring::new(Tsl14xx::new(Part::Tsl1410r)) };
    let run = emulator::run(elf, "", wiring, 3)?.legal()?;
    for (number, text) in run.printed.iter().enumerate() {
        let sum: u32 = (0..1280).map(|pixel| u32::from(tag(Slot::Pixel(pixel), 0, number))).sum();
        ensure!(*text == format!("line {number}: sum {sum}"), "it says {text:?}, not sum {sum}");
    }
    Ok(())
}
