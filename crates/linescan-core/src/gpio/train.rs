//! The loops that play long trains. Each pattern gets one of its own, with its ops written out in it
//! and their delays taken from a [plan](super::plan). So little is left in a loop but writes and conversions.

use core::ops::Range;

use embedded_hal::delay::DelayNs;

use super::GpioError;
use super::board::{Board, Outcome, take_code};
use super::cue::Cue;
use super::pacer::is_event;
use super::plan::Delays;
use super::wiring::Wiring;
use crate::adc::Channels;
use crate::clock::OptionalClock;
use crate::engine::Samples;
use crate::waveform::{Pattern, Step};

type Played<P, A> = Result<(), GpioError<<P as Wiring>::Error, <A as Channels>::Error>>;

/// Plays `cycles`, of which there is at least one. The first begins at once.
#[inline(never)]
pub(super) fn repeat<T: Pattern, P: Wiring, A: Channels, D: DelayNs, C: OptionalClock>(
    board: &mut Board<P, D, C>,
    adc: &mut A,
    samples: &mut Samples<'_>,
    delays: &Delays<T>,
    cue: &Cue<'_>,
    mut cycles: Range<u32>,
) -> Played<P, A> {
    loop {
        cycle(board, adc, samples, delays, cue, cycles.start)?;
        cycles.start += 1;
        if cycles.start == cycles.end {
            return Ok(());
        }
        board.delay(delays.gap);
    }
}

/// The same for two patterns that take turns, and a whole number of pairs.
#[inline(never)]
pub(super) fn alternate<
    T: Pattern,
    U: Pattern,
    P: Wiring,
    A: Channels,
    D: DelayNs,
    C: OptionalClock,
>(
    board: &mut Board<P, D, C>,
    adc: &mut A,
    samples: &mut Samples<'_>,
    (even, odd): (&Delays<T>, &Delays<U>),
    cue: &Cue<'_>,
    mut cycles: Range<u32>,
) -> Played<P, A> {
    loop {
        cycle(board, adc, samples, even, cue, cycles.start)?;
        board.delay(even.gap);
        cycle(board, adc, samples, odd, cue, cycles.start + 1)?;
        cycles.start += 2;
        if cycles.start == cycles.end {
            return Ok(());
        }
        board.delay(odd.gap);
    }
}

/// A whole train: its delays, its cue, and its number of cycles, which is at least one.
type Whole<'t, T> = (&'t Delays<T>, &'t Cue<'t>, u32);

/// Plays two trains in one loop, so that nothing has to be got ready between them. The second is
/// that of `second_step`.
#[inline(never)]
pub(super) fn join<T: Pattern, U: Pattern, P: Wiring, A: Channels, D: DelayNs, C: OptionalClock>(
    board: &mut Board<P, D, C>,
    adc: &mut A,
    samples: &mut Samples<'_>,
    ((delays, cue, count), (next_delays, next_cue, next_count)): (Whole<'_, T>, Whole<'_, U>),
    second_step: &Step<'_>,
) -> Played<P, A> {
    let mut played: u32 = 0;
    loop {
        let gap = match played.checked_sub(count) {
            None => cycle(board, adc, samples, delays, cue, played).map(|()| delays.gap)?,
            Some(number) => {
                if number == 0 {
                    samples.aim(second_step);
                }
                cycle(board, adc, samples, next_delays, next_cue, number)?;
                if number + 1 == next_count {
                    return Ok(());
                }
                next_delays.gap
            }
        };
        board.delay(gap);
        played += 1;
    }
}

#[inline(always)]
fn cycle<T: Pattern, P: Wiring, A: Channels, D: DelayNs, C: OptionalClock>(
    board: &mut Board<P, D, C>,
    adc: &mut A,
    samples: &mut Samples<'_>,
    delays: &Delays<T>,
    cue: &Cue<'_>,
    cycle: u32,
) -> Played<P, A> {
    T::unroll(
        #[inline(always)]
        |place, op| {
            if place > 0 && is_event::<P::Chip>(op) {
                board.delay(delays.before.as_ref().get(place).copied().unwrap_or_default());
            }
            let outcome = board.act(op, cue, cycle, samples).map_err(GpioError::Pin)?;
            if let Outcome::Convert(channel) = outcome {
                take_code(op, adc.sample_channel(channel).map_err(GpioError::Adc)?, samples);
            }
            Ok(())
        },
    )
}
