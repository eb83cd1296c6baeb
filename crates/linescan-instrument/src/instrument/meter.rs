//! The sensor under its settings, and the lines that are made of its reads.

use core::ops::Range;
use core::time::Duration;

use linescan_core::Request;
use linescan_core::pipeline::{AutoExposure, Average, MAX_READS, Signal, Verdict};
use linescan_core::time::nanoseconds;

use crate::device::contract::{Description, Device, Room};
use crate::error::{Code, Error};
use crate::settings::timing::{PEDESTAL, no_sensor};
use crate::settings::values::{Settings, StrobeMode, TriggerMode};
use crate::stream::facts::LineFacts;

/// Auto-exposure settles in six lines, unless the light does not hold still.
const MOST_TRIES: usize = 16;

/// Room for a line, each as long as the longest that the instrument can take.
#[derive(Debug)]
pub(super) struct Buffers<'a> {
    pub(super) line: &'a mut [u16],
    pub(super) mean: &'a mut [Signal],
    pub(super) fowler: &'a mut [Signal],
}

#[derive(Debug)]
pub(super) struct Meter<'a, D> {
    reads: Reads<'a, D>,
    mean: &'a mut [Signal],
    settings: Settings,
    auto: Option<AutoExposure>,
    pub(super) verdict: Option<Verdict>,
    pub(super) last: Option<LineFacts>,
}

/// What it takes to make one line that is no mean.
#[derive(Debug)]
struct Reads<'a, D> {
    device: D,
    line: &'a mut [u16],
    fowler: &'a mut [Signal],
    /// How many pixels the buffer holds of the last line: all or none.
    held: usize,
}

impl<'a, D: Device> Meter<'a, D> {
    pub(super) fn new(device: D, Buffers { line, mean, fowler }: Buffers<'a>) -> Self {
        let (reads, settings) = (Reads { device, line, fowler, held: 0 }, Settings::default());
        Self { reads, mean, settings, auto: None, verdict: None, last: None }
    }

    pub(super) fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(super) fn description(&self) -> Result<Description, Error> {
        self.reads.device.check(&self.settings)?.ok_or_else(no_sensor)
    }

    /// The codes from dark to saturated.
    pub(super) fn levels(&self) -> Range<u16> {
        self.levels_under(&self.settings)
    }

    fn levels_under(&self, settings: &Settings) -> Range<u16> {
        let usual = self.reads.device.levels().unwrap_or_else(|| settings.usual_levels());
        let dark =
            if settings.fowler > 0 { PEDESTAL } else { settings.dark.unwrap_or(usual.start) };
        dark..settings.saturation.unwrap_or(usual.end)
    }

    /// The last line, unless a later one has been begun.
    pub(super) fn line(&self) -> &[u16] {
        self.reads.line.get(..self.reads.held).unwrap_or_default()
    }

    /// Makes all of `new`, or none. A line may have `most_pixels`, if the buffers allow.
    pub(super) fn configure(&mut self, new: &Settings, most_pixels: usize) -> Result<(), Error> {
        check(new)?;
        let description = self.reads.device.check(new)?;
        let (pixels, most) = (description.map_or(0, |it| it.pixels), self.reads.line.len());
        let most = most.min(most_pixels);
        Code::Conflict.unless(
            pixels <= most,
            format_args!("the instrument has memory for {most} pixels, not {pixels}"),
        )?;
        let Reads { device, line, .. } = &mut self.reads;
        device.change(&self.settings, new, line)?;
        // A board knows its levels only once it is connected.
        match description.map_or(Ok(None), |it| self.auto_exposure(new, &it)) {
            Ok(auto) => (self.auto, self.verdict) = (auto, None),
            Err(error) => {
                let Reads { device, line, .. } = &mut self.reads;
                return device.change(new, &self.settings, line).and(Err(error));
            }
        }
        if new.part != self.settings.part {
            (self.last, self.reads.held) = (None, 0);
        }
        self.settings = new.clone();
        Ok(())
    }

    /// Checks the levels, and makes what chooses the exposure if `settings` ask for that.
    fn auto_exposure(
        &self,
        settings: &Settings,
        sensor: &Description,
    ) -> Result<Option<AutoExposure>, Error> {
        let levels @ Range { start: dark, end: saturation } = self.levels_under(settings);
        Code::Conflict.unless(
            dark < saturation,
            format_args!("the dark level, {dark}, must lie below saturation, {saturation}"),
        )?;
        if !settings.auto_exposure {
            return Ok(None);
        }
        let above_dark = u32::from(saturation - dark) * u32::from(settings.auto_target) / 100;
        let auto = AutoExposure::new(sensor.schedule, levels, dark + above_dark as u16)?;
        Ok(Some(auto.longest(settings.auto_limit)))
    }

