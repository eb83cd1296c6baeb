//! One sensor that the caller has built.

use core::ops::Range;
use core::time::Duration;

use linescan_core::{
    AsyncLineSensor, ConfigError, LineInfo, LineSensor, Request, Schedule, SensorSettings,
};

use super::contract::{Description, Operate, Room};
use crate::error::{Code, Error};
use crate::settings::values::Settings;
use crate::stream::facts::LineFacts;

/// One sensor of any kind, wired and configured by you. The host can set its exposure, its levels,
/// averaging and auto-exposure, and is refused the rest.
#[derive(Debug)]
pub struct OwnSensor<S> {
    name: &'static str,
    sensor: S,
    levels: Range<u16>,
    usual_exposure: Duration,
    /// Whether the sensor may be in the middle of a stream that has been ended.
    is_stale: bool,
}

impl<S: AsyncLineSensor> OwnSensor<S> {
    /// `levels` runs from what `sensor` reads in the dark to where it saturates. A calibration
    /// record must have its `name`. The exposure that it has now is its default.
    pub fn new(name: &'static str, sensor: S, levels: Range<u16>) -> Self {
        let usual_exposure = sensor.schedule().exposure();
        Self { name, sensor, levels, usual_exposure, is_stale: true }
    }
}

impl<S: AsyncLineSensor> Operate for OwnSensor<S> {
    fn check(&self, settings: &Settings) -> Result<Option<Description>, Error> {
        let Settings { dark, saturation, exposure, average, .. } = *settings;
        let Settings { auto_exposure, auto_target, auto_limit, .. } = *settings;
        let rest = Settings { auto_exposure, auto_target, auto_limit, ..Settings::default() };
        Code::Conflict.unless(
            *settings == Settings { dark, saturation, exposure, average, ..rest },
            "the sensor is fixed, and only its exposure, levels and averaging can be set",
        )?;
        let (pixels, schedule) = (self.sensor.pixels(), self.sensor.schedule());
        Ok(Some(Description { name: self.name, pixels, schedule }))
    }

    fn change(&mut self, _old: &Settings, new: &Settings, _line: &mut [u16]) -> Result<(), Error> {
        Ok(self.sensor.set_exposure(new.exposure.unwrap_or(self.usual_exposure))?)
    }

    fn levels(&self) -> Option<Range<u16>> {
        Some(self.levels.clone())
    }

    fn set_exposure(&mut self, exposure: Duration) -> Result<Schedule, Error> {
        self.sensor.set_exposure(exposure)?;
        Ok(self.sensor.schedule())
    }

    async fn take(&mut self, request: Request, room: Room<'_>) -> Result<LineFacts, Error> {
        // A sensor that never waits would leave no turn to the host's commands.
        embassy_futures::yield_now().await;
        // Only a capture makes every sensor give up a stream.
        let info = if request == Request::NextLine && !self.is_stale {
            self.sensor.next_line_async(room.line).await
        } else {
            self.sensor.capture_async(room.line).await
        };
        self.is_stale = false;
        info.map(|info| LineFacts::of(&info)).map_err(|error| Code::LineFailed.because(error))
    }

    fn halt(&mut self) {
        self.is_stale = true;
    }
}

/// Lets an [`OwnSensor`] be a blocking one. `ABORt` then waits for the line that is under way.
#[derive(Debug)]
pub struct Blocking<S>(pub S);

impl<S: LineSensor> SensorSettings for Blocking<S> {
    fn pixels(&self) -> usize {
        self.0.pixels()
    }

    fn schedule(&self) -> Schedule {
        self.0.schedule()
    }

    fn set_exposure(&mut self, exposure: Duration) -> Result<(), ConfigError> {
        self.0.set_exposure(exposure)
    }
}

impl<S: LineSensor> AsyncLineSensor for Blocking<S> {
    type Error = S::Error;

    async fn capture_async(&mut self, line: &mut [u16]) -> Result<LineInfo, S::Error> {
        self.0.capture(line)
    }

    async fn next_line_async(&mut self, line: &mut [u16]) -> Result<LineInfo, S::Error> {
        self.0.next_line(line)
    }
}
