//! Finds the clock trains that are too quick for tokens.

use linescan_core::waveform::{CLOCK, Op, Signals, Step, Target};

use super::tape::{CUSHION, IN_HAND};
use crate::board::Board;
use crate::program::sequencer::{READER_DELAY, Train};
use crate::sampling::{Instants, Lanes};

/// With so many cycles from edge to edge, a ring of tokens is as quick as a train.
const TOKENS_KEEP_UP: u64 = CUSHION.div_ceil(IN_HAND as u64);

/// The train that plays `stride` cycles of `step`, if they move only the pixel clock and are quick.
/// Conversions lie `spacing` apart at least.
pub(super) fn quick_train(
    step: &Step<'_>,
    stride: u32,
    signals: &Signals,
    board: &Board,
    lanes: Lanes,
    spacing: u64,
) -> Option<Train> {
    if step.watch.most_duty().is_some() {
        return None;
    }
    let (rate, aperture) = (board.rate, board.converter.aperture);
    let inverted = (signals.inverted >> CLOCK) & 1 != 0;
    let mut train = Train::default();
    // The times of the last edge and the last rise, and the earliest time of the next edge.
    let (mut edge, mut rise, mut next) = (0, None, 0);
    let (mut edges, mut owed_ns, mut conversions) = (0, 0, None);
    for cycle in 0..stride {
        let mut instants = Instants::new(lanes);
        for &op in step.pattern(cycle) {
            match (op, instants.follow(op)) {
                (Op::High(CLOCK) | Op::Low(CLOCK), _) => {
                    let high = op == Op::High(CLOCK);
                    edge = next.max(edge + rate.cycles(owed_ns));
                    let from_here = u32::MAX.checked_shl(edge.try_into().ok()?)?;
                    train.high &= !from_here;
                    train.high |= if high != inverted { from_here } else { 0 };
                    rise = if high { Some(edge) } else { rise };
                    (next, owed_ns, edges) = (edge + 1, 0, edges + 1);
                }
                (Op::High(pin) | Op::Low(pin) | Op::Follow(pin), _)
                    if board.outputs.bit(pin) == 0 => {}
                (Op::Store | Op::StoreAhead | Op::Pace(_), _) => {}
                _ if edges == 0 => return None,
                (Op::Wait(time), _) => owed_ns += u64::from(step.time(time).as_ns()),
                (Op::Settle(time), _) => {
                    let left_ns =
                        u64::from(step.time(time).as_ns()).saturating_sub(rate.ns(edge - rise?));
                    owed_ns = owed_ns.max(left_ns);
                }
                (_, Some(sample)) if sample.joined => {}
                (_, Some(_)) => {
                    let settled =
                        rate.cycles(owed_ns.saturating_sub(signals.leeway.as_ns().into()));
                    let nominal = rate.cycles(owed_ns).saturating_sub(aperture);
                    let free = conversions.map_or(READER_DELAY, |(_, last)| last + spacing);
                    let instant = free.max(edge + settled.max(nominal));
                    conversions = Some((conversions.map_or(instant, |(first, _)| first), instant));
                    next = next.max(instant + aperture);
                    let flag = 1_u32.checked_shl((instant - READER_DELAY).try_into().ok()?)?;
                    train.converts |= if step.target == Target::Discard { 0 } else { flag };
                }
                _ => return None,
            }
        }
    }
    let round = conversions.map_or(0, |(first, last)| last - first + spacing);
    let period = next.max(edge + rate.cycles(owed_ns)).max(round);
    train.period = period.try_into().ok()?;
    (period < TOKENS_KEEP_UP * edges && period <= u64::from(u32::BITS)).then_some(train)
}
