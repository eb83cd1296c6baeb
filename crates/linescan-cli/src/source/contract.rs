//! What a source of lines must provide. It is checked first, and opened only once the whole
//! request stands.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use linescan_analysis::record::Record;
use linescan_core::{LineInfo, Schedule};

use crate::board::Levels;
use crate::input::lines::Wanted;
use crate::sensor::{Acquisition, Options, Weaknesses};

/// A kind of source, as the options that ask for it.
pub(crate) trait Kind {
    /// None if the options do not ask for this kind. It must change no file and take no line.
    fn prepare(&self, request: &Request) -> Result<Option<Source>>;
}

/// What the command asks of any source.
pub(crate) struct Request<'a> {
    pub(crate) sensor: &'a Options,
    pub(crate) acquisition: &'a Acquisition,
    /// How to read a file of lines.
    pub(crate) wanted: Wanted<'a>,
    /// How many lines are to follow each other with no gap. None if they are taken one by one.
    pub(crate) stream: Option<u64>,
    /// Whether a calibration that the source holds would be used.
    pub(crate) wants_calibration: bool,
}

/// A source that has been checked, but not yet opened.
pub(crate) struct Source {
    pub(crate) facts: Facts,
    /// Its own files, which no output may replace.
    pub(crate) reads: Vec<PathBuf>,
    pub(crate) writes: Vec<PathBuf>,
    pub(crate) open: Open,
}

pub(crate) type Open = Box<dyn FnOnce() -> Result<Box<dyn Feed>>>;

/// What is known of the lines before the first is taken.
pub(crate) struct Facts {
    /// The sensor's name, which a calibration must match.
    pub(crate) sensor: String,
    /// The sensor and its clock, for titles.
    pub(crate) description: String,
    pub(crate) pixels: usize,
    pub(crate) levels: Levels,
    /// The exposure that lines are expected to get.
    pub(crate) exposure: Duration,
    /// Whether a strobe lights only every second line of a stream.
    pub(crate) alternates: bool,
    pub(crate) weaknesses: Weaknesses,
    /// False for a noiseless simulation, in which equal pixels are no symptom.
    pub(crate) noisy: bool,
    /// The one that the source holds.
    pub(crate) calibration: Option<Record<'static>>,
}

/// An open source.
pub(crate) trait Feed {
    fn take(&mut self, line: &mut [u16]) -> Result<Taken, Missed>;

    fn schedule(&self) -> Schedule;

    fn set_exposure(&mut self, exposure: Duration) -> Result<()>;

    /// Completes its own files, and returns whatever went wrong apart from the lines.
    fn close(self: Box<Self>) -> Vec<anyhow::Error> {
        Vec::new()
    }
}

/// What is known of a line.
#[derive(Clone, Copy)]
pub(crate) struct Taken {
    pub(crate) info: LineInfo,
    /// How many lines were lost just before it.
    pub(crate) missed: u32,
    /// Whether the strobe lit it.
    pub(crate) is_lit: bool,
}

/// Why there is no line.
pub(crate) struct Missed {
    pub(crate) cause: String,
    /// Whether the pixels were read all the same, so that they may show which wire is at fault.
    pub(crate) was_read: bool,
}
