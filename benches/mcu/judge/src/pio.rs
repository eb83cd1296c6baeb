//! The proof of the PIO engine: on both chips, over the sweep of what is not known of them.

use std::path::Path;
use std::time::Duration;

use linescan_sim::Slot;
use linescan_sim::c12880ma::C12880ma;
use linescan_sim::tsl14xx::{Part, Tsl14xx};

use crate::checks::Check;
use crate::emulator::{self, Report, Run};
use crate::proof::{STOPS, check_lines, lines, readouts};
use crate::scenarios::set_up;
use crate::tags::tag;
use crate::wiring::{CHIPS, Chip, Converter, Fault, JITTERY, SWEEP, Silicon, Wiring};
use crate::{Result, ensure};

/// The bits of `Flags::EXPOSURE_TOO_LONG`, `BAD_CONVERSION` and `TIME_LOST`.
const TOO_LONG: u64 = 1 << 3;
const BAD_CONVERSION: u64 = 1 << 7;
const TIME_LOST: u64 = 1 << 8;
/// The line of a tour before which the firmware dawdles for four periods.
const LATE: usize = 3;

/// The programs that take a scenario.
pub const SENSORS: &str = "sensors";
pub const EMBASSY: &str = "embassy";

type Verdict = fn(Bench<'_>, &str) -> Result<()>;

/// Every sensor and every converter. Each runs on both chips, at every point of the sweep.
const SWEPT: &[(&str, Verdict)] = &[
    ("tsl1410r/serial/on-chip/tour", tour),
    ("tsl1410r/fastest/spi/tour", tour),
    ("cmos1421/fastest/parallel-fast/tour", tour),
    ("ccd143a/typical/pair/tour", tour),
    ("s1012x/cds/on-chip/tour", tour),
    ("tcd1304/fastest/on-chip/tour", tour),
    ("c12880ma/plain/on-chip/tour", tour),
];

/// Each runs on the RP2040 at every point of the sweep, and on the RP2350 with jitter.
const VARIANTS: &[(&str, Verdict)] = &[
    ("tsl1410r/fastest/parallel/tour", tour),
    ("tsl1410r/halves/on-chip/tour", tour),
    ("tsl1410r/halves/pair/tour", tour),
    ("tsl1410r/sections/pair/tour", tour),
    ("tsl1410r/paced/parallel/tour", tour),
    ("cmos1421/brai/on-chip/tour", tour),
    ("cmos1421/brai/parallel/tour", tour),
    ("cmos1421/roi/parallel/tour", tour),
    ("cmos1421/dual/pair/tour", tour),
    ("cmos1421/rai/on-chip/tour", tour),
    ("cmos1421/mrdi/parallel/tour", tour),
    ("ccd143a/plain/on-chip/tour", tour),
    ("ccd143a/plain/pair/tour", tour),
    ("ccd143a/reset/pair/tour", tour),
    ("s1012x/plain/on-chip/tour", tour),
    ("s1012x/difference/spi-slow/tour", tour),
    ("s1012x/fastest/parallel/tour", tour),
    ("c12880ma/fastest/on-chip-known/tour", tour),
    ("c12880ma/quick/parallel/tour", tour),
    ("c12880ma/whole/on-chip/retime", retime),
    ("tsl1410r/serial/on-chip/retime", retime),
    ("tsl1410r/brief/parallel/retime", retime),
    ("cmos1421/unhurried/parallel/retime", retime),
    ("ccd143a/plain/pair/retime", retime),
    ("ccd143a/plain/pair/borrow", borrow),
    ("cmos1421/jtag/parallel/operate", jtag),
];

/// Each runs on both chips, with jitter.
const OTHERS: &[(&str, Verdict)] = &[
    ("tsl1410r/fastest/parallel-late/tour", tour),
    ("tsl1410r/serial/on-chip/tour/133", tour),
    ("tcd1304/plain/on-chip/captures", two_lines),
    ("tcd1304/shortest/parallel/tour", tour),
    ("tcd1304/tcd1254/parallel/tour", tour),
    ("c12880ma/slowest/spi/tour", tour),
    ("tcd1304/raw/parallel/retime", retime),
    ("tsl1410r/paced/parallel/retime", retime),
    ("s1012x/cds/on-chip/retime", retime),
    ("tsl1410r/inverted/on-chip/borrow", borrow),
    ("tsl1410r/serial/on-chip/abandon", two_lines),
    ("cmos1421/roi/parallel/abandon", two_lines),
    ("ccd143a/plain/pair/abandon", two_lines),
    ("s1012x/difference/spi/abandon", two_lines),
    ("tcd1304/quick/parallel/abandon", two_lines),
    ("c12880ma/plain/on-chip/abandon", two_lines),
    ("s1012x/variable/parallel/operate", variable_integration),
    ("s1012x/variable/parallel/rewind", rewound_clock),
    ("tsl1410r/longest/parallel/captures/133", longest_exposure),
    ("embassy cancels on the on-chip ADC", |bench, _| cancel(bench, "on-chip")),
    ("embassy cancels on SPI", |bench, _| cancel(bench, "spi")),
    ("a lost conversion is an error", |bench, _| lost_conversion(bench, SENSORS, STOPS)),
    ("a lost conversion wakes embassy", |bench, _| lost_conversion(bench, EMBASSY, 6)),
    ("a failed conversion flags its line", |bench, _| failed_conversion(bench)),
    ("an ADC off its clock is an error", |bench, _| wrong_adc_clock(bench)),
    ("a DMA beyond its margin is an error", |bench, _| starved(bench)),
    ("a stuck SO or EOS is an error", |bench, _| stuck_output(bench)),
    ("what cannot be done is refused", |bench, _| refusals(bench)),
    ("the judge refuses wrong pixels", |bench, _| wrong_pixels(bench)),
];

pub fn checks(folder: &Path) -> Vec<Check<'_>> {
    let mut checks = Vec::new();
    for chip in CHIPS {
        let variants: &[Silicon] = if chip == Chip::Rp2040 { &SWEEP } else { &[JITTERY] };
        let groups = [(SWEPT, &SWEEP[..]), (VARIANTS, variants), (OTHERS, &[JITTERY])];
        let all = groups.into_iter().flat_map(|(checks, points)| {
            checks.iter().flat_map(move |check| points.iter().map(move |point| (check, point)))
        });
        for (&(name, verdict), &silicon) in all {
            let title = format!("{chip:?}/{}: {name}", silicon.name).to_lowercase();
            checks.push(Check::new(title, move || verdict(Bench { folder, chip, silicon }, name)));
        }
    }
    checks.push(Check::new("linescan-rp2040, released and dropped", move || released(folder)));
    checks
}

