//! Recognises the sample rate of a trace that does not state it.
//!
//! An analyser puts every edge on a grid. So does a simulation with round delays, whose times are
//! exact and whose faults must not be excused. A grid therefore counts only if it also shows a sign
//! of having been sampled.

use std::collections::BTreeMap;

use linescan_sim::Time;

/// A step of fewer ticks would fit too many traces by chance.
const LEAST_TICKS: f64 = 3.0;
/// From so many ticks to a step, the rounding of times can be told from chance.
const TELLING_TICKS: f64 = 10.0;
/// Analysers divide a clock such as 48 MHz or 500 MHz, so their usual rates all divide this.
const USUAL_RATES_DIVIDE: u64 = 3 * 10_u64.pow(15);
/// A clock beats against the grid if its period changes by one step once in so many cycles.
const BEAT_CYCLES: u64 = 20;
const MOST_PERIOD_CHANGES: usize = 16;
/// What a conversion to picoseconds may add to the rounding of a time.
const SLACK_PS: f64 = 2.0;

/// The coarsest grid on which all edges lie.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub(super) step_ps: f64,
    /// Whether the edges show that they were sampled: the clock beats against the grid, or they
    /// were rounded from the steps of a usual rate.
    pub(super) is_evident: bool,
}

/// A sample rate, and how far the edges have strayed from its grid.
struct Candidate {
    hz: u64,
    step_ps: f64,
    earliest_ps: f64,
    latest_ps: f64,
}

/// Looks for the [`Grid`], in constant memory.
pub(super) struct GridFinder {
    tick_ps: f64,
    first_edge: Option<Time>,
    last_edge: Option<Time>,
    /// The greatest common divisor of the times between edges.
    divisor_ps: u64,
    candidates: Vec<Candidate>,
    cycles: u64,
    period_ps: Option<u64>,
    /// The smallest changes of the clock's period from a cycle to the next, and their counts.
    period_changes: BTreeMap<u64, u64>,
}

impl GridFinder {
    pub(super) fn new(tick_ps: f64) -> Self {
        // Each rate of two figures, and the halvings of 500 MHz.
        let figures = (10..100).chain([125, 625, 3125, 15_625]);
        let rates =
            figures.flat_map(|figures| (1..8).map(move |power| figures * 10_u64.pow(power)));
        let candidates = rates
            .map(|hz| Candidate { hz, step_ps: 1e12 / hz as f64, earliest_ps: 0.0, latest_ps: 0.0 })
            .filter(|it| it.step_ps >= LEAST_TICKS * tick_ps);
        Self {
            tick_ps,
            first_edge: None,
            last_edge: None,
            divisor_ps: 0,
            candidates: candidates.collect(),
            cycles: 0,
            period_ps: None,
            period_changes: BTreeMap::new(),
        }
    }

    /// Notes an edge of any channel.
    pub(super) fn edge(&mut self, time: Time) {
        let gap_ps = match self.last_edge.replace(time) {
            Some(last) if last == time => return,
            Some(last) => (time - last).as_ps() as f64,
            None => f64::INFINITY,
        };
        let since_ps = (time - *self.first_edge.get_or_insert(time)).as_ps();
        let mut rest = since_ps;
        while rest != 0 {
            (self.divisor_ps, rest) = (rest, self.divisor_ps % rest);
        }
        let (since_ps, rounding_ps) = (since_ps as f64, self.tick_ps + SLACK_PS);
        self.candidates.retain_mut(|it| {
            let stray_ps = since_ps - (since_ps / it.step_ps).round() * it.step_ps;
            it.earliest_ps = it.earliest_ps.min(stray_ps);
            it.latest_ps = it.latest_ps.max(stray_ps);
            it.latest_ps - it.earliest_ps <= rounding_ps && gap_ps >= it.step_ps - rounding_ps
        });
    }

    /// Notes a whole cycle of the clock.
    pub(super) fn cycle(&mut self, period: Time) {
        self.cycles += 1;
        let period_ps = period.as_ps();
        if let Some(before) = self.period_ps.replace(period_ps).filter(|&ps| ps != period_ps) {
            *self.period_changes.entry(before.abs_diff(period_ps)).or_default() += 1;
            if self.period_changes.len() > MOST_PERIOD_CHANGES {
                self.period_changes.pop_last();
            }
        }
    }

    /// The grid, if it is coarser than the trace's tick.
    pub(super) fn finish(self) -> Option<Grid> {
        let divisor_ps = self.divisor_ps as f64;
        let coarser = self.candidates.iter().filter(|it| it.step_ps > divisor_ps);
        let grid = match coarser.min_by_key(|it| it.hz) {
            Some(&Candidate { hz, step_ps, .. }) => {
                let is_usual = USUAL_RATES_DIVIDE % hz == 0;
                let ticks = step_ps / self.tick_ps;
                let was_rounded = is_usual && ticks >= TELLING_TICKS && ticks.fract() != 0.0;
                Grid { step_ps, is_evident: was_rounded || self.beats(step_ps, 2.0 * self.tick_ps) }
            }
            None => Grid { step_ps: divisor_ps, is_evident: self.beats(divisor_ps, 0.0) },
        };
        (self.cycles > BEAT_CYCLES && grid.step_ps > self.tick_ps).then_some(grid)
    }

    fn beats(&self, step_ps: f64, rounding_ps: f64) -> bool {
        let is_a_step = |change_ps: u64| (change_ps as f64 - step_ps).abs() <= rounding_ps;
        let counts = self.period_changes.iter().filter(|(change_ps, _)| is_a_step(**change_ps));
        counts.map(|(_, count)| count).sum::<u64>() * BEAT_CYCLES >= self.cycles
    }
}
