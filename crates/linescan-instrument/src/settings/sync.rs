//! From settings to a trigger and a strobe.

use linescan_core::sync::{Edge, Strobe, Synced, Trigger};

use super::any::AnyTiming;
use super::values::{Settings, StrobeMode, StrobeSettings, TriggerMode, TriggerSettings};
use crate::error::{Code, Error};

/// `timing` with the trigger and the strobe of `settings`.
pub(super) fn synced(timing: AnyTiming, settings: &Settings) -> Result<Synced<AnyTiming>, Error> {
    let strobe = strobe(&settings.strobe, settings.wiring.inverted_strobe)?;
    let synced = Synced::new(timing).with_trigger(trigger(&settings.trigger))?;
    Ok(synced.with_strobe(strobe)?)
}

fn trigger(settings: &TriggerSettings) -> Option<Trigger> {
    let edge = if settings.falling { Edge::Falling } else { Edge::Rising };
    let trigger = match settings.mode {
        TriggerMode::Off => return None,
        TriggerMode::Edge => Trigger::edge(edge),
        TriggerMode::Gate => Trigger::gate(edge),
        TriggerMode::Encoder => Trigger::encoder(edge, settings.every),
    };
    let trigger = trigger.delay(settings.delay);
    Some(settings.timeout.map_or(trigger, |timeout| trigger.timeout(timeout)))
}

fn strobe(settings: &StrobeSettings, is_inverted: bool) -> Result<Option<Strobe>, Error> {
    if settings.mode == StrobeMode::Off {
        return Ok(None);
    }
    let StrobeSettings { mode, delay, width } = *settings;
    let cause = "a strobe with a delay needs a STROBe:WIDTh";
    Code::Conflict.unless(width.is_some() || delay.is_zero(), cause)?;
    let strobe = width.map_or(Strobe::whole_exposure(), |width| Strobe::pulse(delay, width));
    let strobe = if mode == StrobeMode::Alternate { strobe.alternate() } else { strobe };
    Ok(Some(if is_inverted { strobe.active_low() } else { strobe }))
}
