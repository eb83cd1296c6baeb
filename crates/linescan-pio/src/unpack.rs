//! From a line's codes, in the order of their conversion, to the caller's buffers.

use core::ops::Range;

use bytemuck::{try_cast_slice, try_cast_slice_mut};
use linescan_core::engine::{Cursor, Samples};
use linescan_core::waveform::{Op, Step, Target};

use crate::sampling::{Instants, Lanes, conversions, each_kept_step};
use crate::score::Score;

/// The most runs that are remembered. The CCD143A has three.
const RUNS: usize = 4;

/// Codes that are stored as they are, in neighbouring elements.
#[derive(Clone, Copy, Debug)]
struct Run {
    target: Target,
    first_code: usize,
    count: usize,
}

/// Where a line's codes go, if they are all stored as they are. Asking a driver for its steps takes
/// a fast sensor's whole line time, so a stream does that only once.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Runs {
    runs: [Option<Run>; RUNS],
    /// How far apart the codes of a run lie.
    stride: usize,
}

impl Runs {
    pub(crate) fn of(score: &dyn Score, cursor: Cursor, lanes: Lanes) -> Option<Self> {
        let mut runs = Some(Self { runs: [None; RUNS], stride: lanes.width() });
        let mut first_code = 0;
        each_kept_step(score, cursor, |step, cycles| {
            runs = runs.and_then(|runs| runs.and(step, cycles, lanes, first_code));
            first_code += conversions(step, cycles, lanes) as usize * lanes.width();
        });
        runs
    }

    /// These, and the runs of a step whose codes begin at `first_code`.
    fn and(
        mut self,
        step: &Step<'_>,
        cycles: u32,
        lanes: Lanes,
        first_code: usize,
    ) -> Option<Self> {
        let [even, odd] = step.patterns.map(|pattern| Stores::of(pattern, lanes));
        let stores = even.filter(|_| even == odd || cycles == 1)?;
        let ahead = match step.target {
            Target::Line(index) => Target::Line(index.checked_add(step.ahead)?),
            _ => Target::Discard,
        };
        for (target, code) in [(step.target, stores.next), (ahead, stores.ahead)] {
            if let Some(code) = code {
                self.add(Run { target, first_code: first_code + code, count: cycles as usize })?;
            }
        }
        Some(self)
    }

    fn add(&mut self, next: Run) -> Option<()> {
        let stride = self.stride;
        let leads_to_next = |run: &&mut Run| match (run.target, next.target) {
            (Target::Line(start), Target::Line(index)) => {
                start + run.count == index && run.first_code + run.count * stride == next.first_code
            }
            _ => false,
        };
        match self.runs.iter_mut().flatten().find(leads_to_next) {
            Some(run) => run.count += next.count,
            None if next.target == Target::Discard => return None,
            None => *self.runs.iter_mut().find(|run| run.is_none())? = Some(next),
        }
        Some(())
    }

    /// The codes that are the line's elements, if they lie just as those do.
    pub(crate) fn line(&self) -> Option<Range<usize>> {
        let mut runs =
            self.runs.iter().flatten().filter(|run| matches!(run.target, Target::Line(_)));
        match (runs.next()?, runs.next(), self.stride) {
            (&Run { target: Target::Line(0), first_code, count }, None, 1) => {
                Some(first_code..first_code + count)
            }
            _ => None,
        }
    }

    /// Does what [`unpack`] does, and says whether every run fitted its buffer.
    pub(crate) fn unpack(&self, codes: &[u16], samples: &mut Samples<'_>) -> bool {
        let mut fitted = true;
        for run in self.runs.iter().flatten() {
            samples.aim(&Step::new(&[], &[]).storing(run.target));
            let codes = codes.get(run.first_code..).unwrap_or_default();
            let fill = if self.stride == 1 { copy } else { copy_every_second };
            fitted &= samples.store_all(run.count, |values| fill(codes, values)).is_some();
        }
        fitted
    }
}

/// Which codes of its one conversion a pattern stores as they are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Stores {
    next: Option<usize>,
    ahead: Option<usize>,
}

impl Stores {
    fn of(pattern: &[Op], lanes: Lanes) -> Option<Self> {
        let (mut stores, mut instants, mut added) = (Self::default(), Instants::new(lanes), None);
        for &op in pattern {
            match (op, instants.follow(op)) {
                (Op::Add(_), Some(sample)) if added.is_none() => added = Some(sample.code),
                // `StoreAhead` reaches from the next element, so it has to come first.
                (Op::StoreAhead, _) if stores == Self::default() => {
                    stores.ahead = Some(added.take()?)
                }
                (Op::Store, _) if stores.next.is_none() => stores.next = Some(added.take()?),
                (Op::Add(_) | Op::Subtract(_) | Op::Store | Op::StoreAhead, _) => return None,
                _ => {}
            }
        }
        let moves_on = stores.next.is_some() || stores.ahead.is_none();
        (added.is_none() && moves_on && instants.conversions <= 1).then_some(stores)
    }
}

