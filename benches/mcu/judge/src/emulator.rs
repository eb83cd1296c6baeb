//! Runs firmware on the emulator, with a sensor's model on its pins.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use linescan_sim::{Model, Scan, Time, Violation};

use crate::Result;
use crate::tags::Tagger;
use crate::wiring::Fault;
pub use crate::wiring::Wiring;

/// What the on-chip ADC is told in place of a code, and the bit that spoils one.
const MISSED: i64 = -1;
const FAILED: i64 = 1 << 15;

/// What the firmware sent through the probe.
pub struct Report {
    pub ns: u64,
    /// How long the core had slept by then.
    pub idle_ns: u64,
    /// How many edges the sensor had seen by then.
    pub edges: usize,
    pub name: String,
    pub numbers: Vec<u64>,
    pub line: Vec<u16>,
}

/// The numbers that come with a line.
impl Report {
    pub fn missed(&self) -> u64 {
        self.numbers[0]
    }

    pub fn exposure_ns(&self) -> u64 {
        self.numbers[1]
    }

    pub fn flags(&self) -> u64 {
        self.numbers[2]
    }

    pub fn timestamp_ns(&self) -> u64 {
        self.numbers[3]
    }

    pub fn is_lit(&self) -> bool {
        self.numbers[4] == 1
    }
}

#[derive(Default)]
pub struct Run {
    pub reports: Vec<Report>,
    pub printed: Vec<String>,
    pub violations: Vec<Violation>,
    pub scans: Vec<Scan>,
    /// Each level that the strobe's GPIO was driven to.
    pub strobe: Vec<(Time, bool)>,
    pub tagger: Tagger,
    /// What the converter multiplied each tag by.
    pub gain: u16,
}

impl Run {
    /// The nanoseconds from the report before it to each one called `name`.
    pub fn spans(&self, name: &str) -> impl Iterator<Item = u64> {
        let pairs = self.reports.windows(2).filter(move |pair| pair[1].name == name);
        pairs.map(|pair| pair[1].ns - pair[0].ns)
    }

    /// The first rule that the model saw broken, as an error.
    pub fn legal(self) -> Result<Self> {
        match &self.violations[..] {
            [] => Ok(self),
            [first, rest @ ..] => Err(format!("{first}, and {} more", rest.len()).into()),
        }
    }
}

/// Runs until the firmware reports `done`, or has printed `lines` lines.
pub fn run(elf: &Path, scenario: &str, mut wiring: Wiring, lines: usize) -> Result<Run> {
    let settings = serde_json::json!({
        "elf": elf,
        "scenario": scenario,
        "chip": wiring.chip,
        "silicon": wiring.silicon,
        "converter": wiring.converter,
        "pulses": wiring.pulses,
        "foreignChannels": wiring.channels.iter().fold(0xffff, |all, channel| all & !(1 << channel)),
    });
    let mut emulator = Command::new("node")
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/../target/emulator/main.js"))
        .arg(settings.to_string())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let events = BufReader::new(emulator.stdout.take().ok_or("no pipe")?);
    let result = converse(events, emulator.stdin.take().ok_or("no pipe")?, &mut wiring, lines);
    emulator.kill()?;
    emulator.wait()?;
    result
}

/// `emulator/link.ts` is the other side.
fn converse(
    events: impl BufRead,
    mut answers: impl Write,
    wiring: &mut Wiring,
    lines: usize,
) -> Result<Run> {
    let (model, mut run) =
        (&mut wiring.model, Run { gain: wiring.converter.gain(), ..Run::default() });
    let (mut now, mut conversions, mut edges) = (Time::ZERO, 0, 0);
    model.power_up();
    for event in events.lines() {
        let event = event?;
        let fields: Vec<&str> = event.split(' ').collect();
        let ns = fields.get(1).ok_or("an event without a time")?.parse::<f64>()?;
        now = now.max(Time::ps((ns * 1000.0).round() as u64));
        let answer = match fields[..] {
            ["edge", _, gpio, level] if gpio.parse().ok() == wiring.strobe => {
                run.strobe.push((now, level == "1"));
                continue;
            }
            ["edge", _, gpio, level] => {
                let input = gpio.parse::<usize>()? - wiring.first_gpio;
                edges += 1;
                let inverted = (u16::from(wiring.inverted) >> input) & 1 == 1;
                if input < model.inputs().len() {
                    model.drive(now, input, (level == "1") != inverted);
                }
                continue;
            }
            ["level", _] => i64::from(!model.outputs().is_empty() && model.level(now, 0)),
            ["sample", _, first, count] => {
                conversions += 1;
                let first: u8 = first.parse()?;
                let lanes = (first..first + count.parse::<u8>()?).zip((0..).step_by(10));
                let code =
                    |(channel, shift)| i64::from(run.tagger.sample(model, now, channel)) << shift;
                let codes = lanes.map(code).sum();
                match wiring.fault {
                    Some(Fault::Missed(at)) if at == conversions => MISSED,
                    Some(Fault::Failed(at)) if at == conversions => codes | FAILED,
                    _ => codes,
                }
            }
            ["text", _, ref words @ ..] => {
                run.printed.push(words.join(" "));
                0
            }
            ["report", _, idle_ns, name, numbers, line] => {
                let (idle_ns, name) = (idle_ns.parse::<f64>()? as u64, name.to_owned());
                run.reports.push(Report {
                    ns: ns.round() as u64,
                    idle_ns,
                    edges,
                    name,
                    numbers: list(numbers),
                    line: list(line),
                });
                0
            }
            _ => return Err(format!("the emulator said {event:?}").into()),
        };
        if run.printed.len() >= lines || fields.get(3) == Some(&"done") {
            run.violations = model.take_violations();
            run.scans = model.take_scans();
            return Ok(run);
        }
        answers.write_all(format!("{answer}\n").as_bytes())?;
    }
    Err(format!("the emulator stopped; the firmware had printed {:?}", run.printed).into())
}

fn list<T: std::str::FromStr>(text: &str) -> Vec<T> {
    text.split(',').filter_map(|number| number.parse().ok()).collect()
}
