//! The binary, as its users run it.

use std::path::PathBuf;
use std::process::Command;
use std::{fs, str};

mod analyse;
#[cfg(target_os = "linux")]
mod board;
mod calibrate;
mod capture;
mod check;
mod files;
mod free_clock;
mod instrument;
mod plan;
mod sync;

/// Every family, wiring and mode, with its pixels.
const SENSORS: [(&str, usize); 17] = [
    ("tsl1410r", 1280),
    ("tsl1410r --wiring parallel", 1280),
    ("tsl1401cl", 128),
    ("cmos1421", 2048),
    ("cmos1421 --mode brai", 2048),
    ("cmos1421 --mode roi", 2048),
    ("cmos1421 --mode mrdi", 2048),
    ("cmos1421 --ports dual", 2048),
    ("cmos1421 --ports dual --mode brai", 2048),
    ("cmos1421 --ports dual --mode roi", 2048),
    ("cmos1421 --ports dual --mode mrdi", 2048),
    ("ccd143a", 2048),
    ("tcd1304", 3648),
    ("tcd1103", 1500),
    ("c12880ma", 288),
    ("s10122-128", 128),
    ("s15909-1024", 1024),
];

/// An empty folder to work in.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    /// Writes one value per row.
    fn write_line(&self, name: &str, pixels: usize, value: impl Fn(usize) -> f64) {
        self.write(name, String::from_iter((0..pixels).map(|pixel| format!("{}\n", value(pixel)))));
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_linescan"));
        command.args(args.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// All that a run prints, which must end with `status`.
    #[track_caller]
    fn run(&self, status: i32, args: &str) -> String {
        let output = self.command(args).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "linescan {args}\n{text}");
        text
    }

    /// The rows of the tool's CSV, which must be whole.
    #[track_caller]
    fn rows(&self, name: &str) -> Vec<Row> {
        let text = self.read(name);
        assert!(
            text.starts_with("line,timestamp_ns,exposure_ns,flags,p0,p1,") && text.ends_with('\n')
        );
        let width = text.lines().next().unwrap().split(',').count();
        let row = |(number, row): (usize, &str)| {
            let cells: Vec<_> = row.split(',').collect();
            assert_eq!((cells[0].parse(), cells.len()), (Ok(number), width));
            Row {
                timestamp_ns: cells[1].parse().unwrap(),
                exposure_ns: cells[2].parse().unwrap(),
                flags: cells[3].into(),
                pixels: cells[4..].iter().map(|cell| cell.parse().unwrap()).collect(),
            }
        };
        text.lines().skip(1).enumerate().map(row).collect()
    }
}

struct Row {
    timestamp_ns: f64,
    exposure_ns: f64,
    flags: String,
    pixels: Vec<f64>,
}

#[track_caller]
fn assert_says(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "`{phrase}` is not in:\n{text}");
    }
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not {expected} ± {tolerance}");
}

/// Sends Ctrl-C to a process.
#[cfg(unix)]
fn interrupt(process: u32) {
    let kill = Command::new("sh").args(["-c", &format!("kill -INT {process}")]).status();
    assert!(kill.unwrap().success());
}
