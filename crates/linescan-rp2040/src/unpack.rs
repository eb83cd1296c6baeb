//! From a line's raw codes, in the order of their conversion, to the caller's buffers.

use bytemuck::{try_cast_slice, try_cast_slice_mut};
use linescan_core::engine::{Cursor, Samples, Waveform};
use linescan_core::waveform::{Cycles, Op, Step, Target};

/// The most runs that are remembered. The CCD143A has three.
const RUNS: usize = 4;

/// Where a line's codes go, if they are all stored as they are. Asking a driver for its steps takes
/// a fast sensor's whole line time, so a stream does that only once.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Runs([(Target, usize); RUNS]);

impl Runs {
    pub(crate) fn of(waveform: &impl Waveform, mut cursor: Cursor) -> Option<Self> {
        let mut runs = [(Target::Discard, 0); RUNS];
        let mut index = 0;
        while let Some(step) = waveform.step(&mut cursor) {
            let Some(cycles) = kept_cycles(&step) else { continue };
            let count = plain_stores(&step, cycles)?;
            match (runs[index], step.target) {
                _ if count == 0 => {}
                ((Target::Line(start), length), Target::Line(next)) if start + length == next => {
                    runs[index].1 += count;
                }
                ((_, length), target) => {
                    index += usize::from(length > 0);
                    *runs.get_mut(index)? = (target, count);
                }
            }
        }
        Some(Self(runs))
    }

    /// How many codes come before the line's first element.
    pub(crate) fn lead(&self) -> usize {
        let spare = self.0.iter().take_while(|run| !matches!(run.0, Target::Line(_)));
        spare.map(|run| run.1).sum()
    }

    /// Does what [`unpack`] does, unless a run does not fit its buffer.
    pub(crate) fn unpack(
        &self,
        mut raw: &[u16],
        shift: u32,
        samples: &mut Samples<'_>,
    ) -> Option<()> {
        for &(target, count) in self.0.iter().take_while(|run| run.1 > 0) {
            samples.aim(&Step::new(&[], &[]).storing(target));
            let codes;
            (codes, raw) = raw.split_at_checked(count)?;
            samples.store_all(count, |values| copy(codes, shift, values))?;
        }
        Some(())
    }
}

/// Carries out the sampling ops from `cursor` on. Each of `raw` is a code, shifted left by `shift`.
pub(crate) fn unpack(
    waveform: &impl Waveform,
    mut cursor: Cursor,
    raw: &[u16],
    shift: u32,
    samples: &mut Samples<'_>,
) {
    let mut codes = raw.iter();
    let mut code = || codes.next().map_or(0, |code| code >> shift);
    while let Some(step) = waveform.step(&mut cursor) {
        let Some(cycles) = kept_cycles(&step) else { continue };
        samples.aim(&step);
        // Most ops are writes and waits, which need not be looked at.
        let spans = step.patterns.map(sampling_ops);
        for cycle in 0..cycles {
            let (first, end) = spans[cycle as usize % 2];
            for op in step.pattern(cycle).get(first..end).unwrap_or_default() {
                match op {
                    Op::Add(_) => samples.add(code()),
                    Op::Subtract(_) => samples.subtract(code()),
                    Op::Store => samples.store(),
                    Op::StoreAhead => samples.store_ahead(),
                    _ => {}
                }
            }
        }
    }
}

/// How many cycles `step` has, if its values are kept.
fn kept_cycles(step: &Step<'_>) -> Option<u32> {
    match step.cycles {
        Cycles::Count(cycles) if step.target != Target::Discard => Some(cycles),
        _ => None,
    }
}

/// The part of `pattern` in which its sampling ops lie.
fn sampling_ops(pattern: &[Op]) -> (usize, usize) {
    let samples = |op: &Op| matches!(op, Op::Add(_) | Op::Subtract(_) | Op::Store | Op::StoreAhead);
    let end = pattern.iter().rposition(samples).map_or(0, |last| last + 1);
    (pattern.iter().position(samples).unwrap_or(0), end)
}

/// How many codes `step` stores, if it stores each as it is and in order.
fn plain_stores(step: &Step<'_>, cycles: u32) -> Option<usize> {
    let stores = |pattern: &[Op]| {
        let (mut stores, mut added) = (0, false);
        for op in pattern {
            match (op, added) {
                (Op::Add(_), false) => added = true,
                (Op::Store, true) => (stores, added) = (stores + 1, false),
                (Op::Add(_) | Op::Subtract(_) | Op::Store | Op::StoreAhead, _) => return None,
                _ => {}
            }
        }
        (!added).then_some(stores)
    };
    let [even, odd] = step.patterns;
    Some((stores(even)? * cycles.div_ceil(2) + stores(odd)? * (cycles / 2)) as usize)
}

// On its own, unrolled, and two codes at a time if both sides are aligned for that: the fastest
// sensors leave the CPU 8 cycles for a pixel.
#[inline(never)]
fn copy(codes: &[u16], shift: u32, values: &mut [u16]) {
    let whole = codes.len().min(values.len()) / 32 * 32;
    let ((codes, last_codes), (values, last_values)) =
        (codes.split_at(whole), values.split_at_mut(whole));
    if let (Ok(codes), Ok(values)) = (try_cast_slice(codes), try_cast_slice_mut(values)) {
        let mask = (0xffff >> shift) * 0x1_0001;
        convert(codes, values, |pair: u32| (pair >> shift) & mask);
    } else if let (Ok(codes), Ok(values)) = (try_cast_slice(codes), try_cast_slice_mut(values)) {
        convert(codes, values, |code: u16| (u32::from(code) >> shift) as u16);
    }
    for (code, value) in last_codes.iter().zip(last_values) {
        *value = code >> shift;
    }
}

#[inline(always)]
fn convert<T: Copy>(from: &[[T; 16]], to: &mut [[T; 16]], convert: impl Fn(T) -> T) {
    for (from, to) in from.iter().zip(to) {
        macro_rules! unrolled {
            ($($index:literal)*) => { $(to[$index] = convert(from[$index]);)* };
        }
        unrolled!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
    }
}

#[test]
fn codes_are_copied_at_any_alignment() {
    let codes: [u16; 80] = core::array::from_fn(|index| (index as u16).wrapping_mul(40_503));
    for (from, to, count, shift) in [(0, 0, 64, 6), (1, 1, 70, 4), (0, 1, 33, 0), (1, 0, 31, 14)] {
        let mut values = [0; 80];
        copy(&codes[from..][..count], shift, &mut values[to..][..count]);
        let expected = codes[from..][..count].iter().map(|code| code >> shift);
        assert!(values[to..][..count].iter().copied().eq(expected));
        assert!(values[..to].iter().chain(&values[to + count..]).all(|&value| value == 0));
    }
}
