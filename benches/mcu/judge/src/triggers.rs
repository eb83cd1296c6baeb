//! The proof of triggers and strobes on the PIO engine. The far side is
//! `firmware/src/bin/sensors/triggers.rs`.

use std::ops::Range;
use std::path::Path;

use linescan_sim::tsl14xx::{Part, Tsl14xx};
use linescan_sim::{Scan, Time};

use crate::checks::Check;
use crate::emulator::{Report, Run};
use crate::lamp::{Lamp, Light};
use crate::pio::{Bench, EMBASSY, expect_errors, expect_lines};
use crate::proof::readouts;
use crate::scenarios::set_up;
use crate::wiring::{CHIPS, Chip, Fault, JITTERY, Pulses, QUICK, SLOW, Wiring};
use crate::{Result, ensure};

const PROGRAM: &str = "sensors-sync";
/// The bits of `Flags::OVERRUN` and `GAP`.
const OVERRUN: u64 = 1 << 1;
const GAP: u64 = 1 << 4;
/// The most that the PIO adds to the schedule's latency, beside a pixel clock.
const RESPONSE_NS: u64 = 300;
/// How far off a time may be that the chip's timer has measured.
const TIMER_NS: u64 = 1_500;
const FLASH_NS: u64 = 50_000;

/// A sensor with a config and a converter.
#[derive(Clone, Copy)]
pub struct Case {
    pub name: &'static str,
    /// The period of its pixel clock on the PIO.
    pub clock_ns: u64,
    /// How long a gate stays open.
    gate_us: u64,
    /// A time that holds a line. Two hold a reset, and the time to compile a stream.
    beat_us: u64,
}

const fn case(name: &'static str, clock_ns: u64, gate_us: u64, beat_us: u64) -> Case {
    Case { name, clock_ns, gate_us, beat_us }
}

pub const TSL1410R: Case = case("tsl1410r/exact/parallel", 160, 600, 5_000);
pub const CMOS1421: Case = case("cmos1421/exact/parallel", 160, 500, 3_000);
pub const CCD143A: Case = case("ccd143a/plain/pair", 176, 1_000, 4_000);
pub const S1012X: Case = case("s1012x/exact/on-chip", 6_400, 3_000, 7_000);
pub const TCD1304: Case = case("tcd1304/exact/parallel", 320, 400, 9_000);
pub const C12880MA: Case = case("c12880ma/plain/on-chip", 3_344, 500, 6_000);
const SENSORS: [Case; 6] = [TSL1410R, CMOS1421, CCD143A, S1012X, TCD1304, C12880MA];
const OTHER_CONVERTERS: [Case; 1] = [case("tsl1410r/exact/on-chip", 2_000, 600, 7_000)];

