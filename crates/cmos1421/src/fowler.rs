//! Makes one line of the reads of Fowler sampling.

use core::time::Duration;

#[cfg(feature = "async")]
use linescan_core::AsyncLineSensor;
use linescan_core::pipeline::{self, Fowler, I24F8, Signal};
use linescan_core::rule::{Rule, Unit};
use linescan_core::{ConfigError, Flags, LineInfo, LineSensor, Schedule, SensorSettings};

use crate::Timing;
use crate::chip::PIXELS;

const HALF_A_CODE: I24F8 = I24F8::from_bits(1 << (I24F8::FRAC_NBITS - 1));
const SUMS: Rule =
    Rule::exactly("the length of the buffer of sums", Unit::Count, "one element for each pixel");
const WHOLE_SET: Rule = Rule::needed(
    "Fowler sampling needs every read of an exposure",
    "give the sampler the timing that the sensor has",
);

/// Where the reads of [`Config::fowler`](crate::Config::fowler) lie: in the first and the last
/// `pairs` of so many evenly spaced `slots`. These are the terms of
/// [`Noise`](linescan_core::pipeline::Noise).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct FowlerPlan {
    /// The reads at each end of the exposure.
    pub pairs: usize,
    /// The slots from the first read to the last, both counted.
    pub slots: usize,
    /// The time from slot to slot.
    pub interval: Duration,
}

impl Timing<'_> {
    /// Where the reads lie, if this is Fowler sampling.
    pub const fn fowler_plan(&self) -> Option<FowlerPlan> {
        if !self.config.fowler {
            return None;
        }
        let pairs = self.config.reads as usize;
        Some(FowlerPlan {
            pairs,
            slots: self.config.fowler_intervals(self.exposure_ns) as usize + pairs,
            interval: Duration::from_nanos(self.read_spacing_ns),
        })
    }
}

/// A [`LineSensor`] each of whose lines is one result of [`Config::fowler`](crate::Config::fowler).
/// With the feature `async` it is an `AsyncLineSensor` too.
///
/// A pixel is the mean of the last reads less that of the first, on the
/// [pedestal](crate::Config::pedestal); or `u16::MAX`, if any of its reads was saturated. The line's
/// exposure is the mean time from a read to its partner, as it was measured.
///
/// `S` is the sensor and `B` a buffer of 2048 [`Signal`]s. Either may be owned or borrowed.
#[derive(Debug)]
pub struct FowlerSampler<S, B> {
    sensor: S,
    sums: B,
    /// Zero, if the lines are passed on.
    pairs: u16,
    pedestal: u16,
    saturation: u16,
    sequence: u32,
}

impl<S: SensorSettings, B: AsMut<[Signal]>> FowlerSampler<S, B> {
    /// Sums in `sums` the reads of a `sensor` that plays `timing`, at any exposure. `saturation` is
    /// the lowest code of a single read that cannot be trusted.
    ///
    /// If `timing` is not Fowler sampling, the lines are passed on as they are.
    pub const fn new(sensor: S, timing: &Timing<'_>, sums: B, saturation: u16) -> Self {
        let config = &timing.config;
        let pairs = if config.fowler { config.reads } else { 0 };
        Self { sensor, sums, pairs, pedestal: config.pedestal, saturation, sequence: 0 }
    }

    /// The result that was just taken, to 1/256 code and without the pedestal.
    pub fn signals(&mut self) -> &mut [Signal] {
        self.sums.as_mut()
    }

    /// Gives back the sensor and the buffer.
    pub fn release(self) -> (S, B) {
        (self.sensor, self.sums)
    }

    fn begin(&mut self) -> Result<(&mut S, Reads<'_>), ConfigError> {
        let (sums, pairs) = (self.sums.as_mut(), usize::from(self.pairs));
        SUMS.check(PIXELS as u64, sums.len() as u64)?;
        let reads = Reads {
            sums: whole(Fowler::new(sums, pairs, 2 * pairs, self.saturation))?,
            sequence: &mut self.sequence,
            pairs: self.pairs.into(),
            pedestal: self.pedestal.into(),
            taken: 0,
            has_restarted: false,
            first_read: Duration::ZERO,
            span_ns: 0,
            flags: Flags::empty(),
        };
        Ok((&mut self.sensor, reads))
    }
}

impl<S: SensorSettings, B> SensorSettings for FowlerSampler<S, B> {
    fn pixels(&self) -> usize {
        self.sensor.pixels()
    }

    fn schedule(&self) -> Schedule {
        self.sensor.schedule()
    }

