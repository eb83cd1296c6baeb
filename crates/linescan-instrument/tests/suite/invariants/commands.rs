//! Any bytes from a host.

use std::convert::Infallible;

use linescan_core::Error;
use linescan_core::engine::{AsyncEngine, Halt, Pass, Record, Samples, Waveform};
use linescan_instrument::{Board, Catalogue, Settings};

use crate::host::Host;

/// A board on which every line fails at once, however long its exposure.
struct Dead;

impl Board for Dead {
    type Engine = Self;
    type Error = Infallible;

    fn connect(&mut self, _: &Settings) -> Result<Self, Infallible> {
        Ok(Self)
    }
}

impl AsyncEngine for Dead {
    type Error = Infallible;

    async fn play(
        &mut self,
        _: &impl Waveform,
        _: Pass,
        _: &mut Samples<'_>,
    ) -> Result<Record, Error<Infallible>> {
        Err(Error::NotStarted)
    }
}

impl Halt for Dead {
    type Error = Infallible;

    fn halt(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

/// All that a host can see after it has sent some bytes.
#[derive(Debug, PartialEq)]
struct Outcome {
    answers: Vec<u8>,
    errors: Vec<String>,
    settings: String,
}

fn outcome(bytes: &[u8], packet: usize) -> Outcome {
    let mut host = Host::of(Catalogue::new(Dead));
    host.set_packet(packet);
    let answers = host.send(bytes).send("\n").stay_silent();
    assert_eq!(host.ask("SYST:ECHO? next"), "next");
    Outcome { answers, errors: host.errors(), settings: host.ask("*LRN?") }
}

/// The next command works, the pieces in which `bytes` come make no difference, each error is one
/// that SCPI allows, and the settings that are left are legal.
pub(crate) fn check(bytes: &[u8]) {
    let whole = outcome(bytes, usize::MAX);
    assert_eq!(outcome(bytes, 7), whole);
    assert!(whole.answers.is_empty() || whole.answers.ends_with(b"\n"));
    for error in &whole.errors {
        let (number, text) = error.split_once(',').unwrap();
        let text = text.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap();
        assert!(number.parse::<i16>().is_ok_and(|number| number != 0), "{error}");
        assert!(text.len() <= 255, "{error}");
        assert!(text.bytes().all(|byte| matches!(byte, b' '..=b'~') && byte != b'"'), "{error}");
    }
    assert_eq!(whole.settings.parse::<Settings>().unwrap().to_string(), whole.settings);
    let mut other = Host::of(Catalogue::new(Dead));
    assert_eq!(other.tell(&whole.settings).ask("*LRN?"), whole.settings);
}
