//! Plain clock trains, which are most of any line, played without looking at their ops.

use core::ptr;

use super::Latency;
use crate::time::Nanos;
use crate::waveform::{READ, SKIP, Step};

/// Slower trains gain nothing by a tight loop, and their length might not fit 32 bits.
const MOST: u32 = 1 << 15;

/// The delays of each cycle of a step of [`SKIP`] or [`READ`] but its first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Train {
    pub(super) before_rise: Nanos,
    pub(super) before_fall: Nanos,
    pub(super) before_sample: Nanos,
    /// How many samples it stores.
    pub(super) samples: usize,
    /// What all its cycles are known to take.
    pub(super) length: Nanos,
}

impl Train {
    /// Recognises `count` further cycles of `step` as a train.
    pub(super) fn of(step: &Step<'_>, count: u32, latency: Latency) -> Option<Self> {
        let ([pattern, odd], &[high, rest, ref settling @ ..]) = (step.patterns, step.times) else {
            return None;
        };
        let (settling, conversion, samples) = match settling {
            _ if !ptr::eq(pattern, odd) => return None,
            _ if ptr::eq(pattern, &SKIP[..]) => (0, 0, 0),
            [settling, ..] if ptr::eq(pattern, &READ[..]) => {
                (settling.as_ns(), latency.conversion.as_ns(), count as usize)
            }
            _ => return None,
        };
        // From the rise to the fall, from the rise to the sample, and from there to the next rise.
        let write = latency.pin_write.as_ns();
        let high = high.as_ns().max(write);
        let sample = settling.max(high);
        let covered = conversion.wrapping_add(write);
        let rest = rest.as_ns().max(covered);
        (sample | conversion | rest | (count / 2) < MOST).then(|| Self {
            before_rise: Nanos::ns(rest - covered),
            before_fall: Nanos::ns(high - write),
            before_sample: Nanos::ns(sample - high),
            samples,
            length: Nanos::ns((sample + rest) * count),
        })
    }
}