    fn set_exposure(&mut self, exposure: Duration) -> Result<(), ConfigError> {
        self.sensor.set_exposure(exposure)
    }
}

impl<S: LineSensor, B: AsMut<[Signal]>> LineSensor for FowlerSampler<S, B> {
    type Error = S::Error;

    fn capture(&mut self, line: &mut [u16]) -> Result<LineInfo, S::Error> {
        if self.pairs == 0 { self.sensor.capture(line) } else { self.next_line(line) }
    }

    fn next_line(&mut self, line: &mut [u16]) -> Result<LineInfo, S::Error> {
        if self.pairs == 0 {
            return self.sensor.next_line(line);
        }
        let (sensor, mut reads) = self.begin()?;
        loop {
            let read = sensor.next_line(line)?;
            if let Some(result) = reads.push(read, line, sensor)? {
                return Ok(result);
            }
        }
    }
}

#[cfg(feature = "async")]
impl<S: AsyncLineSensor, B: AsMut<[Signal]>> AsyncLineSensor for FowlerSampler<S, B> {
    type Error = S::Error;

    async fn capture_async(&mut self, line: &mut [u16]) -> Result<LineInfo, S::Error> {
        if self.pairs == 0 {
            self.sensor.capture_async(line).await
        } else {
            self.next_line_async(line).await
        }
    }

    async fn next_line_async(&mut self, line: &mut [u16]) -> Result<LineInfo, S::Error> {
        if self.pairs == 0 {
            return self.sensor.next_line_async(line).await;
        }
        let (sensor, mut reads) = self.begin()?;
        loop {
            let read = sensor.next_line_async(line).await?;
            if let Some(result) = reads.push(read, line, sensor)? {
                return Ok(result);
            }
        }
    }
}

/// The reads of one exposure so far.
struct Reads<'a> {
    sums: Fowler<'a>,
    sequence: &'a mut u32,
    pairs: u32,
    pedestal: i32,
    taken: u32,
    has_restarted: bool,
    first_read: Duration,
    /// The times of the last group's reads less those of the first.
    span_ns: i64,
    flags: Flags,
}

impl Reads<'_> {
    /// Takes the read in `line`. After the last, it puts the result there.
    fn push(
        &mut self,
        read: LineInfo,
        line: &mut [u16],
        sensor: &mut impl SensorSettings,
    ) -> Result<Option<LineInfo>, ConfigError> {
        if read.read() != self.taken {
            // An earlier call was dropped between two reads, and this one is of its exposure.
            // Setting the exposure ends that.
            WHOLE_SET.require(self.taken == 0 && !self.has_restarted)?;
            self.has_restarted = true;
            return sensor.set_exposure(sensor.schedule().exposure()).map(|()| None);
        }
        whole(self.sums.push(line))?;
        if self.taken == 0 {
            self.first_read = read.timestamp().saturating_add(read.exposure());
        }
        let time_ns = read.exposure_ns() as i64;
        let signed_ns = if self.taken < self.pairs { time_ns.wrapping_neg() } else { time_ns };
        self.span_ns = self.span_ns.saturating_add(signed_ns);
        self.flags |= read.flags();
        self.taken += 1;
        if self.taken < 2 * self.pairs {
            return Ok(None);
        }
        self.finish(line, sensor.schedule().exposure()).map(Some)
    }

    fn finish(&mut self, line: &mut [u16], asked: Duration) -> Result<LineInfo, ConfigError> {
        for (code, signal) in line.iter_mut().zip(whole(self.sums.finish())?) {
            *code = signal.value().map_or(u16::MAX, |codes| {
                let nearest = codes.saturating_add(HALF_A_CODE).to_num::<i32>();
                (nearest + self.pedestal).clamp(0, u16::MAX.into()) as u16
            });
        }
        let had_ns = (self.span_ns.max(0) as u64).checked_div(self.pairs.into()).unwrap_or(0);
        // Reads that are late do no harm, if their partners are as late.
        if Flags::overrun(asked.as_nanos() as u64, had_ns).is_empty() {
            self.flags.remove(Flags::OVERRUN);
        }
        let sequence = core::mem::replace(self.sequence, self.sequence.wrapping_add(1));
        Ok(LineInfo::new(sequence, self.first_read, Duration::from_nanos(had_ns), self.flags))
    }
}

/// The pairs and the sums have been checked, so only the lines of another sensor are refused.
fn whole<T>(result: Result<T, pipeline::Error>) -> Result<T, ConfigError> {
    const BROKEN: ConfigError = match WHOLE_SET.require(false) {
        Err(error) => error,
        Ok(()) => unreachable!(),
    };
    result.map_err(|_| BROKEN)
}
