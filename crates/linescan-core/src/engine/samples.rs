//! From codes to the caller's buffer.

use crate::waveform::{Signals, Step, Target};

/// Past the end of any buffer, and far from wrapping round.
const NOWHERE: usize = usize::MAX / 2;

/// The accumulator and the buffers that a waveform's sampling [ops](crate::waveform::Op) act on.
#[derive(Debug)]
pub struct Samples<'a> {
    /// The one of the line and the spare values that the step stores into, and the other.
    aimed: &'a mut [u16],
    other: &'a mut [u16],
    aims_at_spare: bool,
    /// Where the next value goes. A step that discards is far past the end.
    index: usize,
    ahead: usize,
    sum: i32,
    scale: Scale,
}

impl<'a> Samples<'a> {
    pub(crate) fn new(line: &'a mut [u16], spare: &'a mut [u16], signals: Signals) -> Self {
        let scale =
            Scale { sign: if signals.negate { -1 } else { 1 }, offset: signals.offset.into() };
        Self {
            aimed: line,
            other: spare,
            aims_at_spare: false,
            index: NOWHERE,
            ahead: 0,
            sum: 0,
            scale,
        }
    }

    /// Begins `step`.
    #[inline(always)]
    pub fn aim(&mut self, step: &Step<'_>) {
        self.aim_at(step.target, step.ahead);
    }

    #[inline(never)]
    fn aim_at(&mut self, target: Target, ahead: usize) {
        let aims_at_spare = matches!(target, Target::Spare(_));
        if aims_at_spare != self.aims_at_spare {
            core::mem::swap(&mut self.aimed, &mut self.other);
            self.aims_at_spare = aims_at_spare;
        }
        self.index = match target {
            Target::Discard => NOWHERE,
            Target::Line(index) | Target::Spare(index) => index,
        };
        self.ahead = ahead;
    }

    /// Carries out `Op::Add`.
    #[inline(always)]
    pub fn add(&mut self, code: u16) {
        self.sum = self.sum.wrapping_add(code.into());
    }

    /// Carries out `Op::Subtract`.
    #[inline(always)]
    pub fn subtract(&mut self, code: u16) {
        self.sum = self.sum.wrapping_sub(code.into());
    }

    /// Carries out `Op::Store`.
    #[inline(always)]
    pub fn store(&mut self) {
        self.put(self.index);
        self.index = self.index.wrapping_add(1);
    }

    /// Carries out `Op::StoreAhead`.
    #[inline(always)]
    pub fn store_ahead(&mut self) {
        self.put(self.index.wrapping_add(self.ahead));
    }

    /// Does what `count` times `Op::Add`, `Op::Store` would, only faster: `fill` gets the next
    /// `count` elements, and puts a raw code into each. If there are not so many, nothing is done.
    pub fn store_all(&mut self, count: usize, fill: impl FnOnce(&mut [u16])) -> Option<()> {
        let (scale, index) = (self.scale, self.index);
        let window = self.aimed.get_mut(index..).unwrap_or_default().get_mut(..count)?;
        fill(window);
        if scale != Scale::PLAIN {
            window.iter_mut().for_each(|code| *code = scale.value((*code).into()));
        }
        self.index = index + count;
        Some(())
    }

    #[inline(always)]
    fn put(&mut self, index: usize) {
        let value = self.scale.value(core::mem::take(&mut self.sum));
        if let Some(element) = self.aimed.get_mut(index) {
            *element = value;
        }
    }
}

/// How a sum of codes becomes a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Scale {
    sign: i32,
    offset: i32,
}

impl Scale {
    const PLAIN: Self = Self { sign: 1, offset: 0 };

    #[inline(always)]
    fn value(self, sum: i32) -> u16 {
        let value = sum.wrapping_mul(self.sign).wrapping_add(self.offset);
        // One that does not fit becomes 0 or all ones, by its sign.
        (if value >> 16 == 0 { value } else { !(value >> 31) }) as u16
    }
}
