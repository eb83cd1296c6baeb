//! Variable integration time: each pixel is read only every so many scans.

use core::time::Duration;

use linescan_core::engine::Record;
use linescan_core::pipeline::{I24F8, Signal};
use linescan_core::rule::{Rule, Unit};
use linescan_core::waveform::{Bits, Flow, Operation, Protocol, Signals, Steps};
use linescan_core::{ConfigError, Flags};

use crate::timing::Timing;

/// The most scans that a [`VariableIntegration`] can have.
pub const MAX_SCANS: u8 = 32;

/// Added to a sum if one of its reads was saturated. No sum of codes comes near it.
const SATURATED: u32 = 1 << 31;
/// The fractional bits of a scale.
const SCALE_BITS: u32 = 30;

pub(crate) const LENGTH: Rule =
    Rule::exactly("the length of each buffer", Unit::Count, "one element for each pixel");
const NO_SCAN: Rule = Rule::at_least("the number of scans", Unit::Count, "a frame needs one");
const SCANS: Rule =
    Rule::at_most("the number of scans", Unit::Count, "the most that linescan times");
const NO_MULTIPLE: Rule =
    Rule::at_least("each pixel's multiple", Unit::Count, "1 reads the pixel in every scan");
const MULTIPLE: Rule =
    Rule::at_most("each pixel's multiple", Unit::Count, "the frame has only so many scans");

pub(crate) fn check_scans(scans: u8) -> Result<(), ConfigError> {
    NO_SCAN.check(1, scans.into())?;
    SCANS.check(MAX_SCANS.into(), scans.into())
}

/// A frame of several scans, for [`Sensor::run`](linescan_core::Sensor::run), in which pixel `k` is
/// read in every `multiples[k]`-th scan and integrates on through the others. Weak pixels so pay
/// the read noise less often, and strong ones do not saturate.
///
/// Scans lie one exposure apart. Running it gives the flags of them all, and
/// [`pixels`](Self::pixels) then has the results. [`plan`](crate::plan) chooses the multiples.
#[derive(Debug)]
pub struct VariableIntegration<'a> {
    multiples: &'a [u8],
    line: &'a mut [u16],
    sums: &'a mut [u32],
    scans: u8,
    saturation: u16,
    /// The number of the next scan. Scan 0 is the flush.
    next: u8,
    flags: Flags,
    /// For each scan, the time since the flush, and the set exposure over that.
    ends: [(u64, u32); MAX_SCANS as usize],
}

/// One pixel of a [`VariableIntegration`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Pixel {
    exposure_ns: u64,
    sum: u32,
    scale: u32,
    reads: u8,
}

impl Pixel {
    /// How often it was read.
    pub const fn reads(&self) -> u8 {
        self.reads
    }

    /// The sum of the codes of those reads.
    pub const fn sum(&self) -> u32 {
        self.sum & !SATURATED
    }

    /// The exposure that those reads had together. Each had that over [`reads`](Self::reads).
    pub const fn exposure(&self) -> Duration {
        Duration::from_nanos(self.exposure_ns)
    }

    /// The codes above `zero` that the pixel gains in one set exposure, so that all pixels are on
    /// one scale. `zero` is what a read gives without charge. It is marked if a read saturated.
    pub const fn signal(&self, zero: u16) -> Signal {
        if self.sum & SATURATED != 0 {
            return Signal::SATURATED;
        }
        let codes = self.sum as i64 - self.reads as i64 * zero as i64;
        let doubled = (codes * self.scale as i64) >> (SCALE_BITS - I24F8::FRAC_NBITS - 1);
        Signal::new(I24F8::from_bits(((doubled + 1) >> 1) as i32))
    }
}

