//! Settings as a line of commands.

use core::fmt;
use core::str::FromStr;

use super::keys::{self, KEYS};
use super::values::Settings;
use crate::error::Error;
use crate::scpi::header::{Path, short, units};

impl Settings {
    /// Carries out a line of commands that are all settings. [`schedule`](Self::schedule) tells
    /// whether the driver accepts the result.
    ///
    /// # Errors
    ///
    /// If a command is no setting, or its value cannot be read. Nothing is changed then.
    pub fn apply(&mut self, commands: &str) -> Result<(), Error> {
        let (mut changed, mut path) = (self.clone(), Path::default());
        for unit in units(commands) {
            let key = path.find(&unit, |nodes| keys::find(nodes).filter(|_| !unit.is_query))?;
            (key.set)(&mut changed, unit.parameters)?;
        }
        *self = changed;
        Ok(())
    }
}

impl FromStr for Settings {
    type Err = Error;

    fn from_str(commands: &str) -> Result<Self, Error> {
        let mut settings = Self::default();
        settings.apply(commands).map(|()| settings)
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (place, key) in KEYS.iter().enumerate() {
            f.write_str(if place == 0 { "" } else { ";" })?;
            let mut needed = key.header.split(':').filter(|node| !node.starts_with('['));
            needed.try_for_each(|node| write!(f, ":{}", short(node)))?;
            f.write_str(" ")?;
            (key.show)(self, f)?;
        }
        Ok(())
    }
}
