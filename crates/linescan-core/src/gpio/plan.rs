//! The delays of one cycle of a train, worked out before it begins.

use core::convert::Infallible;

use super::PinSet;
use super::cue::Cue;
use super::pacer::{Pacer, is_event};
use crate::time::Nanos;
use crate::waveform::{Op, Pattern};

/// The delays of a cycle of the pattern `T`.
pub(super) struct Delays<T: Pattern> {
    /// The delay before each op.
    pub(super) before: T::Times,
    /// The delay between the last op and the next cycle.
    pub(super) gap: Nanos,
}

/// What a cycle is known to take, from its first op to that of the next.
pub(super) struct Span {
    pub(super) period_ns: u64,
    /// The pacer after its last op, with the time counted from the first.
    end: Pacer,
}

/// Whether a pattern can be planned: it must begin with an edge, so that no cycle's delays depend on
/// the cycle before.
pub(super) const fn is_possible<T: Pattern, P: PinSet>() -> bool {
    matches!(T::OPS, [op @ (Op::High(_) | Op::Low(_) | Op::Follow(_)), ..] if is_event::<P>(*op))
}

/// Lets a new pacer go through the pattern, with no pin moving.
#[inline(always)]
pub(super) fn make<T: Pattern, P: PinSet>(like: &Pacer, cue: &Cue<'_>) -> (Delays<T>, Span) {
    let (mut pacer, mut before) = (like.fresh(), T::NO_TIMES);
    let Ok(()) = T::unroll::<Infallible>(
        #[inline(always)]
        |place, op| {
            let lead = pacer.before::<P>(op, cue);
            if let (1.., Some(lead), Some(delay)) = (place, lead, before.as_mut().get_mut(place)) {
                *delay = pacer.event(lead);
                pacer.after(op);
            }
            Ok(())
        },
    );
    let end = pacer;
    let gap = pacer.event(pacer.latency.pin_write);
    (Delays { before, gap }, Span { period_ns: pacer.elapsed_ns, end })
}

impl Span {
    /// Moves `pacer` from the first edge of a train to its end. This is the span of its last cycle,
    /// and the others take `earlier_ns`.
    #[inline(always)]
    pub(super) fn end_train(&self, pacer: &mut Pacer, earlier_ns: u64) {
        let began_ns = pacer.elapsed_ns.wrapping_add(earlier_ns);
        *pacer = self.end;
        pacer.elapse(began_ns);
    }

    /// What so many cycles take.
    #[inline(always)]
    pub(super) fn times(&self, cycles: u32) -> u64 {
        self.period_ns.wrapping_mul(cycles.into())
    }
}