/// Carries out the sampling ops from `cursor` on.
pub(crate) fn unpack(
    score: &dyn Score,
    cursor: Cursor,
    lanes: Lanes,
    mut codes: &[u16],
    samples: &mut Samples<'_>,
) {
    each_kept_step(score, cursor, |step, cycles| {
        samples.aim(step);
        // Most ops are writes and waits, which need not be looked at.
        let patterns = step.patterns.map(sampling_ops);
        for cycle in 0..cycles {
            let mut instants = Instants::new(lanes);
            for &op in patterns[cycle as usize % 2] {
                let code = instants.follow(op).and_then(|sample| codes.get(sample.code));
                match (op, code) {
                    (Op::Add(_), Some(&code)) => samples.add(code),
                    (Op::Subtract(_), Some(&code)) => samples.subtract(code),
                    (Op::Store, _) => samples.store(),
                    (Op::StoreAhead, _) => samples.store_ahead(),
                    _ => {}
                }
            }
            codes = codes.get(instants.conversions * lanes.width()..).unwrap_or_default();
        }
    });
}

/// The part of `pattern` in which its sampling ops lie.
fn sampling_ops(pattern: &[Op]) -> &[Op] {
    let samples = |op: &Op| matches!(op, Op::Add(_) | Op::Subtract(_) | Op::Store | Op::StoreAhead);
    let end = pattern.iter().rposition(samples).map_or(0, |last| last + 1);
    pattern.get(pattern.iter().position(samples).unwrap_or(0)..end).unwrap_or_default()
}

// On its own, unrolled, and two codes at a time if both sides are aligned for that: the fastest
// sensors leave the CPU 5 cycles for a pixel, and `memcpy` takes most of those on a Cortex-M0+.
#[inline(never)]
fn copy(codes: &[u16], values: &mut [u16]) {
    let whole = codes.len().min(values.len()) / 32 * 32;
    let ((codes, last_codes), (values, last_values)) =
        (codes.split_at(whole), values.split_at_mut(whole));
    if let (Ok(codes), Ok(values)) = (try_cast_slice(codes), try_cast_slice_mut(values)) {
        unrolled(codes, values, |pair: u32| pair);
    } else if let (Ok(codes), Ok(values)) = (try_cast_slice(codes), try_cast_slice_mut(values)) {
        unrolled(codes, values, |code: u16| code);
    }
    last_values.iter_mut().zip(last_codes).for_each(|(value, code)| *value = *code);
}

#[inline(never)]
fn copy_every_second(codes: &[u16], values: &mut [u16]) {
    let whole = (codes.len() / 2).min(values.len()) / 16 * 16;
    let ((codes, last_codes), (values, last_values)) =
        (codes.split_at(2 * whole), values.split_at_mut(whole));
    if let (Ok(codes), Ok(values)) = (try_cast_slice(codes), try_cast_slice_mut(values)) {
        unrolled(codes, values, |[code, _]: [u16; 2]| code);
    }
    let last_codes = last_codes.iter().step_by(2);
    last_values.iter_mut().zip(last_codes).for_each(|(value, code)| *value = *code);
}

#[inline(always)]
fn unrolled<A: Copy, B>(from: &[[A; 16]], to: &mut [[B; 16]], pick: impl Fn(A) -> B) {
    for (from, to) in from.iter().zip(to) {
        macro_rules! each {
            ($($index:literal)*) => { $(to[$index] = pick(from[$index]);)* };
        }
        each!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
        // It keeps the compiler from turning the loop back into a call of `memcpy`.
        core::hint::black_box(());
    }
}

#[test]
fn codes_are_copied_at_any_alignment_and_stride() {
    let codes: [u16; 150] = core::array::from_fn(|index| (index as u16).wrapping_mul(40_503));
    for (from, to, count) in [(0, 0, 64), (1, 1, 70), (0, 1, 33), (1, 0, 31), (1, 0, 32)] {
        for (stride, fill) in [(1, copy as fn(&_, &mut _)), (2, copy_every_second)] {
            let (codes, mut values) = (&codes[from..][..(count - 1) * stride + 1], [0; 80]);
            fill(codes, &mut values[to..][..count]);
            assert!(values[to..][..count].iter().eq(codes.iter().step_by(stride)));
            assert!(values[..to].iter().chain(&values[to + count..]).all(|&value| value == 0));
        }
    }
}