type Script = fn(Bench<'_>, Case) -> Result<()>;
const SCRIPTS: [(&str, Script); 4] =
    [("edge", edge), ("gate", gate), ("encoder", encoder), ("lamp", lamp)];

type Verdict = fn(Bench<'_>) -> Result<()>;
const OTHERS: [(&str, Verdict); 3] = [
    ("an error leaves the lamp off", errors),
    ("what cannot be done is refused", refusals),
    ("embassy drops futures and times out", dropped_futures),
];

/// Every script runs on every case. They take turns at the chips and the points of the sweep, so that
/// each case and each script has them all.
pub fn checks(folder: &Path) -> Vec<Check<'_>> {
    use Chip::{Rp2040, Rp2350};
    let benches = [(Rp2040, JITTERY), (Rp2040, SLOW), (Rp2350, JITTERY), (Rp2040, QUICK)];
    let title = |Bench { chip, silicon, .. }, name: &str| {
        format!("{chip:?}/{}: sync: {name}", silicon.name).to_lowercase()
    };
    let mut checks = Vec::new();
    for (turn, case) in SENSORS.into_iter().chain(OTHER_CONVERTERS).enumerate() {
        let benches = benches.into_iter().cycle().skip(turn);
        for ((name, script), (chip, silicon)) in SCRIPTS.into_iter().zip(benches) {
            let bench = Bench { folder, chip, silicon };
            let title = title(bench, &format!("{}/{name}", case.name));
            checks.push(Check::new(title, move || script(bench, case)));
        }
    }
    for bench in CHIPS.map(|chip| Bench { folder, chip, silicon: JITTERY }) {
        let check =
            |(name, verdict): (_, Verdict)| Check::new(title(bench, name), move || verdict(bench));
        checks.extend(OTHERS.map(check));
    }
    checks
}

impl Case {
    fn beats(self, beats: f64) -> u64 {
        (beats * self.beat_us as f64 * 1e3) as u64
    }

    /// Runs a script on a trigger that changes at these times.
    fn run(
        self,
        bench: Bench<'_>,
        script: &str,
        edges_ns: &[u64],
        change: impl FnOnce(&mut Wiring),
    ) -> Result<Run> {
        let (trigger, strobe) = if self.name.starts_with("cmos1421") { (22, 8) } else { (6, 7) };
        let pulses =
            Pulses { gpio: trigger, rests_high: script == "gate", edges_ns: edges_ns.into() };
        bench.upset(PROGRAM, &format!("{}/{script}/125/{}", self.name, self.beat_us), |wiring| {
            (wiring.pulses, wiring.strobe) = (Some(pulses), Some(strobe));
            change(wiring);
        })
    }

    /// The same, where no rule is broken and so many waits time out.
    fn judged(
        self,
        bench: Bench<'_>,
        script: &str,
        edges_ns: &[u64],
        timeouts: usize,
    ) -> Result<Run> {
        let run = self.run(bench, script, edges_ns, |_| ())?;
        expect_errors(&run, timeouts, "trigger")?;
        run.legal()
    }

    /// The run's `count` lines, each with its scan. Their exposures and timestamps are checked.
    fn lines(self, run: &Run, count: usize) -> Result<Vec<Line<'_>>> {
        let scans: Vec<&Scan> = run.scans.iter().filter(|scan| scan.samples > 0).collect();
        let mut lines = Vec::new();
        for (report, readout) in
            expect_lines(run, count)?.into_iter().zip(readouts(run, set_up(self.name).1)?)
        {
            let scan = *scans.get(readout).ok_or("a line has no scan")?;
            let exposed = scan.exposed.clone().ok_or("a line has no exposure")?;
            let exposed = exposed.start.as_ns()..exposed.end.as_ns();
            near(
                &format!("the exposure that line {} reports", lines.len()),
                report.exposure_ns(),
                exposed.end - exposed.start,
                TIMER_NS,
            )?;
            lines.push(Line { report, scan, exposed });
        }
        for pair in lines.windows(2) {
            let stamped_ns = pair[1].report.timestamp_ns() - pair[0].report.timestamp_ns();
            let true_ns = pair[1].exposed.start - pair[0].exposed.start;
            near("the step between timestamps", stamped_ns, true_ns, 2 * TIMER_NS + self.clock_ns)?;
        }
        Ok(lines)
    }

    /// Checks that `answered_ns` follows the edge at `edge_ns` as the schedule says.
    fn check_latency(self, run: &Run, edge_ns: u64, answered_ns: u64) -> Result<u64> {
        let schedule = &run.reports[0];
        let (latency_ns, planned_ns) =
            (answered_ns.wrapping_sub(schedule.ns + edge_ns), schedule.numbers[1]);
        let wanted =
            planned_ns.saturating_sub(self.clock_ns)..=planned_ns + self.clock_ns + RESPONSE_NS;
        ensure!(
            wanted.contains(&latency_ns),
            "a latency is {} ns, not {wanted:?}",
            latency_ns as i64
        );
        Ok(latency_ns)
    }

    fn whole(self) -> Light {
        Light::Whole { less_ns: 8 * self.clock_ns }
    }

    fn flash(self) -> Light {
        Light::Pulse { width_ns: FLASH_NS, more_ns: self.clock_ns }
    }
}

struct Line<'a> {
    report: &'a Report,
    scan: &'a Scan,
    /// In nanoseconds.
    exposed: Range<u64>,
}

fn near(what: &str, ns: u64, wanted_ns: u64, within_ns: u64) -> Result<()> {
    ensure!(ns.abs_diff(wanted_ns) <= within_ns, "{what} is {ns} ns, not {wanted_ns} ns");
    Ok(())
}

/// Checks that each line had `light` if it says that it was lit, and otherwise none.
fn check_light(
    run: &Run,
    lines: &[Line<'_>],
    is_active_low: bool,
    light: Light,
) -> Result<Vec<bool>> {
    let lamp = Lamp::of(run, is_active_low)?;
    let check = |line: &Line<'_>| {
        let is_lit = line.report.is_lit();
        lamp.check(line.scan, is_lit.then_some(light)).map(|()| is_lit)
    };
    lines.iter().map(check).collect()
}

