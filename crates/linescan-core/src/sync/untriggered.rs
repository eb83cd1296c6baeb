//! A chip's operations, on a sensor that has a trigger or a strobe.

use super::Synced;
use crate::engine::Record;
use crate::rule::ConfigError;
use crate::waveform::{Flow, Operation, Protocol, Signals, Steps};

/// Runs a chip's [`Operation`] on a [`Synced`] sensor: at once, and with the lamp off. The trigger
/// and the strobe stay set for the lines that follow.
///
/// An operation that changes the timing is refused if they do not suit the new one. A stream that goes
/// before it ends with a reset, as it may be waiting for an edge.
#[derive(Clone, Copy, Debug)]
pub struct Untriggered<O>(pub O);

impl<O> Untriggered<O> {
    fn retimed<P>(&self, synced: &Synced<P>) -> Result<Synced<P>, ConfigError>
    where
        P: Protocol + Clone,
        O: Operation<P>,
    {
        let mut timing = synced.timing().clone();
        self.0.retime(&mut timing);
        synced.with_timing(timing)
    }
}

impl<P: Protocol + Clone, O: Operation<P>> Operation<Synced<P>> for Untriggered<O> {
    type Output = O::Output;
    type Round = O::Round;

    const LEAVES_AT_REST: bool = O::LEAVES_AT_REST;
    const PROVEN: bool = O::PROVEN;

    fn begin(&mut self, synced: &Synced<P>) -> Result<(), ConfigError> {
        self.retimed(synced)?;
        self.0.begin(synced.timing())
    }

    fn line(&mut self) -> &mut [u16] {
        self.0.line()
    }

    fn round(&self) -> O::Round {
        self.0.round()
    }

    fn signals(synced: &Synced<P>) -> Signals {
        O::signals(synced.timing())
    }

    fn steps<'a>(round: &'a O::Round, synced: &'a Synced<P>, out: &mut impl Steps<'a>) -> Flow {
        O::steps(round, synced.timing(), out)
    }

    fn finish(&mut self, synced: &Synced<P>, record: &Record) -> Option<O::Output> {
        self.0.finish(synced.timing(), record)
    }

    fn retime(&self, synced: &mut Synced<P>) {
        // `begin` has checked it.
        if let Ok(retimed) = self.retimed(synced) {
            *synced = retimed;
        }
    }
}