/// Where a scenario runs.
#[derive(Clone, Copy)]
pub struct Bench<'a> {
    pub folder: &'a Path,
    pub chip: Chip,
    pub silicon: Silicon,
}

impl Bench<'_> {
    /// Runs a scenario on wiring that `change` has had its way with, and checks its lines.
    pub fn upset(
        self,
        program: &str,
        scenario: &str,
        change: impl FnOnce(&mut Wiring),
    ) -> Result<Run> {
        let (wiring, value) = set_up(scenario);
        let mut wiring = Wiring { chip: self.chip, silicon: self.silicon, ..wiring };
        if scenario.contains("on-chip-known") {
            wiring.silicon = self.silicon.with_known_instant();
        }
        change(&mut wiring);
        let elf = self.folder.join(self.chip.elf(program));
        let run = emulator::run(&elf, scenario, wiring, usize::MAX)?;
        check_lines(&run, value)?;
        Ok(run)
    }

    /// Runs a scenario that should break no rule and print nothing, and checks its lines.
    pub fn judged(self, program: &str, scenario: &str) -> Result<Run> {
        let run = self.upset(program, scenario, |_| ())?;
        ensure!(run.printed.is_empty(), "the firmware says: {}", run.printed[0]);
        run.legal()
    }
}

/// Checks that the firmware printed `count` errors, each of which has `words`.
pub fn expect_errors(run: &Run, count: usize, words: &str) -> Result<()> {
    let fits = run.printed.len() == count && run.printed.iter().all(|it| it.contains(words));
    ensure!(fits, "it should say {words:?} {count} times, but says {:?}", run.printed);
    Ok(())
}

