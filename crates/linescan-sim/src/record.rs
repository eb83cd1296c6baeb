//! What a model has seen.

use std::ops::Range;
use std::time::Duration;

use crate::{Quantity, Rule, Time, Violation};

/// One readout of the line. A model records it when it ends or is cut short.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scan {
    /// When the light that this scan put out was gathered. `None` if that is unknown, as for the
    /// contents at power-up or at the start of a trace.
    pub exposed: Option<Range<Time>>,
    /// Each pixel's own exposure, on a chip whose exposure rolls along the line; otherwise empty.
    /// `None` if it is unknown or the scan passed the pixel over. `exposed` is then that of the
    /// first pixel that was read.
    pub rolling: Vec<Option<Range<Time>>>,
    /// The edge that began the readout.
    pub read_at: Time,
    /// Whether the readout ran to its end.
    pub whole: bool,
    /// How many samples found a settled output.
    pub samples: u32,
}

impl Scan {
    /// A readout that has just begun.
    pub const fn new(exposed: Option<Range<Time>>, read_at: Time) -> Self {
        Self { exposed, rolling: Vec::new(), read_at, whole: false, samples: 0 }
    }

    /// The true exposure.
    pub fn exposure(&self) -> Option<Duration> {
        self.exposed.as_ref().map(|span| (span.end - span.start).as_duration())
    }

    /// The true exposure of one pixel, whether or not the exposure rolls.
    pub fn pixel_exposure(&self, pixel: usize) -> Option<Duration> {
        let span = if self.rolling.is_empty() { &self.exposed } else { self.rolling.get(pixel)? };
        span.as_ref().map(|span| (span.end - span.start).as_duration())
    }
}

/// A model's violations and scans. Taking them as they come keeps a long run in constant memory.
#[derive(Clone, Debug, Default)]
pub struct Record {
    pub(crate) violations: Vec<Violation>,
    pub(crate) scans: Vec<Scan>,
}

impl Record {
    /// Notes a violation if `measured` breaks `rule`, and returns whether the rule was kept.
    #[inline]
    pub fn check(&mut self, rule: &Rule, time: Time, measured: impl Into<Quantity>) -> bool {
        let measured = measured.into();
        let broken = rule.is_broken_by(measured);
        if broken {
            self.violations.push(Violation { rule: *rule, time, measured });
        }
        !broken
    }

    /// Checks the span from `since` to `time`. An edge that was never seen breaks no rule.
    #[inline]
    pub fn check_since(&mut self, rule: &Rule, time: Time, since: Option<Time>) -> bool {
        since.is_none_or(|since| self.check(rule, time, time - since))
    }

    /// Notes a breach of protocol.
    pub fn fault(&mut self, rule: &Rule, time: Time) {
        self.check(rule, time, Quantity::None);
    }

    /// Notes a finished or abandoned scan.
    pub fn scan(&mut self, scan: Scan) {
        self.scans.push(scan);
    }
}
