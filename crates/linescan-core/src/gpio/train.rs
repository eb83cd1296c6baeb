//! The loop that each [`Pattern`] gets to itself.
//!
//! Each round of a train waits just as the one before it did; only the first depends on what went
//! before the train. So every round starts from the same copy of the pacer. That makes its delays
//! constants of the loop, and leaves in it little more than the writes and the conversions.

use core::ops::Range;

use embedded_hal::delay::DelayNs;

use super::board::{Outcome, take_code};
use super::timeline::Timeline;
use super::{GpioError, PinSet};
use crate::adc::Channels;
use crate::clock::OptionalClock;
use crate::engine::Samples;
use crate::waveform::{Pattern, Step};

/// The cycles of a round, after which a pattern is back at its start.
const fn round<T: Pattern>() -> u32 {
    if T::ALTERNATES { 2 } else { 1 }
}

/// Plays the first of `cycles`, or as many whole rounds of them as are alike. It returns how many
/// cycles that was.
#[inline(never)]
pub(super) fn play<T: Pattern, P: PinSet, A: Channels, D: DelayNs, C: OptionalClock>(
    pattern: T,
    step: &Step<'_>,
    cycles: Range<u32>,
    timeline: &mut Timeline<P, D, C>,
    adc: &mut A,
    samples: &mut Samples<'_>,
) -> Result<u32, GpioError<P::Error, A::Error>> {
    let whole_rounds = cycles.len() as u32 / round::<T>();
    let is_in_stride = cycles.start >= round::<T>() && whole_rounds > 0;
    let (rounds, count) =
        if is_in_stride { (whole_rounds, whole_rounds * round::<T>()) } else { (1, 1) };

    let (board, start) = (&mut timeline.board, timeline.pacer);
    let mut pacer = start;
    for played in 0..count {
        if played % round::<T>() == 0 {
            pacer = start;
        }
        let cycle = cycles.start + played;
        pattern.unroll(
            cycle,
            #[inline(always)]
            |op| {
                let outcome = board.act(op, (step, cycle), &mut pacer, samples);
                if let Outcome::Convert(channel) = outcome.map_err(GpioError::Pin)? {
                    let code = adc.sample_channel(channel).map_err(GpioError::Adc)?;
                    take_code(op, code, &mut pacer, samples);
                }
                Ok(())
            },
        )?;
    }
    let round_ns = pacer.elapsed_ns.wrapping_sub(start.elapsed_ns);
    pacer.pass(round_ns.wrapping_mul((rounds - 1).into()));
    timeline.pacer = pacer;
    Ok(count)
}