pub fn expect_lines(run: &Run, count: usize) -> Result<Vec<&Report>> {
    let lines = lines(run);
    ensure!(lines.len() == count, "there are {} lines, not {count}", lines.len());
    Ok(lines)
}

/// Whether two times agree to a thousandth.
fn agree(seen: Duration, reported_ns: u64) -> bool {
    seen.as_nanos().abs_diff(reported_ns.into()) <= u128::from(reported_ns / 1000)
}

fn tour(bench: Bench<'_>, scenario: &str) -> Result<()> {
    let run = bench.judged(SENSORS, scenario)?;
    let lines = expect_lines(&run, STOPS)?;
    // A slow converter lengthens a line, so that four nominal periods may miss none.
    let is_slow = ["on-chip", "spi", "late"].iter().any(|word| scenario.contains(word));
    ensure!(is_slow || lines[LATE].missed() > 0, "no line was missed");
    for (number, line) in lines.iter().enumerate() {
        let mut exposures = run.scans.iter().filter_map(|scan| scan.exposure());
        ensure!(
            exposures.any(|it| agree(it, line.exposure_ns())),
            "line {number} misreports its exposure"
        );
    }
    Ok(())
}

/// The stream never starts afresh, each line has the exposure and the timestamp of its own readout,
/// and the last has the exposure that was set last.
fn retime(bench: Bench<'_>, scenario: &str) -> Result<()> {
    let run = bench.judged(SENSORS, scenario)?;
    let lines = expect_lines(&run, 14)?;
    let scans: Vec<_> = run.scans.iter().skip_while(|scan| scan.samples == 0).collect();
    let read: Vec<_> = scans.iter().filter(|scan| scan.samples > 0).collect();
    // A stream that is paced flushes the sensor before every line, and no more often after a change.
    let flushes = scans.split(|scan| scan.samples > 0).skip(1).take(read.len() - 1).map(<[_]>::len);
    ensure!(flushes.clone().min() == flushes.max(), "the stream started afresh");

    let mut offsets_ns = Vec::new();
    let readouts = readouts(&run, set_up(scenario).1)?;
    for (line, readout) in lines.iter().zip(readouts) {
        let exposed =
            read.get(readout).and_then(|scan| scan.exposed.clone()).ok_or("no exposure")?;
        let seen = (exposed.end - exposed.start).as_duration();
        ensure!(
            agree(seen, line.exposure_ns()),
            "{seen:?} is reported as {} ns",
            line.exposure_ns()
        );
        offsets_ns.push(exposed.start.as_ns() as i64 - line.timestamp_ns() as i64);
    }
    // The first exposure may open in a flush, whose pixels can lie a little apart from a read's.
    let wander = offsets_ns[1..].iter().map(|offset| offset.abs_diff(offsets_ns[1])).max();
    ensure!(wander <= Some(2), "the timestamps are off by {offsets_ns:?} ns");
    let set = run.reports.iter().find(|report| report.name == "set").ok_or("no exposure")?;
    let last = Duration::from_nanos(lines[lines.len() - 1].exposure_ns());
    ensure!(agree(last, set.numbers[0]), "the last line had {last:?}, not {} ns", set.numbers[0]);
    Ok(())
}

/// The line that was held for three periods is still whole, and only that loses lines.
fn borrow(bench: Bench<'_>, scenario: &str) -> Result<()> {
    let run = bench.judged(SENSORS, scenario)?;
    let missed: Vec<u64> = expect_lines(&run, 6)?.iter().map(|line| line.missed()).collect();
    ensure!(matches!(missed[..], [0, 0, 0, 2..=4, 0, 0]), "the lines missed are {missed:?}");
    Ok(())
}

