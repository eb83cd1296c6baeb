//! What an engine is told of the trigger and the strobe.

use super::{Strobe, Trigger};
use crate::rule::{ConfigError, Rule};

const NEEDS_TRIGGER_PIN: Rule =
    Rule::needed("a trigger needs a trigger pin", "the engine was given none");
const NEEDS_STROBE_PIN: Rule =
    Rule::needed("a strobe needs a strobe pin", "the engine was given none");

/// The trigger and the strobe that a waveform's steps refer to. Only authors of engines need this.
///
/// With a strobe that [alternates](Strobe::alternates), an engine keeps the lamp off in every second
/// pass. The first pass, and each from the start that resets the chip, is lit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct SyncSignals {
    /// The trigger, if there is one.
    pub trigger: Option<Trigger>,
    /// The strobe, if there is one.
    pub strobe: Option<Strobe>,
}

impl SyncSignals {
    /// Checks a board by the pins that it has.
    pub fn check(&self, has_trigger_pin: bool, has_strobe_pin: bool) -> Result<(), ConfigError> {
        NEEDS_TRIGGER_PIN.require(has_trigger_pin || self.trigger.is_none())?;
        NEEDS_STROBE_PIN.require(has_strobe_pin || self.strobe.is_none())
    }
}
