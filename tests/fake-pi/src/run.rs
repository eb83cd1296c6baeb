//! Running a binary, and what came of it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::Board;

/// Names the folder through which a test and its binary talk.
pub(crate) const FOLDER: &str = "LINESCAN_FAKE_PI";
/// The [`Board`], in that folder.
pub(crate) const BOARD: &str = "board.json";
/// The model's half of the [`Run`], in that folder.
pub(crate) const REPORT: &str = "report.json";

/// What a binary did.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run {
    /// Its exit status.
    pub code: i32,
    /// What it printed.
    pub stdout: String,
    /// What it complained of.
    pub stderr: String,
    /// Each breach of a minimum time or of protocol, the converter's included. No slowness of
    /// the board excuses these.
    pub broken: Vec<String>,
    /// Each breach of a maximum, which a slow board cannot help but must flag.
    pub too_slow: Vec<String>,
    /// The readouts that were sampled, oldest first.
    pub scans: Vec<Scan>,
    /// Each level that the [watched](Board::watch) line took, with its time.
    pub watched: Vec<(Duration, bool)>,
}

/// The truth about one readout.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scan {
    /// How long the light was gathered.
    pub exposure: Duration,
    /// What each pixel should have put out.
    pub volts: Vec<f64>,
    /// How far that lies from what the pixel puts out when it is empty.
    pub signals: Vec<f64>,
}

impl Scan {
    /// [`volts`](Self::volts) as a converter of `bits` bits that spans `span` volts reads them.
    pub fn codes(&self, bits: u32, span: f64) -> Vec<u16> {
        self.volts.iter().map(|volts| quantise(volts / span, bits)).collect()
    }
}

/// The code for a share of a converter's range.
pub(crate) fn quantise(share: f64, bits: u32) -> u16 {
    let codes = f64::from(1 << bits);
    (share * codes).round().clamp(0.0, codes - 1.0) as u16
}

/// This crate as a shared library. It is built apart from the tests, because these may turn on
/// `defmt`, whose symbols cannot be exported.
static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let test = std::env::current_exe().expect("the test has a path");
    let target = test.ancestors().nth(3).expect("the test lies in `target/PROFILE/deps`");
    let built = Command::new(env!("CARGO"))
        .args(["rustc", "--quiet", "--offline", "--lib", "--crate-type=cdylib", "--target-dir"])
        .arg(target)
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .status();
    let library = target.join("debug/liblinescan_fake_pi.so");
    // The loader skips a missing library, and the binary would meet the real devices.
    assert!(built.is_ok_and(|it| it.success()) && library.exists(), "cannot build the library");
    library
});

impl Board {
    /// Runs `command` on this board to its end.
    ///
    /// # Panics
    ///
    /// If it cannot be started, or is killed. A wire to a pin that the model lacks kills it.
    pub fn run(&self, command: &mut Command) -> Run {
        // The folder also stands in for `/dev` when that is listed.
        let folder = tempfile::tempdir().expect("a temporary folder");
        for device in self.chips.keys().chain(self.converters.keys()) {
            let name = Path::new(device).file_name().expect("a device has a name");
            fs::write(folder.path().join(name), "").expect("the folder is writable");
        }
        let board = serde_json::to_vec(self).expect("a board is plain data");
        fs::write(folder.path().join(BOARD), board).expect("the folder is writable");

        let output = command.env("LD_PRELOAD", &*LIBRARY).env(FOLDER, folder.path()).output();
        let output = output.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let [stdout, stderr] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into());
        let Some(code) = output.status.code() else {
            panic!("{command:?} died: {}\n{stderr}", output.status)
        };

        // A binary that ends before it touches the board leaves no report.
        let report = fs::read(folder.path().join(REPORT)).map_or_else(
            |_| Run::default(),
            |bytes| serde_json::from_slice(&bytes).expect("the report is whole"),
        );
        Run { code, stdout, stderr, ..report }
    }
}