fn two_lines(bench: Bench<'_>, scenario: &str) -> Result<()> {
    expect_lines(&bench.judged(SENSORS, scenario)?, 2).map(drop)
}

fn cancel(bench: Bench<'_>, converter: &str) -> Result<()> {
    let run = bench.judged(EMBASSY, &format!("tsl1410r/fastest/{converter}/cancel"))?;
    expect_lines(&run, 6).map(drop)
}

fn jtag(bench: Bench<'_>, scenario: &str) -> Result<()> {
    let run = bench.judged(SENSORS, scenario)?;
    // The instruction register captures 001, and the bypass bit delays the data by a clock.
    let numbers = &run.reports[0].numbers;
    ensure!(*numbers == [0b001, 0xb5 << 1], "TDO gave {numbers:x?}");
    Ok(())
}

/// Checks the sums of a frame. It returns its flags, and pixel 0's reported and true exposures.
fn frame(run: &Run) -> Result<(u64, Duration, Duration)> {
    let Report { numbers, line, .. } = &run.reports[0];
    // Of two scans, every third pixel is read only by the second.
    let sum = |pixel| {
        (0..2).skip((pixel % 3 == 0).into()).map(move |scan| tag(Slot::Pixel(pixel), 0, scan))
    };
    ensure!(line.iter().copied().eq((0..256).map(|pixel| sum(pixel).sum::<u16>())), "wrong sums");
    let exposed = run.scans.last().and_then(|scan| scan.pixel_exposure(0)).unwrap_or_default();
    Ok((numbers[0], Duration::from_nanos(numbers[1]), exposed))
}

fn variable_integration(bench: Bench<'_>, scenario: &str) -> Result<()> {
    let (flags, reported, exposed) = frame(&bench.judged(SENSORS, scenario)?)?;
    let is_near = exposed.abs_diff(reported) < Duration::from_micros(10);
    ensure!(is_near, "pixel 0 had {exposed:?}, not {reported:?}");
    ensure!(flags == 0, "the frame of {exposed:?} is flagged {flags:#b}");
    Ok(())
}

/// Each of the frame's two exposures is set to 20 ms.
fn rewound_clock(bench: Bench<'_>, scenario: &str) -> Result<()> {
    let (flags, reported, exposed) = frame(&bench.judged(SENSORS, scenario)?)?;
    ensure!(flags & TIME_LOST != 0, "the frame is flagged {flags:#b}");
    let is_bounded = reported <= exposed && exposed <= Duration::from_millis(40);
    ensure!(is_bounded, "pixel 0 had {exposed:?}, and is said to have had {reported:?}");
    Ok(())
}

/// 100 ms is the TSL1410R's limit, which its model checks.
fn longest_exposure(bench: Bench<'_>, scenario: &str) -> Result<()> {
    let run = bench.judged(SENSORS, scenario)?;
    for line in expect_lines(&run, 2)? {
        let is_right = line.flags() & TOO_LONG == 0 && line.exposure_ns() > 99_999_990;
        ensure!(is_right, "a line had {} ns, and flags {:#b}", line.exposure_ns(), line.flags());
    }
    Ok(())
}

/// In a capture, and in a stream. The script asks for `count` lines.
fn lost_conversion(bench: Bench<'_>, program: &str, count: usize) -> Result<()> {
    for conversion in [500, 3000] {
        let fault = |wiring: &mut Wiring| wiring.fault = Some(Fault::Missed(conversion));
        let run = bench.upset(program, "tsl1410r/serial/on-chip/tour", fault)?;
        expect_errors(&run, 1, "was lost")?;
        expect_lines(&run, count - 1)?;
    }
    Ok(())
}

/// With the ADC running by itself, and started for each sample. The judge gives the code that the
/// conversion should have had, so the line can be recognised.
fn failed_conversion(bench: Bench<'_>) -> Result<()> {
    for scenario in ["tsl1410r/serial/on-chip/tour", "tsl1410r/halves/on-chip/tour"] {
        let run = bench.upset(SENSORS, scenario, |it| it.fault = Some(Fault::Failed(1500)))?;
        let lines = expect_lines(&run, STOPS)?;
        let flagged: Vec<usize> =
            (0..STOPS).filter(|&at| lines[at].flags() & BAD_CONVERSION != 0).collect();
        ensure!(flagged == [1], "the flagged lines are {flagged:?}");
    }
    Ok(())
}

