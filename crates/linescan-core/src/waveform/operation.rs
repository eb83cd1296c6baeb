//! What a chip can do beside taking lines.

use super::replay;
use super::{Flow, Signals, Step, Steps};
use crate::engine::Record;
use crate::rule::ConfigError;

/// Something other than a plain line that a chip can do, for [`Sensor::run`](crate::Sensor::run).
/// It is written once and runs on every engine.
///
/// It starts with the chip at rest, and consists of one or more rounds. Implement one of
/// [`steps`](Self::steps) and [`step`](Self::step): each is given in terms of the other.
pub trait Operation<P> {
    /// What it gives.
    type Output;

    /// Whether it leaves the chip at rest. If not, the next capture resets it.
    const LEAVES_AT_REST: bool = true;

    /// Whether it can also start where a line of a stream has ended. If not, a reset comes between.
    const FOLLOWS_A_STREAM: bool = false;

    /// Whether a failed `Expect` is an error.
    const PROVEN: bool = true;

    /// Checks the request before any pin moves, and rewinds it to its first round.
    fn begin(&mut self, timing: &P) -> Result<(), ConfigError>;

    /// The buffer that the steps store into.
    fn line(&mut self) -> &mut [u16] {
        &mut []
    }

    /// What the steps need, apart from the buffer: it is lent out while they play.
    type Round: Copy;

    /// The round to play next.
    fn round(&self) -> Self::Round;

    /// What a round needs from the board.
    fn signals(timing: &P) -> Signals;

    /// Hands the steps of a round to `out`. The same round must give the same steps each time.
    fn steps<'a>(round: &'a Self::Round, timing: &'a P, out: &mut impl Steps<'a>) -> Flow {
        let mut at = 0;
        replay::all(|| Self::step(round, timing, &mut at), out)
    }

    /// The next step of a round, as in [`Protocol::step`](super::Protocol::step).
    fn step<'a>(round: &'a Self::Round, timing: &'a P, at: &mut u32) -> Option<Step<'a>> {
        replay::next(at, |out| Self::steps(round, timing, out))
    }

    /// Takes in a finished round. It returns the result, or `None` for another round.
    fn finish(&mut self, timing: &P, record: &Record) -> Option<Self::Output>;

    /// Changes the sensor's timing to match the chip, once the operation has succeeded.
    fn retime(&self, _timing: &mut P) {}
}
