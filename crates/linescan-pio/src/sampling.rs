//! Which conversions a waveform's samples need.

use linescan_core::engine::Cursor;
use linescan_core::waveform::{Cycles, Op, Step, Target};

use crate::board::{Converter, Kind};
use crate::score::Score;

/// After so many conversions, two converters that take turns begin again.
pub(crate) const TURNS: usize = 4;

/// Which of a pair of parallel converters each conversion reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lanes {
    /// The first. It also stands for any source that is no such pair.
    One,
    /// One at a time: for each turn, whether it is the second.
    Turns([bool; TURNS]),
    /// Both, and so one conversion serves two samples that are due together.
    Both,
}

impl Lanes {
    /// The codes that a conversion gives.
    pub(crate) fn width(self) -> usize {
        if self == Self::Both { 2 } else { 1 }
    }
}

/// Follows the ops of one cycle, and says where each sample's code comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instants {
    lanes: Lanes,
    /// The conversions so far.
    pub(crate) conversions: usize,
    /// The channel of the last sample, while the other could still join it.
    open: Option<u8>,
}

/// One sample among the codes of its cycle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub(crate) channel: u8,
    pub(crate) code: usize,
    /// Whether it shares the conversion of the sample before it.
    pub(crate) joined: bool,
}

impl Instants {
    pub(crate) fn new(lanes: Lanes) -> Self {
        Self { lanes, conversions: 0, open: None }
    }

    pub(crate) fn follow(&mut self, op: Op) -> Option<Sample> {
        let channel = match op {
            Op::Add(channel) | Op::Subtract(channel) => channel,
            Op::Store | Op::StoreAhead => return None,
            _ => {
                self.open = None;
                return None;
            }
        };
        let both = self.lanes == Lanes::Both;
        let joined = both && self.open.is_some_and(|open| open != channel);
        self.open = (!joined).then_some(channel);
        self.conversions += usize::from(!joined);
        let lane = usize::from(both && channel != 0);
        Some(Sample { channel, code: (self.conversions - 1) * self.lanes.width() + lane, joined })
    }
}

pub(crate) fn samples(op: &Op) -> bool {
    matches!(op, Op::Add(_) | Op::Subtract(_))
}

/// Whether `step` needs the converter.
pub(crate) fn converts(step: &Step<'_>) -> bool {
    step.target != Target::Discard && step.patterns.iter().any(|ops| ops.iter().any(samples))
}

/// Shows `visitor` the steps from `cursor` on whose values are kept, each with its number of cycles.
pub(crate) fn each_kept_step(
    score: &dyn Score,
    cursor: Cursor,
    mut visitor: impl FnMut(&Step<'_>, u32),
) {
    score.visit(cursor, &mut |step| {
        if let (Cycles::Count(cycles @ 1..), true) = (step.cycles, step.target != Target::Discard) {
            visitor(step, cycles);
        }
        Ok(())
    });
}

/// How many conversions `cycles` cycles of `step` take.
pub(crate) fn conversions(step: &Step<'_>, cycles: u32, lanes: Lanes) -> u32 {
    let [even, odd] = step.patterns.map(|pattern| {
        let mut instants = Instants::new(lanes);
        pattern.iter().for_each(|&op| _ = instants.follow(op));
        instants.conversions as u32
    });
    even.saturating_mul(cycles.div_ceil(2)).saturating_add(odd.saturating_mul(cycles / 2))
}

/// The samples of one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Survey {
    pub(crate) lanes: Lanes,
    /// The conversions that its samples take.
    pub(crate) wanted: u32,
    /// Those that follow, to empty the converter's pipeline and to finish its turns.
    pub(crate) extra: u32,
    /// The channel, if all samples are of one.
    pub(crate) only_channel: Option<u8>,
}

impl Survey {
    pub(crate) fn of(score: &dyn Score, cursor: Cursor, converter: &Converter) -> Self {
        let (mut apart, mut together, mut channels) = (0_u32, 0_u32, 0_u32);
        let (mut turns, mut takes_turns) = ([None; TURNS], true);
        each_kept_step(score, cursor, |step, cycles| {
            // Two patterns and the turns have all met in every way after this many cycles.
            let ops = (0..cycles.min(2 * TURNS as u32)).flat_map(|cycle| step.pattern(cycle));
            let mut instants = Instants::new(Lanes::One);
            for sample in ops.filter_map(|&op| instants.follow(op)) {
                let turn = &mut turns[(apart as usize).wrapping_add(sample.code) % TURNS];
                takes_turns &= *turn.get_or_insert(sample.channel) == sample.channel;
                channels |= 1 << (sample.channel % 32);
            }
            apart = apart.saturating_add(conversions(step, cycles, Lanes::One));
            together = together.saturating_add(conversions(step, cycles, Lanes::Both));
        });
        let lanes = match converter.kind {
            Kind::Parallel(_) if channels > 1 && takes_turns && apart == together => {
                Lanes::Turns(turns.map(|channel| channel.is_some_and(|channel| channel != 0)))
            }
            Kind::Parallel(_) if channels > 1 => Lanes::Both,
            _ => Lanes::One,
        };
        let wanted = if lanes == Lanes::Both { together } else { apart };
        let mut extra = if wanted == 0 { 0 } else { converter.lag() };
        if let Lanes::Turns(_) = lanes {
            extra += wanted.wrapping_add(extra).wrapping_neg() % TURNS as u32;
        }
        let only_channel = channels.is_power_of_two().then_some(channels.trailing_zeros() as u8);
        Self { lanes, wanted, extra, only_channel }
    }

    /// How many codes the DMA stores for a line.
    pub(crate) fn codes(&self) -> usize {
        (self.wanted as usize)
            .saturating_add(self.extra as usize)
            .saturating_mul(self.lanes.width())
    }
}
