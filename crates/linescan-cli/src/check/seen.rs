//! The clock, exposures and line periods of a trace, in constant memory.

use std::collections::VecDeque;

use linescan_sim::{Scan, Time};

/// Over so many cycles, a clock's rate can be told far better than one sample.
pub(super) const RUN: usize = 64;
const MOST_CLUSTERS: usize = 16;

/// The pixel clock.
#[derive(Default)]
pub(super) struct Clock {
    /// The latest rising edges, oldest first.
    rises: VecDeque<Time>,
    pub(super) edges: u64,
    /// The least time that [`RUN`] cycles took, and when they ended.
    pub(super) fastest_run: Option<(Time, Time)>,
}

impl Clock {
    pub(super) fn edge(&mut self, time: Time, high: bool) {
        self.edges += 1;

        if high {
            self.rises.push_back(time);
        }
        if self.rises.len() > RUN {
            let first = self.rises.pop_front().unwrap_or(time);
            self.fastest_run = self.fastest_run.into_iter().chain([(time - first, time)]).min();
        }
    }

    /// The length of the last whole cycle.
    pub(super) fn period(&self) -> Option<Time> {
        let mut rises = self.rises.iter().rev();
        Some(*rises.next()? - *rises.next()?)
    }

    /// The mean period where the clock was fastest, in picoseconds.
    pub(super) fn fastest_period_ps(&self) -> Option<f64> {
        self.fastest_run.map(|(run, _)| run.as_ps() as f64 / RUN as f64)
    }
}

/// Whole readouts.
#[derive(Default)]
pub(super) struct Lines {
    pub(super) count: u64,
    pub(super) exposures: Spans,
    pub(super) periods: Spans,
    last: Option<Time>,
}

impl Lines {
    pub(super) fn add(&mut self, scan: &Scan, error_ps: f64) {
        self.count += 1;
        if let Some(exposed) = &scan.exposed {
            self.exposures.add(exposed.end - exposed.start, error_ps);
        }
        if let Some(last) = self.last.replace(scan.read_at) {
            self.periods.add(scan.read_at - last, error_ps);
        }
    }
}

/// Times, with those that are alike gathered: a flush does not blur the exposure that was meant.
#[derive(Default)]
pub(super) struct Spans {
    clusters: Vec<Cluster>,
    pub(super) count: u64,
    /// The least and the greatest, in picoseconds.
    pub(super) range: Option<(f64, f64)>,
}

#[derive(Clone, Copy)]
pub(super) struct Cluster {
    pub(super) mean_ps: f64,
    pub(super) count: u64,
}

impl Spans {
    fn add(&mut self, span: Time, error_ps: f64) {
        let ps = span.as_ps() as f64;
        self.count += 1;
        self.range =
            Some(self.range.map_or((ps, ps), |(least, most)| (least.min(ps), most.max(ps))));
        let alike =
            |cluster: &&mut Cluster| (cluster.mean_ps - ps).abs() <= ps / 100.0 + 2.0 * error_ps;
        if let Some(cluster) = self.clusters.iter_mut().find(alike) {
            cluster.count += 1;
            cluster.mean_ps += (ps - cluster.mean_ps) / cluster.count as f64;
        } else if self.clusters.len() < MOST_CLUSTERS {
            self.clusters.push(Cluster { mean_ps: ps, count: 1 });
        }
    }

    /// The commonest first, and of equals the latest.
    pub(super) fn commonest(&self) -> Vec<Cluster> {
        let mut clusters = self.clusters.clone();
        clusters.sort_by_key(|cluster| cluster.count);
        clusters.into_iter().rev().take(3).collect()
    }
}