fn expect_missed_and_flags(lines: &[Line<'_>], wanted: &[(u64, u64)]) -> Result<()> {
    let found: Vec<_> = lines.iter().map(|it| (it.report.missed(), it.report.flags())).collect();
    ensure!(found == wanted, "the missed lines and the flags are {found:?}");
    Ok(())
}

/// A short pulse at each time.
fn blips(times_ns: impl IntoIterator<Item = u64>) -> Vec<u64> {
    times_ns.into_iter().flat_map(|ns| [ns, ns + 200]).collect()
}

/// A capture and a stream, in which an edge comes too soon and the caller too late. Then the edges
/// stop until the wait has timed out, and one more starts a capture.
fn edge(bench: Bench<'_>, case: Case) -> Result<()> {
    let answered = [2.0, 4.01, 5.02, 6.03, 8.0, 13.8].map(|beats| case.beats(beats));
    let mut all = [&answered[..], &[answered[2] + 100_000, case.beats(7.0)]].concat();
    all.sort_unstable();
    let run = case.judged(bench, "edge", &blips(all), 1)?;
    let lines = case.lines(&run, answered.len())?;
    for (line, edge_ns) in lines.iter().zip(answered) {
        case.check_latency(&run, edge_ns, line.exposed.start)?;
    }
    expect_missed_and_flags(&lines, &[(0, 0), (0, 0), (0, 0), (1, GAP), (1, GAP), (0, 0)])?;
    let lit = check_light(&run, &lines, false, case.whole())?;
    ensure!(lit == [true, false, true, false, false, true], "the lit lines are {lit:?}");
    let waited_ns = run.spans("stopped").next().ok_or("no timeout")?;
    near("the wait", waited_ns, case.beats(2.5) + 50_000, 50_000)
}

/// Two gates of different lengths, and one that is too short.
fn gate(bench: Bench<'_>, case: Case) -> Result<()> {
    let gate_ns = case.gate_us * 1000;
    let gates = [(2.0, gate_ns + 777), (3.01, gate_ns * 9 / 8), (4.2, 1000)];
    let gates = gates.map(|(beats, ns)| [case.beats(beats), case.beats(beats) + ns]);
    let run = case.judged(bench, "gate", gates.as_flattened(), 0)?;
    let lines = case.lines(&run, gates.len())?;
    for (line, [opens_ns, _]) in lines.iter().zip(gates) {
        case.check_latency(&run, opens_ns, line.exposed.start)?;
    }
    for (line, [opens_ns, closes_ns]) in lines.iter().zip(&gates[..2]) {
        let exposure_ns = line.exposed.end - line.exposed.start;
        near("an exposure", exposure_ns, closes_ns - opens_ns, 2 * case.clock_ns + RESPONSE_NS)?;
    }
    expect_missed_and_flags(&lines, &[(0, 0), (0, 0), (0, OVERRUN)])?;
    let lit = check_light(&run, &lines, true, case.flash())?;
    ensure!(lit == [true; 3], "the lit lines are {lit:?}");
    Ok(())
}

/// Three edges to a line on an uneven beat. Once, three more come while a line is being read.
fn encoder(bench: Bench<'_>, case: Case) -> Result<()> {
    let ends = [2.0, 3.0, 3.81, 4.93, 5.8].map(|beats| case.beats(beats));
    let mut all: Vec<u64> = ends[1..].iter().flat_map(|&ns| [ns - 30_000, ns - 1000, ns]).collect();
    all.extend([ends[0], ends[2] + 60_000, ends[2] + 70_000, ends[2] + 80_000]);
    all.sort_unstable();
    let run = case.judged(bench, "encoder", &blips(all), 0)?;
    let lines = case.lines(&run, ends.len() - 1)?;
    for (line, &edge_ns) in lines.iter().zip(&ends[1..]) {
        case.check_latency(&run, edge_ns, line.exposed.end)?;
    }
    expect_missed_and_flags(&lines, &[(0, 0), (0, 0), (1, GAP), (0, 0)])?;
    let lit = check_light(&run, &lines, false, case.flash())?;
    ensure!(lit == [true; 4], "the lit lines are {lit:?}");
    Ok(())
}

/// An alternating stream that falls behind, and is halted with the lamp on. Then a wait for the
/// trigger is halted, and a capture follows.
fn lamp(bench: Bench<'_>, case: Case) -> Result<()> {
    let run = case.judged(bench, "lamp", &[], 0)?;
    let lines = case.lines(&run, 4)?;
    let (stream, capture) = lines.split_at(3);
    let (lit, missed) = (check_light(&run, stream, false, case.whole())?, lines[2].report.missed());
    ensure!(
        missed > 0 && lit == [true, false, missed % 2 == 0],
        "{lit:?} are lit, {missed} missed"
    );
    ensure!(check_light(&run, capture, false, case.flash())? == [true], "the capture is not lit");
    Ok(())
}

/// How long after each of 24 edges its exposure began. They lie all over a pixel clock, in steps that
/// grow, so that no shift of a running clock from line to line can keep up with them.
pub fn latencies(bench: Bench<'_>, case: Case) -> Result<Vec<u64>> {
    let beat_ns = case.beats(1.0).next_multiple_of(case.clock_ns);
    let edge = |beats: u64| beats * beat_ns + beats * beats % 47 * case.clock_ns / 47;
    let edges: Vec<u64> = (2..26).map(edge).collect();
    let run = case.judged(bench, "latency", &blips(edges.clone()), 0)?;
    let lines = case.lines(&run, edges.len())?;
    lines
        .iter()
        .zip(edges)
        .map(|(line, ns)| case.check_latency(&run, ns, line.exposed.start))
        .collect()
}

/// The stream would go on flashing by itself.
fn errors(bench: Bench<'_>) -> Result<()> {
    let shorter = |wiring: &mut Wiring| wiring.model = Box::new(Tsl14xx::new(Part::Tsl1401cl));
    let stuck = TSL1410R.run(bench, "one-line", &[], shorter)?;
    let lose = |wiring: &mut Wiring| wiring.fault = Some(Fault::Missed(500));
    let lost =
        case("tsl1410r/brief/on-chip", 2_000, 1_500, 5_000).run(bench, "one-line", &[], lose)?;
    for (run, words) in [(stuck, "did not confirm"), (lost, "was lost")] {
        expect_errors(&run, 1, words)?;
        let flashes = Lamp::of(&run, false)?.during(&(Time::ZERO..Time::ms(1000))).len();
        ensure!(flashes > 0, "the lamp was never on");
    }
    Ok(())
}

fn refusals(bench: Bench<'_>) -> Result<()> {
    for (case, script, words) in [
        (TSL1410R, "no-pins", "needs a trigger pin"),
        (TSL1410R, "far-strobe", "span"),
        (TSL1410R, "shared-pin", "of their own"),
    ] {
        let run = case.run(bench, script, &[], |_| ())?;
        expect_errors(&run, 1, words)?;
        ensure!(run.scans.is_empty() && run.strobe.is_empty(), "{script} moved the pins");
    }
    Ok(())
}

/// One future is dropped with the lamp on, and one while it waits for an edge. A third times out, and
/// the fourth has its line.
fn dropped_futures(bench: Bench<'_>) -> Result<()> {
    let case = case("tsl1410r/fastest/spi", 1_000, 3_000, 0);
    let pulses = Pulses { gpio: 6, rests_high: false, edges_ns: blips([5_000_000, 30_000_000]) };
    let wire = |wiring: &mut Wiring| (wiring.pulses, wiring.strobe) = (Some(pulses), Some(7));
    let run = bench.upset(EMBASSY, &format!("{}/trigger", case.name), wire)?.legal()?;
    expect_errors(&run, 1, "trigger")?;
    let lines = case.lines(&run, 1)?;
    ensure!(check_light(&run, &lines, false, case.whole())? == [true], "the line is not lit");
    let dropped_ns = run.reports[1].ns;
    let just_before = Time::ns(dropped_ns - 100_000)..Time::ns(dropped_ns);
    ensure!(Lamp::of(&run, false)?.during(&just_before).len() == 1, "the lamp was not yet on");
    let (armed, taken) = (&run.reports[run.reports.len() - 3], lines[0].report);
    let awake_ns = (taken.ns - armed.ns) - (taken.idle_ns - armed.idle_ns);
    ensure!(awake_ns < 3_000_000, "the core was awake for {awake_ns} ns of its wait");
    Ok(())
}
