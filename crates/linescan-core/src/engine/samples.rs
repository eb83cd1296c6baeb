//! From codes to the caller's buffer.

use crate::waveform::{Signals, Step, Target};

/// The accumulator and the buffers that a waveform's sampling [ops](crate::waveform::Op) act on.
#[derive(Debug)]
pub struct Samples<'a> {
    line: &'a mut [u16],
    spare: &'a mut [u16],
    target: Target,
    ahead: usize,
    sum: i32,
    offset: u16,
    negate: bool,
}

impl<'a> Samples<'a> {
    pub(crate) fn new(line: &'a mut [u16], spare: &'a mut [u16], signals: Signals) -> Self {
        let Signals { offset, negate, .. } = signals;
        Self { line, spare, target: Target::Discard, ahead: 0, sum: 0, offset, negate }
    }

    /// Begins `step`.
    pub fn aim(&mut self, step: &Step<'_>) {
        (self.target, self.ahead) = (step.target, step.ahead);
    }

    /// Carries out `Op::Add`.
    pub fn add(&mut self, code: u16) {
        self.sum = self.sum.wrapping_add(code.into());
    }

    /// Carries out `Op::Subtract`.
    pub fn subtract(&mut self, code: u16) {
        self.sum = self.sum.wrapping_sub(code.into());
    }

    /// Carries out `Op::Store`.
    pub fn store(&mut self) {
        self.put(0);
        self.skip(1);
    }

    /// Carries out `Op::StoreAhead`.
    pub fn store_ahead(&mut self) {
        self.put(self.ahead);
    }

    /// The next `count` elements, for an engine to fill with one raw code each. This and then
    /// [`commit`](Self::commit) is `count` times `Op::Add`, `Op::Store`, only faster.
    pub fn window(&mut self, count: usize) -> Option<&mut [u16]> {
        self.rest()?.get_mut(..count)
    }

    /// Turns the raw codes in the [`window`](Self::window) into values, and moves past them.
    pub fn commit(&mut self, count: usize) {
        let (offset, negate) = (self.offset, self.negate);
        if offset != 0 || negate {
            for code in self.window(count).unwrap_or_default() {
                *code = value((*code).into(), offset, negate);
            }
        }
        self.skip(count);
    }

    fn put(&mut self, ahead: usize) {
        let value = value(core::mem::take(&mut self.sum), self.offset, self.negate);
        if let Some(element) = self.rest().and_then(|rest| rest.get_mut(ahead)) {
            *element = value;
        }
    }

    fn skip(&mut self, count: usize) {
        if let Target::Line(index) | Target::Spare(index) = &mut self.target {
            *index = index.wrapping_add(count);
        }
    }

    fn rest(&mut self) -> Option<&mut [u16]> {
        match self.target {
            Target::Discard => None,
            Target::Line(index) => self.line.get_mut(index..),
            Target::Spare(index) => self.spare.get_mut(index..),
        }
    }
}

fn value(sum: i32, offset: u16, negate: bool) -> u16 {
    let signed = if negate { sum.wrapping_neg() } else { sum };
    signed.wrapping_add(offset.into()).clamp(0, u16::MAX.into()) as u16
}