    pub(super) fn halt(&mut self) {
        self.reads.device.halt();
    }

    /// Takes a line that was begun after this call. With auto-exposure, it is the first that is
    /// exposed as well as it can be.
    pub(super) async fn single(&mut self, pixels: usize) -> Result<LineFacts, Error> {
        let is_one_read = self.settings.average == 1 && self.settings.fowler == 0;
        let request = if is_one_read { Request::Capture } else { Request::NextLine };
        let mut tries = 1;
        loop {
            let facts = self.take(request, pixels).await?;
            if self.verdict != Some(Verdict::Adjusting) || tries == MOST_TRIES {
                return Ok(facts);
            }
            tries += 1;
            self.halt();
        }
    }

    /// Takes one line, which may be a mean, into the [buffer](Self::line).
    pub(super) async fn take(&mut self, kind: Request, pixels: usize) -> Result<LineFacts, Error> {
        if let Some(exposure) = self.auto.as_ref().map(AutoExposure::exposure) {
            if self.settings.exposure != Some(exposure) {
                self.reads.device.set_exposure(exposure)?;
                self.settings.exposure = Some(exposure);
            }
        }
        let facts = self.mean(kind, pixels).await?;
        (self.last, self.reads.held) = (Some(facts), pixels);
        let line = self.reads.line.get(..pixels).unwrap_or_default();
        self.verdict = self.auto.as_mut().map(|auto| auto.update(line, &facts.info()));
        Ok(facts)
    }

    async fn mean(&mut self, request: Request, pixels: usize) -> Result<LineFacts, Error> {
        let (count, saturation) = (self.settings.average, self.levels().end);
        if count == 1 {
            return self.reads.take(request, pixels, saturation).await;
        }
        let mut mean = Average::new(self.mean.get_mut(..pixels).unwrap_or_default(), saturation);
        let (mut all, mut total_ns) = (None::<LineFacts>, 0_u64);
        for _ in 0..count {
            let facts = self.reads.take(request, pixels, saturation).await?;
            mean.push(self.reads.line.get(..pixels).unwrap_or_default())?;
            total_ns = total_ns.saturating_add(nanoseconds(facts.exposure));
            match &mut all {
                Some(all) => all.include(&facts),
                None => all = Some(facts),
            }
        }
        round(mean.finish()?, saturation, self.reads.line);
        let exposure = Duration::from_nanos(total_ns.checked_div(count.into()).unwrap_or(0));
        Ok(LineFacts { exposure, ..all.unwrap_or_default() })
    }
}

impl<D: Device> Reads<'_, D> {
    async fn take(
        &mut self,
        request: Request,
        pixels: usize,
        saturation: u16,
    ) -> Result<LineFacts, Error> {
        self.held = 0;
        let line = self.line.get_mut(..pixels).unwrap_or_default();
        let sums = self.fowler.get_mut(..pixels).unwrap_or_default();
        let facts = self.device.take(request, Room { line, sums, saturation }).await;
        if facts.as_ref().is_err_and(|error| error.code == Code::Unproven) {
            // What was read may show which wire is at fault.
            self.held = pixels;
        }
        facts
    }
}

/// Writes the nearest codes. A marked pixel stays saturated.
fn round(signals: &[Signal], saturation: u16, line: &mut [u16]) {
    for (code, signal) in line.iter_mut().zip(signals) {
        *code = signal.value().map_or(saturation, |value| {
            let codes = value.saturating_round().saturating_to_num::<i32>();
            codes.clamp(0, u16::MAX.into()) as u16
        });
    }
}

/// Checks the settings that no driver sees.
fn check(settings: &Settings) -> Result<(), Error> {
    Code::OutOfRange.unless(
        (1..=MAX_READS).contains(&usize::from(settings.average)),
        format_args!("a mean is of 1 to {MAX_READS} lines, not {}", settings.average),
    )?;
    let cause = "the target of auto-exposure is from 5 to 95 percent";
    Code::OutOfRange.unless((5..=95).contains(&settings.auto_target), cause)?;
    let alternates = settings.strobe.mode == StrobeMode::Alternate;
    let cause = "a mean or auto-exposure would mix the lit and unlit lines of an alternate strobe";
    Code::Conflict
        .unless(!alternates || (settings.average == 1 && !settings.auto_exposure), cause)?;
    let cause = "auto-exposure cannot see how full the reads of Fowler sampling are";
    Code::Conflict.unless(settings.fowler == 0 || !settings.auto_exposure, cause)?;
    let is_timed_outside =
        matches!(settings.trigger.mode, TriggerMode::Gate | TriggerMode::Encoder);
    let cause = "a gate or an encoder sets the exposure, so auto-exposure cannot";
    Code::Conflict.unless(!(is_timed_outside && settings.auto_exposure), cause)
}
