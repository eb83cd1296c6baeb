//! What the sources that run a driver in this process share.

use std::time::Duration;

use anyhow::Result;
use linescan_core::{Error, LineSensor, Schedule, SensorSettings};

use super::contract::{Feed, Missed, Taken};
use crate::board::{Driver, LineError};

/// A driver as a feed.
pub(super) struct Driven {
    pub(super) driver: Driver,
    pub(super) streams: bool,
}

impl Driven {
    pub(super) fn read(&mut self, line: &mut [u16]) -> Result<Taken, LineError> {
        let Self { driver, streams } = self;
        let info = if *streams { driver.next_line(line) } else { driver.capture(line) };
        info.map(|info| Taken { info, missed: info.missed(), is_lit: info.is_lit() })
    }
}

impl From<LineError> for Missed {
    fn from(error: LineError) -> Self {
        Self { cause: error.to_string(), was_read: matches!(error, Error::Unproven) }
    }
}

impl Feed for Driven {
    fn take(&mut self, line: &mut [u16]) -> Result<Taken, Missed> {
        Ok(self.read(line)?)
    }

    fn schedule(&self) -> Schedule {
        self.driver.schedule()
    }

    fn set_exposure(&mut self, exposure: Duration) -> Result<()> {
        Ok(self.driver.set_exposure(exposure)?)
    }
}
