//! A rig with a trigger and a lamp, and what holds for each of its lines.

use std::ops::Range;
use std::time::Duration;

use linescan_core::sync::{Edge, Strobe, Trigger};
use linescan_core::{Flags, Request};
use linescan_sim::Time;

use crate::board::{Board, ENGINES, Engine, ROUND};
use crate::chips::{Chip, Common};
use crate::engines::Outcome;
use crate::rig::{Rig, random_scene};
use crate::sync::Sync;
use crate::verdict::Line;

/// Long enough for a rolling exposure to have a common time.
pub(crate) const EXPOSURE: Duration = Duration::from_millis(5);

/// Longer than any of the chips needs to reset itself, or for a triggered line.
pub(crate) const BEAT: Duration = Duration::from_millis(20);

/// How long a trigger's pulse lasts, so that a superloop sees it.
pub(crate) const PULSE: Duration = Duration::from_micros(100);

/// Each engine on an ideal board, and the async one with both kinds of ADC.
pub(crate) fn boards<C: Chip>() -> impl Iterator<Item = Board> {
    let blocking_adc = Board { blocking_adc: true, ..Board::ideal(Engine::Async) };
    let boards = ENGINES.map(Board::ideal).into_iter().chain([blocking_adc]);
    boards.map(|board| Board { round: ROUND.min(C::LONGEST_ROUND), ..board })
}

pub(crate) struct Stage<C> {
    pub(crate) rig: Rig<C>,
    pub(crate) sync: Sync,
    /// How late the board may answer an edge: by one clock of the chip, and by its polling.
    pub(crate) jitter: Duration,
}

impl<C: Chip> Stage<C> {
    pub(crate) fn new(board: Board, trigger: Option<Trigger>, strobe: Option<Strobe>) -> Self {
        let (chip, sync) = (C::typical(), Sync { trigger, strobe, exposure: EXPOSURE });
        let common = Common { flushes: None, ..Common::default() };
        let rig = Rig::new(&chip, Board { sync: Some(sync), ..board }, common);
        rig.bench.log_edges().set_scene(random_scene(1, 5 * EXPOSURE));
        let rests_high = trigger.is_some_and(|trigger| trigger.active_edge() == Edge::Falling);
        rig.bench.drive_trigger(rig.bench.now(), rests_high);
        let polling = if board.engine == Engine::Polled { board.round } else { Duration::ZERO };
        Self { rig, sync, jitter: chip.clock_period() + polling + Duration::from_micros(1) }
    }

    /// Has the trigger be active for `width`, `after` from now, and returns the time of its edge.
    pub(crate) fn pulse(&self, after: Duration, width: Duration) -> Time {
        let time = self.rig.bench.now() + after.into();
        self.rig.bench.pulse_trigger(time, width);
        time
    }

    pub(crate) fn attempt(&mut self, request: Request) -> Outcome {
        self.rig.attempt(request, &mut vec![0; self.rig.sensor.pixels()])
    }

    /// Takes a line whose pixels and exposure are right, with the flash that lit it if one did.
    pub(crate) fn take_any(&mut self, request: Request) -> (Line, Option<Range<Time>>) {
        let line = self.rig.take(request);
        self.rig.assert_pixels(&line);
        line.assert_exposure();
        let mut flashes = self.sync.take_flashes(&self.rig.bench);
        assert_eq!(flashes.len(), usize::from(line.info.is_lit()), "{:?}", line.info);
        for Range { start, end } in &flashes {
            let common = &line.common_time;
            assert!(common.start <= *start && *end <= common.end, "{flashes:?} in {common:?}");
        }
        (line, flashes.pop())
    }

    /// The same, with no rule broken and just these flags.
    #[track_caller]
    pub(crate) fn take(&mut self, request: Request, flags: Flags) -> (Line, Option<Range<Time>>) {
        let (line, flash) = self.take_any(request);
        assert_eq!(line.info.flags(), flags, "{:?}", line.board);
        assert!(line.broken_maximums.is_empty(), "{:?}", line.broken_maximums);
        (line, flash)
    }

    /// Asserts that `time` lies the schedule's latency after `edge`.
    #[track_caller]
    pub(crate) fn assert_answers(&self, edge: Time, time: Time) {
        let latency = self.rig.sensor.schedule().trigger_latency().unwrap();
        self.assert_near(length(&(edge..time)), latency, 1);
    }

    /// Asserts that `time` is off by no more than the jitter of so many `edges`, and the rounding of
    /// the delay's end to a whole clock.
    #[track_caller]
    pub(crate) fn assert_near(&self, time: Duration, due: Duration, edges: u32) {
        let most = self.jitter * edges + C::typical().clock_period();
        assert!(time.abs_diff(due) <= most, "{time:?} is not within {most:?} of {due:?}");
    }
}

pub(crate) fn length(span: &Range<Time>) -> Duration {
    (span.end - span.start).as_duration()
}
