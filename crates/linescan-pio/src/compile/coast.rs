//! Hands the pixel clock to the state machine that keeps it running, and takes it back.
//!
//! In between, the clock *coasts*: tokens move no edge of it, and may take any time.

use linescan_core::ConfigError;
use linescan_core::waveform::{CLOCK, Watch};

use super::outfit::Idle;
use super::timeline::{Coast, Timeline};
use crate::program::clock::{CATCH, START, STOP};
use crate::program::token::{EXECUTE_CYCLES, SHORTEST, Token};

/// How much of a period must be left, to stop the clock at its end.
pub(super) const STOPPING: u64 = EXECUTE_CYCLES + SHORTEST;

impl Timeline<'_> {
    /// Lets the clock coast from when its next edge is due.
    pub(super) fn coast(&mut self, idle: &Idle) -> Result<(), ConfigError> {
        if self.coast.is_some() {
            return Ok(());
        }
        let balanced = self.state.held + self.half_left(idle.watch);
        self.hold_until(self.needed().max(balanced).saturating_sub(EXECUTE_CYCLES));
        self.emit(Token::execute(START));
        self.pause(self.now);
        self.drive(self.board.outputs.bit(CLOCK), !idle.clock.leads_high);
        self.coast = Some(Coast::Since(self.now));
        self.clock_edge(idle.rises_first, idle.watch)
    }

    /// Takes the clock back at the end of a period, if it is coasting.
    pub(super) fn resume(&mut self, idle: &Idle) {
        let period = idle.clock.period();
        match self.coast.take() {
            None => return,
            Some(Coast::Since(since)) => {
                let left = |now| period - (now - since) % period;
                if left(self.now) < STOPPING {
                    self.hold(left(self.now).max(SHORTEST));
                }
                let end = self.now + left(self.now);
                self.emit(Token::execute(STOP));
                self.hold(end - self.now);
            }
            // A gap in a quick clock is shorter than the wait for its beat, and always the same.
            Some(Coast::Adrift) if idle.is_quick => {
                self.emit(Token::execute(STOP));
                self.hold(period);
            }
            Some(Coast::Adrift) => CATCH.into_iter().for_each(|it| self.emit(Token::execute(it))),
        }
        self.pause(self.now);
        let ([first, second], state) = (idle.clock.halves, &mut self.state);
        (state.last_half, state.since_clock) = (first, second);
        state.since_rise = if idle.rises_first { period } else { second };
        state.watched = if idle.watch == Watch::None { 0 } else { 2 };
    }
}
