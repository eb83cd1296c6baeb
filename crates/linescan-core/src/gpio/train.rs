//! Plain clock trains, which are most of any line, played without looking at their ops.

use super::pacer::Pacer;
use crate::time::Nanos;
use crate::waveform::{CLOCK, Op, Step};

/// A train's delays, once its first cycle has set the pace.
#[derive(Clone, Copy, Debug)]
pub(super) struct Train {
    pub(super) before_rise: Nanos,
    pub(super) before_fall: Nanos,
    /// The delay before channel 0 is sampled, if it is.
    pub(super) before_sample: Option<Nanos>,
    pub(super) period_ns: u64,
}

impl Train {
    /// Recognises a train. `pacer` must stand at the end of one of its cycles, which is where
    /// each further cycle leaves it too.
    pub(super) fn of(step: &Step<'_>, mut pacer: Pacer) -> Option<Self> {
        let [pattern, odd] = step.patterns;
        let &[Op::High(CLOCK), Op::Wait(high), Op::Low(CLOCK), ref rest @ ..] = pattern else {
            return None;
        };
        if !core::ptr::eq(pattern, odd) {
            return None;
        }
        pacer.elapsed_ns = 0;
        let before_rise = pacer.write(true);
        pacer.wait(step.time(high));
        let before_fall = pacer.write(false);
        let before_sample = match *rest {
            [Op::Wait(_)] => None,
            [Op::Settle(settle), Op::Add(0), Op::Store, Op::Wait(_)] => {
                pacer.settle(step.time(settle));
                Some(pacer.convert())
            }
            _ => return None,
        };
        Some(Self { before_rise, before_fall, before_sample, period_ns: pacer.elapsed_ns })
    }

    /// Whether it delays once before the fall and once before the sample, and nowhere else.
    pub(super) fn delays_in_each_half(&self) -> bool {
        self.before_rise == Nanos::ZERO
            && self.before_fall != Nanos::ZERO
            && self.before_sample != Some(Nanos::ZERO)
    }

    pub(super) fn needs_no_delay(&self) -> bool {
        let before_sample = self.before_sample.unwrap_or_default();
        self.before_rise.as_ns() | self.before_fall.as_ns() | before_sample.as_ns() == 0
    }
}