fn wrong_adc_clock(bench: Bench<'_>) -> Result<()> {
    for factor in [0.999, 1.001] {
        let drift = |wiring: &mut Wiring| wiring.silicon.adc_clock_factor = factor;
        expect_errors(
            &bench.upset(SENSORS, "tsl1410r/brief/on-chip/tour", drift)?,
            STOPS,
            "was lost",
        )?;
    }
    Ok(())
}

fn starved(bench: Bench<'_>) -> Result<()> {
    let slower = |wiring: &mut Wiring| wiring.silicon.dma_latency = (4, 60);
    expect_errors(&bench.upset(SENSORS, "cmos1421/roi/parallel/tour", slower)?, STOPS, "too late")
}

fn stuck_output(bench: Bench<'_>) -> Result<()> {
    let shorter = |wiring: &mut Wiring| wiring.model = Box::new(Tsl14xx::new(Part::Tsl1401cl));
    let run = bench.upset(SENSORS, "tsl1410r/fastest/parallel/tour", shorter)?;
    expect_errors(&run, STOPS, "did not confirm")?;
    let mute = |wiring: &mut Wiring| wiring.model = Box::new(C12880ma::new().eos_between(0..0));
    let run = bench.upset(SENSORS, "c12880ma/quick/parallel/tour", mute)?;
    expect_errors(&run, STOPS, "did not confirm")
}

fn refusals(bench: Bench<'_>) -> Result<()> {
    for (scenario, count, words) in [
        ("tsl1410r/fastest/parallel/cramped", STOPS, "memory"),
        ("tsl1410r/fastest/on-chip-unasked/tour", STOPS, "overclocked"),
        ("tsl1410r/sections/pair/borrow", 1, "can be lent only"),
    ] {
        let run = bench.upset(SENSORS, scenario, |_| ())?;
        expect_errors(&run, count, words)?;
        ensure!(run.scans.is_empty(), "{scenario} moved the pins");
    }
    Ok(())
}

/// What the hardware cannot tell, the judge does: each of these is just beyond a margin.
fn wrong_pixels(bench: Bench<'_>) -> Result<()> {
    type Change = fn(&mut Wiring);
    let cases: [(&str, Change); 4] = [
        ("tsl1410r/fastest/parallel", |wiring| {
            wiring.model =
                Box::new(Tsl14xx::new(Part::Tsl1410r).settling(Duration::from_nanos(130)));
        }),
        ("tsl1410r/brief/on-chip", |wiring| wiring.silicon.sample_delay_ns = (1250, 1250)),
        ("cmos1421/roi/parallel", |wiring| wiring.converter = Converter::named("parallel-late")),
        ("tsl1410r/fastest/spi", |wiring| {
            if let Converter::Spi { access_ns, .. } = &mut wiring.converter {
                *access_ns += 10;
            }
        }),
    ];
    for (name, change) in cases {
        let error = bench.upset(SENSORS, &format!("{name}/captures"), change).err();
        ensure!(error.is_some_and(|it| it.to_string().contains("wrong pixels")), "{name} passed");
    }
    Ok(())
}

/// Each engine is stopped in mid-line, and no pin moves after that.
fn released(folder: &Path) -> Result<()> {
    let bench = Bench { folder, chip: Chip::Rp2040, silicon: JITTERY };
    let run = bench.upset("released", "tsl1410r/serial/on-chip", |_| ())?;
    expect_errors(&run, 0, "")?;
    expect_lines(&run, 4)?;
    let rests = run.reports.windows(2).filter(|pair| pair[1].name == "rested");
    let edges: Vec<usize> = rests.map(|pair| pair[1].edges - pair[0].edges).collect();
    ensure!(edges == [0, 0], "the pins at rest had {edges:?} edges");
    Ok(())
}
