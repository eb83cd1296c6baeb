//! Finds the conversions that must begin before the edge that their sample follows.
//!
//! The on-chip ADC takes its sample at some time within more than a microsecond. A pixel that lasts
//! several clocks has room for that, though no half of a clock has.

use linescan_core::waveform::{Op, Step};

use crate::board::Board;
use crate::program::token::TRIGGER_CYCLES;
use crate::sampling::samples;

#[derive(Clone, Copy, Debug)]
pub(super) struct HeadStart {
    /// The place of the write after which the conversion begins.
    pub(super) after: usize,
    pub(super) channel: u8,
    /// The cycles from that write to the start.
    pub(super) delay: u64,
}

impl HeadStart {
    /// That of a pattern with one sample, whose conversion may begin `leeway_ns` before it.
    pub(super) fn of(step: &Step<'_>, ops: &[Op], board: &Board, leeway_ns: u64) -> Option<Self> {
        board.converter.on_chip().filter(|_| leeway_ns > 0)?;
        let (before, [Op::Add(channel) | Op::Subtract(channel), later @ ..]) =
            ops.split_at(ops.iter().position(samples)?)
        else {
            return None;
        };
        if later.iter().any(samples) || before.iter().any(|op| matches!(op, Op::Settle(_))) {
            return None;
        }
        let writes = |op: &Op| matches!(op, Op::High(_) | Op::Low(_) | Op::Follow(_));
        let wait_ns = |op: &Op| match *op {
            Op::Wait(time) => u64::from(step.time(time).as_ns()),
            _ => 0,
        };
        let (rate, aperture) = (board.rate, board.converter.aperture);
        // Backwards from the edge that ends the pixel: the cycles to it from the write that is looked
        // at, the time from that write to the next, and the time from it to the sample.
        let mut part_ns: u64 = later.iter().take_while(|op| !writes(op)).map(wait_ns).sum();
        let (mut room, mut ahead_ns, mut start) = (0, 0, None);
        let last_write = before.iter().rposition(writes)?;
        for (after, op) in before.iter().enumerate().rev() {
            (part_ns, ahead_ns) = (part_ns + wait_ns(op), ahead_ns + wait_ns(op));
            if !writes(op) || part_ns == 0 {
                continue;
            }
            room += rate.cycles(core::mem::take(&mut part_ns));
            let settled = rate.cycles(ahead_ns.saturating_sub(leeway_ns));
            let delay = room.saturating_sub(aperture).max(settled);
            start = (after != last_write).then_some(Self { after, channel: *channel, delay });
            if room >= aperture + TRIGGER_CYCLES || ahead_ns >= leeway_ns {
                break;
            }
        }
        start
    }
}
