//! `--pulses`: what the simulated trigger does.

use std::ops::Range;
use std::str::FromStr;
use std::time::Duration;

use linescan_core::sync::{Edge, Mode, Trigger};
use linescan_core::time::nanoseconds;

use crate::quantity::{counted, parse_time, time};

/// The driver looks at the trigger in every simulated microsecond up to the last pulse.
const LATEST: Duration = Duration::from_secs(600);
/// The width of a pulse that has no end of its own, unless it is a gate.
const USUAL_WIDTH: Duration = Duration::from_millis(1);
/// More than the slowest driver takes to see an edge.
const SEEN_WITHIN: Duration = Duration::from_millis(20);

/// The pulses as they are typed, in order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pulses(Vec<Pulse>);

#[derive(Clone, Copy, Debug)]
struct Pulse {
    start: Duration,
    end: Option<Duration>,
}

impl FromStr for Pulses {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (mut pulses, mut latest) = (Vec::new(), None);
        let mut next_edge = |text: &str| match parse_time(text)? {
            given if given > LATEST => Err(format!("a pulse must be over by {}", time(LATEST))),
            given => match latest.replace(given).filter(|&before| before >= given) {
                Some(before) => Err(format!(
                    "the times must rise, but {} follows {}",
                    time(given),
                    time(before)
                )),
                None => Ok(given),
            },
        };
        for pulse in text.split(',') {
            let (start, end) =
                pulse.split_once("..").map_or((pulse, None), |it| (it.0, Some(it.1)));
            pulses.push(Pulse {
                start: next_edge(start)?,
                end: end.map(&mut next_edge).transpose()?,
            });
        }
        Ok(Self(pulses))
    }
}

impl Pulses {
    /// The pulses as they are played to `trigger`. A gate without an end lasts for `exposure`.
    pub(crate) fn train(&self, trigger: Trigger, exposure: Duration) -> Train {
        let width = if trigger.mode() == Mode::Gate { exposure } else { USUAL_WIDTH };
        let span = |(at, &Pulse { start, end }): (usize, &Pulse)| {
            let room = self.0.get(at + 1).map(|next| next.start - start);
            let width = room
                .filter(|&room| room < width + USUAL_WIDTH)
                .map_or(width, |room| width.min(room / 2));
            start..end.unwrap_or(start + width)
        };
        Train { pulses: self.0.iter().enumerate().map(span).collect(), trigger }
    }
}

/// When the trigger is active, from the start of a run.
pub(crate) struct Train {
    pulses: Vec<Range<Duration>>,
    trigger: Trigger,
}

impl Train {
    pub(crate) fn rests_high(&self) -> bool {
        self.trigger.active_edge() == Edge::Falling
    }

    /// The time of each edge. The first leaves the level of rest.
    pub(crate) fn edges(&self) -> Vec<Duration> {
        self.pulses.iter().flat_map(|pulse| [pulse.start, pulse.end]).collect()
    }

    /// The longest exposure that the pulses give, if they set it.
    pub(crate) fn longest_exposure(&self) -> Option<Duration> {
        match self.trigger.mode() {
            Mode::Gate => self.pulses.iter().map(|pulse| pulse.end - pulse.start).max(),
            Mode::Encoder { every } => {
                let ends = Vec::from_iter(self.pulses.iter().step_by(every.into()));
                ends.windows(2).map(|line| line[1].start - line[0].start).max()
            }
            _ => None,
        }
    }

    /// The trigger, with a timeout that ends a wait for which no pulse is left.
    pub(crate) fn bounded_trigger(&self) -> Trigger {
        let is_sooner = |end: &Duration| {
            self.trigger.timeout_ns().is_none_or(|timeout_ns| nanoseconds(*end) < timeout_ns)
        };
        let end = self.pulses.last().map(|last| last.end + SEEN_WITHIN).filter(is_sooner);
        end.map_or(self.trigger, |end| self.trigger.timeout(end))
    }

    /// Why a wait was given up at `now`, if that is for want of pulses.
    pub(crate) fn exhaustion(&self, now: Duration) -> Option<String> {
        let last = self.pulses.last().filter(|last| last.end <= now)?;
        Some(format!(
            "the trigger's pulses are used up: --pulses gives {}, up to {}, and one that comes \
             while the sensor is busy starts no line",
            counted(self.pulses.len(), "pulse"),
            time(last.start)
        ))
    }
}
