//! The rules that a trace keeps by less than it can resolve.
//!
//! A model reports only broken rules. So each rule on a time gets a model of its own, which sees
//! the trace played just so much faster or slower that a margin of one sample is used up.

use linescan_sim::{Bound, Model, Quantity, Rule, Time, Violation};

use crate::tally::Tally;

/// A trace this fine, in picoseconds, is taken to be exact.
const EXACT_PS: f64 = 1000.0;
/// A rule that is resolved to this share of its limit is judged well enough.
const NEGLIGIBLE: f64 = 1e-3;

/// How well a trace knows the time between two edges.
#[derive(Clone, Copy, Default)]
pub(super) struct Resolution {
    /// The unit to which times are rounded, in picoseconds.
    pub(super) tick_ps: f64,
    /// The time from sample to sample, in picoseconds.
    pub(super) step_ps: f64,
    /// The true time is off by less than this.
    pub(super) error_ps: f64,
}

impl Resolution {
    pub(super) fn new(tick_fs: u64, sample_rate: Option<f64>) -> Self {
        let tick_ps = tick_fs as f64 / 1e3;
        let step_ps = sample_rate.map_or(tick_ps, |hz| tick_ps.max(1e12 / hz));
        let ticks = step_ps / tick_ps;
        let rounding_ps = if (ticks - ticks.round()).abs() < 1e-6 { 0.0 } else { tick_ps };
        let error_ps = if step_ps <= EXACT_PS { 0.0 } else { step_ps + rounding_ps };
        Self { tick_ps, step_ps, error_ps }
    }
}

pub(super) struct Margins {
    error_ps: f64,
    shadows: Vec<Shadow>,
}

struct Shadow {
    rule: Rule,
    model: Box<dyn Model>,
    /// How much longer each time is for the model.
    stretch: f64,
    /// A real time, and the model's time then.
    origin: (Time, Time),
}

impl Margins {
    pub(super) fn new(resolution: Resolution, model: impl Fn() -> Box<dyn Model>) -> Self {
        let error_ps = resolution.error_ps;
        let shadows = model().rules().into_iter().filter_map(|rule| {
            let stretch = stretch(&rule, error_ps)?;
            Some(Shadow { rule, model: model(), stretch, origin: Default::default() })
        });
        Self { error_ps, shadows: shadows.collect() }
    }

    /// Takes on the limits of `model`, which follow the mode that the trace has put it in.
    pub(super) fn follow(&mut self, time: Time, model: &dyn Model) {
        for rule in if self.shadows.is_empty() { Vec::new() } else { model.rules() } {
            let changed = |it: &&mut Shadow| it.rule.name == rule.name && it.rule != rule;
            if let Some(shadow) = self.shadows.iter_mut().find(changed) {
                (shadow.origin, shadow.rule) = ((time, shadow.time(time)), rule);
                shadow.stretch = stretch(&rule, self.error_ps).unwrap_or(1.0);
            }
        }
    }

    /// Passes an edge on, and adds to `close` each rule that is kept too narrowly to be sure.
    pub(super) fn drive(&mut self, time: Time, input: usize, high: bool, close: &mut Tally) {
        for shadow in &mut self.shadows {
            shadow.model.drive(shadow.time(time), input, high);
            shadow.model.take_scans();
            for violation in shadow.model.take_violations() {
                if let Some(violation) = shadow.unstretched(violation, time) {
                    close.add(violation);
                }
            }
        }
    }
}

impl Shadow {
    fn time(&self, real: Time) -> Time {
        self.origin.1 + Time::ps(((real - self.origin.0).as_ps() as f64 * self.stretch) as u64)
    }

    /// The violation in real time, if it is of this shadow's rule and that was really kept.
    fn unstretched(&self, mut violation: Violation, time: Time) -> Option<Violation> {
        let (Quantity::Time(measured), Quantity::Time(limit)) =
            (violation.measured, self.rule.limit)
        else {
            return None;
        };
        // To ten picoseconds, which hides the rounding of stretched times.
        let measured =
            Time::ps((measured.as_ps() as f64 / self.stretch / 10.0).round() as u64 * 10);
        let kept =
            if self.rule.bound == Bound::Minimum { measured >= limit } else { measured <= limit };
        (violation.time, violation.measured) = (time, measured.into());
        (kept && violation.rule == self.rule).then_some(violation)
    }
}

/// What times must be multiplied by for `rule` to break if its margin is under `error_ps`.
fn stretch(rule: &Rule, error_ps: f64) -> Option<f64> {
    let Quantity::Time(limit) = rule.limit else { return None };
    // A little less, so that a margin of exactly one sample stays enough after rounding.
    let (limit, margin) = (limit.as_ps() as f64, 0.99 * error_ps);
    let safe = if rule.bound == Bound::Minimum {
        limit + margin
    } else {
        (limit - margin).max(limit / 2.0)
    };
    (limit > 0.0 && margin > NEGLIGIBLE * limit).then(|| limit / safe)
}
