//! Variable integration time: each pixel is read only every so many scans.

use core::time::Duration;

use linescan_core::engine::Record;
use linescan_core::pipeline::{I24F8, Signal};
use linescan_core::rule::{Rule, Unit};
use linescan_core::waveform::{Flow, Operation, Protocol, Signals, Steps};
use linescan_core::{ConfigError, Flags};

use crate::kept::Kept;
use crate::timing::Timing;

/// The most scans that a [`VariableIntegration`] can have.
pub const MAX_SCANS: u8 = u8::MAX;

/// Every pixel has its last read in the second half of a frame, and so in one of this many scans.
const LAST_READS: usize = MAX_SCANS.div_ceil(2) as usize;

/// Added to a sum if one of its reads was saturated. No sum of codes comes near it.
const SATURATED: u32 = 1 << 31;
/// The fractional bits of a scale.
const SCALE_BITS: u32 = 30;

pub(crate) const LENGTH: Rule =
    Rule::exactly("the length of each buffer", Unit::Count, "one element for each pixel");
const NO_SCAN: Rule = Rule::at_least("the number of scans", Unit::Count, "a frame needs one");
const NO_MULTIPLE: Rule =
    Rule::at_least("each pixel's multiple", Unit::Count, "1 reads the pixel in every scan");
const MULTIPLE: Rule =
    Rule::at_most("each pixel's multiple", Unit::Count, "the frame has only so many scans");

pub(crate) fn check_scans(scans: u8) -> Result<(), ConfigError> {
    NO_SCAN.check(1, scans.into())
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
    streams: bool,
    has_streamed: bool,
    stage: Stage,
    /// The pixels that the next scan passes over.
    kept: Kept,
    flags: Flags,
    asked_ns: u64,
    opened_ns: u64,
    /// The time from the start of the frame to its last scan, to the one before, and so on.
    ends_ns: [u64; LAST_READS],
}

/// What is played next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Flush,
    /// Scan 1 of a frame that should adjoin the last, which ended at `closed_ns`.
    Seam {
        closed_ns: u64,
    },
    /// The scan of this number, from 1.
    Scan(u8),
    Done {
        closed_ns: u64,
    },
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

    /// The exposure that those reads had together.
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
        Self {
            multiples,
            line,
            sums,
            scans,
            saturation: u16::MAX,
            streams: false,
            stage: Stage::Flush,
            kept: Kept::NONE,
            flags: Flags::empty(),
            asked_ns: 0,
            opened_ns: 0,
            has_streamed: false,
            ends_ns: [0; LAST_READS],
        }
    }

    /// Sets the lowest code that cannot be trusted. It starts as `u16::MAX`.
    #[must_use]
    pub const fn saturation(self, saturation: u16) -> Self {
        Self { saturation, ..self }
    }

    /// Makes each run the next frame of a stream. A frame's last scan reads every pixel and so begins
    /// the next frame, which needs no flush: no light is lost between them.
    ///
    /// Run it again within one exposure of that scan, or the frame has an
    /// [`OVERRUN`](Flags::OVERRUN). After an error, a dropped future or any other scan, the stream
    /// starts afresh with a [`GAP`](Flags::GAP).
    #[must_use]
    pub const fn streaming(self) -> Self {
        Self { streams: true, ..self }
    }

    /// The pixels in order. There are none unless the last run was completed.
    pub fn pixels(&self) -> impl Iterator<Item = Pixel> {
        let done = if matches!(self.stage, Stage::Done { .. }) { usize::MAX } else { 0 };
        self.multiples.iter().zip(&*self.sums).take(done).filter_map(|(&multiple, &sum)| {
            let whole_reads = self.scans.checked_div(multiple)?;
            let scans_left = self.scans - whole_reads * multiple;
            let (reads, scans_unread) = match scans_left {
                1.. if self.streams => (whole_reads + 1, 0),
                _ => (whole_reads, scans_left),
            };
            let exposure_ns = *self.ends_ns.get(usize::from(scans_unread))?;
            let scale = (u128::from(self.asked_ns) << SCALE_BITS) / u128::from(exposure_ns.max(1));
            Some(Pixel { exposure_ns, sum, scale: scale.try_into().unwrap_or(u32::MAX), reads })
        })
    }

    /// When the last frame's exposure began, on the engine's clock.
    pub const fn timestamp(&self) -> Duration {
        Duration::from_nanos(self.opened_ns)
    }

    fn aim_at(&mut self, scan: u8) {
        let reads_all = self.streams && scan == self.scans;
        self.kept = if reads_all { Kept::NONE } else { Kept::in_scan(scan, self.multiples) };
        self.stage = Stage::Scan(scan);
    }

    fn add_scan(&mut self, scan: u8, record: &Record) {
        let kept = self.kept.bits();
        for (pixel, (sum, &code)) in (0..).zip(self.sums.iter_mut().zip(&*self.line)) {
            if !kept.get(pixel) {
                *sum =
                    (*sum + u32::from(code)) | if code < self.saturation { 0 } else { SATURATED };
            }
        }
        // The last scan's entry has the time so far.
        let end_ns = if scan == 1 { 0 } else { self.ends_ns[0] }.saturating_add(record.exposure_ns);
        self.ends_ns[0] = end_ns;
        if let Some(entry) = self.ends_ns.get_mut(usize::from(self.scans - scan)) {
            *entry = end_ns;
        }
        if scan == 1 {
            self.opened_ns = record.opened_ns;
        }
    }
}

impl Operation<Timing> for VariableIntegration<'_> {
    type Output = Flags;
    type Round = Option<Kept>;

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
        (self.asked_ns, self.flags) = (timing.exposure_ns(), Flags::empty());
        if let (true, Stage::Done { closed_ns }) = (self.has_streamed, self.stage) {
            self.aim_at(1);
            self.stage = Stage::Seam { closed_ns };
        } else {
            self.flags.set(Flags::GAP, self.has_streamed);
            self.stage = Stage::Flush;
        }
        Ok(())
    }

    fn line(&mut self) -> &mut [u16] {
        self.line
    }

    fn round(&self) -> Self::Round {
        (self.stage != Stage::Flush).then_some(self.kept)
    }

    fn signals(timing: &Timing) -> Signals {
        timing.signals()
    }

    fn steps<'s>(round: &'s Self::Round, timing: &'s Timing, out: &mut impl Steps<'s>) -> Flow {
        match round {
            None => timing.flush(out),
            Some(kept) => timing.read_all_but(kept.bits(), out),
        }
    }

    fn finish(&mut self, timing: &Timing, record: &Record) -> Option<Flags> {
        let scan = match self.stage {
            Stage::Scan(scan) => scan,
            Stage::Seam { closed_ns } if closed_ns == record.opened_ns => 1,
            // Another scan has come between the frames, and taken an unknown share of the charge.
            Stage::Seam { .. } => {
                (self.stage, self.flags) = (Stage::Flush, Flags::GAP);
                return None;
            }
            Stage::Flush | Stage::Done { .. } => {
                self.flags |= record.flags;
                self.aim_at(1);
                return None;
            }
        };
        self.add_scan(scan, record);
        self.flags |= record.flags | record.overrun(self.asked_ns, timing.rounding());
        if scan < self.scans {
            self.aim_at(scan + 1);
            return None;
        }
        self.stage = Stage::Done { closed_ns: record.opened_ns.wrapping_add(record.exposure_ns) };
        self.has_streamed = self.streams;
        Some(self.flags)
    }
}
