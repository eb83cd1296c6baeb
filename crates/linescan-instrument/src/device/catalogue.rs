//! Any of linescan's drivers, on a board that can be wired while it runs.

use core::fmt;
use core::ops::Range;
use core::time::Duration;

use cmos1421::FowlerSampler;
use linescan_core::sync::Synced;
use linescan_core::waveform::Protocol;
use linescan_core::{AsyncLineSensor, Request, Schedule, Sensor};

use super::board::{Board, rehearse};
use super::contract::{Description, Operate, Room, line_error};
use crate::error::{Code, Error};
use crate::settings::any::AnyTiming;
use crate::settings::timing::no_sensor;
use crate::settings::values::Settings;
use crate::stream::facts::LineFacts;

/// Every [`Part`](crate::Part) on one [`Board`], for the host to choose from. No pin is driven
/// until it has.
pub struct Catalogue<B: Board> {
    board: B,
    sensor: Option<Sensor<Synced<AnyTiming>, B::Engine>>,
    /// The number of the next line of Fowler sampling. The sensor counts reads.
    fowler_lines: u32,
}

impl<B: Board> Catalogue<B> {
    /// The catalogue, with no sensor chosen.
    pub const fn new(board: B) -> Self {
        Self { board, sensor: None, fowler_lines: 0 }
    }

    /// Makes a sensor for `settings`, on the present engine if it `is_wired` for them.
    fn make(&mut self, settings: &Settings, is_wired: bool, line: &mut [u16]) -> Result<(), Error> {
        let timing = settings.part.map(|_| settings.timing()).transpose()?;
        let mut kept = self.sensor.take().map(Sensor::into_engine);
        if let Some(engine) = kept.take_if(|_| !is_wired) {
            self.board.disconnect(engine);
        }
        let Some(timing) = timing else { return Ok(()) };
        let refusal = |error| Code::Hardware.because(error);
        let mut engine = kept.map_or_else(|| self.board.connect(settings), Ok).map_err(refusal)?;
        let checked = rehearse(&mut self.board, &mut engine, timing, line);
        (self.sensor, self.fowler_lines) = (Some(Sensor::with_engine(engine, timing)), 0);
        Ok(checked?)
    }

    fn sensor(&mut self) -> Result<&mut Sensor<Synced<AnyTiming>, B::Engine>, Error> {
        self.sensor.as_mut().ok_or_else(no_sensor)
    }
}

/// Whether one engine serves both.
fn is_wired_alike(old: &Settings, new: &Settings) -> bool {
    let chip = |it: &Settings| (it.part, it.mode, it.low_gain, it.raw);
    let uses = |it: &Settings| (it.uses_trigger(), it.uses_strobe());
    old.wiring == new.wiring && chip(old) == chip(new) && uses(old) == uses(new)
}

impl<B: Board> Operate for Catalogue<B> {
    fn check(&self, settings: &Settings) -> Result<Option<Description>, Error> {
        let Some(part) = settings.part else {
            // The choice of a sensor would undo them.
            return if *settings == Settings::default() { Ok(None) } else { Err(no_sensor()) };
        };
        let timing = settings.timing()?;
        let (pixels, schedule) = (timing.pixels(), timing.schedule());
        Ok(Some(Description { name: part.name(), pixels, schedule }))
    }

    fn change(&mut self, old: &Settings, new: &Settings, line: &mut [u16]) -> Result<(), Error> {
        let is_wired = is_wired_alike(old, new);
        self.make(new, is_wired, line)
            .or_else(|refusal| self.make(old, is_wired, line).and(Err(refusal)))
    }

    fn levels(&self) -> Option<Range<u16>> {
        self.board.levels()
    }

    fn set_exposure(&mut self, exposure: Duration) -> Result<Schedule, Error> {
        let sensor = self.sensor()?;
        sensor.set_exposure(exposure)?;
        Ok(sensor.schedule())
    }

    async fn take(&mut self, request: Request, room: Room<'_>) -> Result<LineFacts, Error> {
        let (sensor, Room { line, sums, saturation }) = (self.sensor()?, room);
        if let Some(timing) = sensor.timing().timing().fowler() {
            let mut sampler = FowlerSampler::new(sensor, &timing, sums, saturation);
            let info = sampler.next_line_async(line).await.map_err(line_error)?;
            let sequence = self.fowler_lines;
            self.fowler_lines = sequence.wrapping_add(1);
            return Ok(LineFacts { sequence, ..LineFacts::of(&info) });
        }
        let info = match request {
            Request::NextLine => sensor.next_line_async(line).await,
            _ => sensor.capture_async(line).await,
        };
        Ok(LineFacts::of(&info.map_err(line_error)?))
    }

    fn halt(&mut self) {
        if let Some(sensor) = &mut self.sensor {
            // A pin that fails here fails the next line too, which reports it.
            let _ = sensor.halt();
        }
    }
}

impl<B: Board> fmt::Debug for Catalogue<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let timing = self.sensor.as_ref().map(Sensor::timing);
        f.debug_struct("Catalogue").field("timing", &timing).finish_non_exhaustive()
    }
}