impl<'a> VariableIntegration<'a> {
    /// A frame of `scans` scans. `line` and `sums` are room to work in, and all three slices have
    /// one element for each pixel.
    pub const fn new(
        scans: u8,
        multiples: &'a [u8],
        line: &'a mut [u16],
        sums: &'a mut [u32],
    ) -> Self {
        let (flags, ends) = (Flags::empty(), [(0, 0); MAX_SCANS as usize]);
        Self { multiples, line, sums, scans, saturation: u16::MAX, next: 0, flags, ends }
    }

    /// Sets the lowest code that cannot be trusted. It starts as `u16::MAX`.
    #[must_use]
    pub const fn saturation(self, saturation: u16) -> Self {
        Self { saturation, ..self }
    }

    /// The pixels in order. There are none unless the last run was completed.
    pub fn pixels(&self) -> impl Iterator<Item = Pixel> {
        let done = if self.next > self.scans { usize::MAX } else { 0 };
        self.multiples.iter().zip(&*self.sums).take(done).filter_map(|(&multiple, &sum)| {
            let reads = self.scans.checked_div(multiple)?;
            let last = usize::from(reads * multiple).checked_sub(1)?;
            let &(exposure_ns, scale) = self.ends.get(last)?;
            Some(Pixel { exposure_ns, sum, scale, reads })
        })
    }

    /// The pixels that the next scan passes over.
    fn kept(&self) -> Bits<'a> {
        let keeps = |multiple: u8| u32::from(self.next % multiple != 0) << (multiple - 1);
        Bits::lookup(self.multiples, (1..=MAX_SCANS).map(keeps).sum())
    }

    fn add_scan(&mut self, asked_ns: u64, exposure_ns: u64) {
        let (kept, index) = (self.kept(), usize::from(self.next) - 1);
        for (pixel, (sum, &code)) in (0..).zip(self.sums.iter_mut().zip(&*self.line)) {
            if !kept.get(pixel) {
                *sum =
                    (*sum + u32::from(code)) | if code < self.saturation { 0 } else { SATURATED };
            }
        }
        let before_ns = self.ends.get(index.wrapping_sub(1)).map_or(0, |end| end.0);
        let end_ns = before_ns.saturating_add(exposure_ns);
        let scale = (u128::from(asked_ns) << SCALE_BITS) / u128::from(end_ns.max(1));
        if let Some(end) = self.ends.get_mut(index) {
            *end = (end_ns, scale.try_into().unwrap_or(u32::MAX));
        }
    }
}

impl<'a> Operation<Timing> for VariableIntegration<'a> {
    type Output = Flags;
    type Round = Option<Bits<'a>>;

    fn begin(&mut self, timing: &Timing) -> Result<(), ConfigError> {
        check_scans(self.scans)?;
        for length in [self.multiples.len(), self.line.len(), self.sums.len()] {
            LENGTH.check(timing.pixels() as u64, length as u64)?;
        }
        for &multiple in self.multiples {
            NO_MULTIPLE.check(1, multiple.into())?;
            MULTIPLE.check(self.scans.into(), multiple.into())?;
        }
        self.sums.fill(0);
        (self.next, self.flags) = (0, Flags::empty());
        Ok(())
    }

    fn line(&mut self) -> &mut [u16] {
        self.line
    }

    fn round(&self) -> Self::Round {
        (self.next > 0).then(|| self.kept())
    }

    fn signals(timing: &Timing) -> Signals {
        timing.signals()
    }

    fn steps<'s>(round: &'s Self::Round, timing: &'s Timing, out: &mut impl Steps<'s>) -> Flow {
        match *round {
            None => timing.flush(out),
            Some(kept) => timing.read_all_but(kept, out),
        }
    }

    fn finish(&mut self, timing: &Timing, record: &Record) -> Option<Flags> {
        self.flags |= record.flags;
        if self.next > 0 {
            self.add_scan(timing.exposure_ns(), record.exposure_ns);
            self.flags |= record.overrun(timing.exposure_ns(), timing.rounding());
        }
        self.next = self.next.saturating_add(1);
        (self.next > self.scans).then_some(self.flags)
    }
}
