//! When the strobe had the lamp on, and whether it should have.

use std::ops::Range;

use linescan_sim::{Scan, Time};

use crate::emulator::Run;
use crate::{Result, ensure};

/// How far an edge of the strobe may lie from its time: two of the PIO's tokens.
const SLACK_NS: u64 = 100;

/// What a line that is lit should have had.
#[derive(Clone, Copy)]
pub enum Light {
    /// All of the time in which every pixel integrates, but for so much.
    Whole { less_ns: u64 },
    /// A pulse of a width, which may be longer by so much.
    Pulse { width_ns: u64, more_ns: u64 },
}

pub struct Lamp(Vec<Range<Time>>);

impl Lamp {
    /// The lamp must be off at the end, and from each report `stopped` until the next line or
    /// `schedule` is on its way.
    pub fn of(run: &Run, is_active_low: bool) -> Result<Self> {
        let (mut spans, mut on_at) = (Vec::new(), None);
        for &(time, is_high) in &run.strobe {
            if is_high != is_active_low {
                on_at.get_or_insert(time);
            } else if let Some(on_at) = on_at.take() {
                spans.push(on_at..time);
            }
        }
        ensure!(on_at.is_none(), "the lamp is left on");
        let lamp = Self(spans);
        for pair in run.reports.windows(2).filter(|pair| pair[0].name == "stopped") {
            let until_ns = if pair[1].name == "first" { pair[0].ns } else { pair[1].ns };
            let rest = Time::ns(pair[0].ns)..Time::ns(until_ns);
            ensure!(
                lamp.during(&rest).is_empty(),
                "the lamp is on after the stop at {}",
                rest.start
            );
        }
        Ok(lamp)
    }

    pub fn during(&self, time: &Range<Time>) -> Vec<&Range<Time>> {
        self.0.iter().filter(|span| span.start < time.end && time.start < span.end).collect()
    }

    /// Checks that the exposure of `scan` had this light, while every pixel integrated, or had none.
    pub fn check(&self, scan: &Scan, light: Option<Light>) -> Result<()> {
        let pixels = || scan.rolling.iter().chain([&scan.exposed]).flatten();
        let (starts, ends) = (|| pixels().map(|it| it.start), || pixels().map(|it| it.end));
        let any = starts().min().ok_or("no exposure")?..ends().max().ok_or("no exposure")?;
        let all = starts().max().ok_or("no exposure")?..ends().min().ok_or("no exposure")?;
        let (span, light) = match (&self.during(&any)[..], light) {
            ([], None) => return Ok(()),
            (&[span], Some(light)) => (span, light),
            (spans, _) => return Err(format!("the lamp was on for {spans:?} in {any:?}").into()),
        };
        let is_within = all.start <= span.start && span.end <= all.end;
        ensure!(is_within, "the lamp was on for {span:?}, and all pixels integrated for {all:?}");
        let [on_ns, all_ns] = [span, &all].map(|it| (it.end - it.start).as_ns());
        let wanted = match light {
            Light::Whole { less_ns } => all_ns - less_ns - SLACK_NS..=all_ns,
            Light::Pulse { width_ns, more_ns } => width_ns..=width_ns + more_ns + SLACK_NS,
        };
        ensure!(wanted.contains(&on_ns), "the lamp was on for {on_ns} ns, not {wanted:?}");
        Ok(())
    }
}
