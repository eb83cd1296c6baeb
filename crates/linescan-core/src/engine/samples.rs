//! From codes to the caller's buffer.

use crate::waveform::{Signals, Step, Target};

/// Past the end of any buffer, and far from wrapping round.
const NOWHERE: usize = usize::MAX / 2;

/// The accumulator and the buffers that a waveform's sampling [ops](crate::waveform::Op) act on.
#[derive(Debug)]
pub struct Samples<'a> {
    /// The line and the spare values.
    buffers: [&'a mut [u16]; 2],
    /// Which of them the step stores into, and where. A step that discards is far past the end.
    in_spare: bool,
    index: usize,
    ahead: usize,
    sum: i32,
    pub(crate) scale: Scale,
}

impl<'a> Samples<'a> {
    pub(crate) fn new(line: &'a mut [u16], spare: &'a mut [u16], signals: Signals) -> Self {
        let scale =
            Scale { sign: if signals.negate { -1 } else { 1 }, offset: signals.offset.into() };
        Self { buffers: [line, spare], in_spare: false, index: NOWHERE, ahead: 0, sum: 0, scale }
    }

    /// Begins `step`.
    pub fn aim(&mut self, step: &Step<'_>) {
        (self.in_spare, self.index) = match step.target {
            Target::Discard => (false, NOWHERE),
            Target::Line(index) => (false, index),
            Target::Spare(index) => (true, index),
        };
        self.ahead = step.ahead;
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
        self.put(self.index);
        self.index = self.index.wrapping_add(1);
    }

    /// Carries out `Op::StoreAhead`.
    pub fn store_ahead(&mut self) {
        self.put(self.index.wrapping_add(self.ahead));
    }

    /// Does what `count` times `Op::Add`, `Op::Store` would, only faster: `fill` gets the next
    /// `count` elements, and puts a raw code into each. If there are not so many, nothing is done.
    pub fn store_all(&mut self, count: usize, fill: impl FnOnce(&mut [u16])) -> Option<()> {
        let (scale, index) = (self.scale, self.index);
        let window = self.window(count)?;
        fill(window);
        if scale != Scale::PLAIN {
            window.iter_mut().for_each(|code| *code = scale.value((*code).into()));
        }
        self.index = index + count;
        Some(())
    }

    /// The next `count` elements.
    pub(crate) fn window(&mut self, count: usize) -> Option<&mut [u16]> {
        let index = self.index;
        self.buffer().get_mut(index..).unwrap_or_default().get_mut(..count)
    }

    #[inline(never)]
    fn put(&mut self, index: usize) {
        let value = self.scale.value(core::mem::take(&mut self.sum));
        if let Some(element) = self.buffer().get_mut(index) {
            *element = value;
        }
    }

    fn buffer(&mut self) -> &mut [u16] {
        self.buffers[usize::from(self.in_spare)]
    }
}

/// How a sum of codes becomes a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scale {
    sign: i32,
    offset: i32,
}

impl Scale {
    pub(crate) const PLAIN: Self = Self { sign: 1, offset: 0 };

    pub(crate) fn value(self, sum: i32) -> u16 {
        let value = sum.wrapping_mul(self.sign).wrapping_add(self.offset);
        // One that does not fit becomes 0 or all ones, by its sign.
        (if value >> 16 == 0 { value } else { !(value >> 31) }) as u16
    }
}
