//! What a trace showed.

use linescan_sim::{Quantity, Time, Violation};

use super::grid::Grid;
use super::margins::Resolution;
use super::samples::Samples;
use super::seen::{Clock, Lines};
use crate::tally::{Tally, excess};

#[derive(Default)]
pub(super) struct Findings {
    pub(super) resolution: Resolution,
    /// Whether the resolution is that of a grid that was recognised.
    pub(super) is_recognised: bool,
    /// Whether times count from the trace's first row, rather than from its own zero.
    pub(super) is_shifted: bool,
    pub(super) length: Time,
    pub(super) broken: Tally,
    /// Measured within the resolution of the limit, on either side.
    pub(super) doubtful: Tally,
    /// Rules that the resolution rules out altogether.
    pub(super) unresolved: Vec<&'static str>,
    /// The inputs that have pulses of one sample, so that others may have been missed.
    pub(super) narrow: Vec<&'static str>,
    /// The grid that the edges lie on, whatever the resolution is taken to be.
    pub(super) grid: Option<Grid>,
    pub(super) clock: Clock,
    pub(super) scans: Lines,
    /// The scans that SAMPLE shows to have been read.
    pub(super) sampled: Lines,
    pub(super) partial_scans: u64,
    pub(super) samples: Samples,
    /// How often a pin that had a level became `x` or `z`.
    pub(super) undefined: u64,
}

impl Findings {
    pub(super) fn passes(&self) -> bool {
        self.broken.0.is_empty() && self.scans.count > 0
    }

    /// The grid, if a rule is broken by less than its step.
    pub(super) fn excusing_grid(&self) -> Option<Grid> {
        let grid = self.grid.filter(|grid| grid.step_ps > self.resolution.step_ps)?;
        let mut worst = self.broken.0.iter().map(|group| &group.worst);
        let is_near = |violation: &Violation| match violation.measured {
            Quantity::Time(_) => excess(violation) < grid.step_ps,
            Quantity::Percent(_) => self
                .clock
                .fastest_period_ps()
                .is_some_and(|period_ps| excess(violation) < 100.0 * grid.step_ps / period_ps),
            _ => false,
        };
        worst.any(is_near).then_some(grid)
    }
}
