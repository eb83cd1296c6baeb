//! What the sources that run a driver in this process share.

use std::time::Duration;

use anyhow::Result;
use linescan_core::{Error, Schedule};

use super::contract::{Feed, Missed, Taken};
use crate::board::Driver;

/// A driver as a feed.
pub(super) struct Driven {
    pub(super) driver: Driver,
    pub(super) streams: bool,
}

impl Feed for Driven {
    fn take(&mut self, line: &mut [u16]) -> Result<Taken, Missed> {
        let Self { driver, streams } = self;
        let info = if *streams { driver.next_line(line) } else { driver.capture(line) };
        info.map(|info| Taken { info, missed: info.missed() }).map_err(|error| Missed {
            cause: error.to_string(),
            was_read: matches!(error, Error::Unproven),
        })
    }

    fn schedule(&self) -> Schedule {
        self.driver.schedule()
    }

    fn set_exposure(&mut self, exposure: Duration) -> Result<()> {
        Ok(self.driver.set_exposure(exposure)?)
    }
}
