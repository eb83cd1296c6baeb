//! The figures, each beside its target.

use std::path::Path;

use linescan_sim::tsl14xx::{Part, Tsl14xx};
use object::{Object, ObjectSegment, ObjectSymbol};

use crate::emulator::{self, Run, Wiring};
use crate::proof::{check_lines, judged, lines};
use crate::scenarios::set_up;
use crate::{Result, ensure};

const CYCLE_NS: f64 = 8.0;

enum Target {
    AtLeast(f64),
    AtMost(f64),
}

use Target::{AtLeast, AtMost};

#[derive(Default)]
struct Table {
    short: bool,
}

impl Table {
    fn row(&mut self, name: &str, value: f64, target: Target) {
        let (holds, target) = match target {
            AtLeast(least) => (value >= least, format!(">={least}")),
            AtMost(most) => (value <= most, format!("<={most}")),
        };
        self.short |= !holds;
        let value = (value * 1000.0).round() / 1000.0;
        println!("{name:42} {value:>9} {target:>11} {}", if holds { "ok" } else { "short" });
    }
}

type Measure = fn(&Path, &mut Table) -> Result<()>;

/// Prints the groups of figures whose name holds `filter`, and says whether all met their targets.
pub fn measure(folder: &Path, filter: &str) -> Result<bool> {
    let groups: [(&str, Measure); 5] = [
        ("loops", loops),
        ("rates", rates),
        ("pipelines", pipelines),
        ("flash", flash),
        ("ram", ram),
    ];
    let mut table = Table::default();
    for (_, group) in groups.iter().filter(|(name, _)| name.contains(filter)) {
        group(folder, &mut table)?;
    }
    Ok(!table.short)
}

fn loops(folder: &Path, table: &mut Table) -> Result<()> {
    for level in ["3", "s"] {
        let cycles = |adc| -> Result<[f64; 2]> {
            let (wiring, value) = set_up("tsl1410r/serial/gpio");
            let run = emulator::run(&folder.join(format!("loops-{adc}-{level}")), "", wiring, 1)?
                .legal()?;
            check_lines(&run, value)?;
            let whole = run.scans.iter().filter(|scan| scan.samples == 1280).count();
            ensure!(whole == 4, "{whole} of the 4 scans had every pixel settled");
            Ok(["driver", "hand"].map(|name| per_pixel(run.spans(name).last(), 1280)))
        };
        let [driver, hand] = cycles("on-chip")?;
        let name = format!("gpio/on-chip/opt-{level}:ratio-to-hand");
        table.row(&name, driver / hand, AtMost(1.05));
        let [driver, hand] = cycles("instant")?;
        let name = format!("gpio/instant/opt-{level}:cycles-over-hand");
        table.row(&name, driver - hand, AtMost(4.0));
    }
    Ok(())
}

fn per_pixel(ns: Option<u64>, pixels: u32) -> f64 {
    ns.map_or(f64::NAN, |ns| ns as f64 / CYCLE_NS / f64::from(pixels))
}

/// Whole lines delivered a second, and the share of the time in which the core slept. The first
/// line is left out, because it has the lead-in before it.
fn pace(run: &Run) -> (f64, f64) {
    let lines = lines(run);
    let (first, last) = (lines[1], lines[lines.len() - 1]);
    let ns = (last.ns - first.ns) as f64;
    ((lines.len() - 2) as f64 * 1e9 / ns, (last.idle_ns - first.idle_ns) as f64 / ns)
}

fn rates(folder: &Path, table: &mut Table) -> Result<()> {
    let race = |name: &str| judged(folder, &format!("{name}/race")).map(|run| pace(&run));
    let (rate, idle) = race("tsl1410r/fastest/on-chip")?;
    table.row("pio/tsl1410r/on-chip:lines/s", rate, AtLeast(375.972));
    table.row("pio/tsl1410r/on-chip:cpu-free-%", 100.0 * idle, AtLeast(95.0));
    let rate = race("tsl1410r/fastest/parallel")?.0;
    table.row("pio/tsl1410r/parallel:lines/s", rate, AtLeast(5277.25));
    let rate = race("s1012x/fastest/parallel")?.0;
    table.row("pio/s10124-1024/parallel:lines/s", rate, AtLeast(236.389));
    for (name, scenario, least) in [
        ("pio/ccd143a/parallel/raw:Mpixel/s", "ccd143a/raw/pair", 10.8),
        ("pio/ccd143a/parallel/restored:Mpixel/s", "ccd143a/fastest/pair", 10.8),
        ("pio/cmos1421/roi/parallel:Mpixel/s", "cmos1421/roi/parallel", 15.0),
    ] {
        table.row(name, race(scenario)?.0 * 2048.0 / 1e6, AtLeast(least));
    }
    Ok(())
}

fn pipelines(folder: &Path, table: &mut Table) -> Result<()> {
    let wiring = Wiring::new(Tsl14xx::new(Part::Tsl1410r));
    let run = emulator::run(&folder.join("pipelines"), "", wiring, 1)?;
    ensure!(run.printed.is_empty(), "the firmware says: {}", run.printed[0]);
    for (name, most) in [("cds", 12.0), ("correction", 22.0), ("fowler", 10.0)] {
        let cycles = per_pixel(run.spans(name).max(), 2048);
        table.row(&format!("pipeline/{name}:cycles/pixel"), cycles, AtMost(most));
    }
    Ok(())
}

fn flash(folder: &Path, table: &mut Table) -> Result<()> {
    let footprint = |name| -> Result<(u64, Vec<String>)> {
        let bytes = std::fs::read(folder.join(name))?;
        let elf = object::File::parse(&*bytes)?;
        let names = elf.symbols().filter_map(|symbol| symbol.name().ok().map(str::to_owned));
        Ok((elf.segments().map(|segment| segment.file_range().1).sum(), names.collect()))
    };
    let ((bare, _), (full, after)) = (footprint("footprint-bare")?, footprint("footprint")?);
    table.row("flash/tsl1410r:bytes", (full - bare) as f64, AtMost(3072.0));
    let marks = ["panic", "unwrap_failed", "_fail", "float", "aeabi_f", "aeabi_d"];
    let unwanted = |name: &&String| marks.iter().any(|mark| name.contains(mark));
    ensure!(after.iter().any(|name| name == "main"), "the symbols are missing");
    let count = after.iter().filter(unwanted).count();
    table.row("flash/tsl1410r:panic-or-float-symbols", count as f64, AtMost(0.0));
    Ok(())
}

fn ram(folder: &Path, table: &mut Table) -> Result<()> {
    let wiring = Wiring::new(Tsl14xx::new(Part::Tsl1410r));
    let run = emulator::run(&folder.join("sizes"), "", wiring, 1)?;
    for report in run.reports.iter().filter(|report| report.name != "done") {
        table.row(&format!("ram/{}:bytes", report.name), report.numbers[0] as f64, AtMost(256.0));
    }
    Ok(())
}
