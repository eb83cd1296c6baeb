//! Plays a trace to a model, and sorts what it reports into broken and doubtful.

use linescan_sim::{Bound, Model, Quantity, Slot, Time};

use super::findings::Findings;
use super::grid::GridFinder;
use super::margins::{Margins, Resolution};
use super::names::Bit;
use super::probes::{Probes, SAMPLE, Source};
use super::samples::Samples;
use super::seen::RUN;
use crate::input::trace::Change;
use crate::sensor::{Chip, Clocking};
use crate::tally::excess;

/// The model's number for the pixel clock.
const CLOCK: usize = 0;
/// The duty rules leave the clock so many percent either way.
const DUTY_ROOM: f64 = 10.0;

/// A channel's way to the model.
struct Route {
    bit: Bit,
    inverted: bool,
    /// None for SAMPLE.
    input: Option<usize>,
    level: Option<bool>,
    /// Whether the trace now gives a level, rather than `x` or `z`.
    is_defined: bool,
    /// Whether an active clock edge has come since the level did.
    clocked: bool,
    moved: Option<Time>,
    shortest_pulse: Time,
}

/// When a change is played among those of its instant.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Sample,
    First,
    Early,
    Late,
    Last,
}

pub(super) struct Judge {
    model: Box<dyn Model>,
    margins: Margins,
    grid: GridFinder,
    routes: Vec<Route>,
    clocking: Clocking,
    start: Option<Time>,
    now: Time,
    /// The changes of this instant: a route, and its new level.
    pending: Vec<(usize, bool)>,
    findings: Findings,
}

impl Judge {
    pub(super) fn new(chip: &dyn Chip, probes: &Probes, resolution: Resolution) -> Self {
        let names = Vec::from_iter(probes.0.iter().map(|probe| probe.0));
        let build = || {
            let mut model = chip.judge(&names).ideal();
            if !probes.has(SAMPLE) {
                model.assume_sampled();
            }
            for &(pin, source) in &probes.0 {
                if let (Some(input), Source::Strap(high)) = (model.input(pin), source) {
                    model.drive(Time::ZERO, input, high);
                }
            }
            model
        };
        let model = build();
        let routes = probes.0.iter().filter_map(|&(pin, source)| {
            let Source::Channel { bit, inverted } = source else { return None };
            let input = if pin == SAMPLE { None } else { Some(model.input(pin)?) };
            Some(Route {
                bit,
                inverted,
                input,
                level: None,
                is_defined: false,
                clocked: true,
                moved: None,
                shortest_pulse: Time::MAX,
            })
        });
        let samples = Samples::new(&model, Time::ps(resolution.error_ps as u64));
        Self {
            routes: routes.collect(),
            margins: Margins::new(resolution, build),
            grid: GridFinder::new(resolution.tick_ps),
            model,
            clocking: chip.clocking(),
            start: None,
            now: Time::ZERO,
            pending: Vec::new(),
            findings: Findings { resolution, samples, ..Findings::default() },
        }
    }

    pub(super) fn change(&mut self, change: Change) {
        let time = Time::ps(change.time_ps);
        // The first levels are no edges, and may have any time.
        if time > *self.start.get_or_insert(time) {
            self.grid.edge(time);
        }
        for at in 0..self.routes.len() {
            if self.routes[at].bit.signal != change.signal {
                continue;
            }
            if time != self.now || self.pending.iter().any(|pending| pending.0 == at) {
                self.play();
                self.now = time;
            }
            let route = &mut self.routes[at];
            let level = change.level(route.bit.place).map(|high| high != route.inverted);
            let was_defined = std::mem::replace(&mut route.is_defined, level.is_some());
            match level {
                None => self.findings.undefined += u64::from(was_defined),
                Some(high) if route.level != Some(high) => self.pending.push((at, high)),
                Some(_) => {}
            }
        }
    }

    /// Puts the changes of one instant, whose order is lost, as firmware most likely meant them. The
    /// set-up or hold time is then zero, and is judged as such.
    fn order(&self, changes: &mut [(usize, bool)]) {
        let clock = changes.iter().find(|&&(at, _)| self.routes[at].input == Some(CLOCK));
        let clock_rises = clock.map(|&(_, high)| high);
        if clock_rises.is_none() && self.clocking != Clocking::WhileHigh {
            return;
        }
        changes.sort_by_key(|&(at, high)| match (self.routes[at].input, self.clocking) {
            (None, _) => Turn::Sample,
            (Some(CLOCK), Clocking::WhileHigh) if high => Turn::First,
            (Some(CLOCK), Clocking::WhileHigh) => Turn::Last,
            (_, Clocking::WhileHigh) if high => Turn::Late,
            (_, Clocking::WhileHigh) => Turn::Early,
            (Some(CLOCK), Clocking::BetweenEdges) => Turn::Late,
            (_, Clocking::BetweenEdges) if high => Turn::Last,
            (_, Clocking::BetweenEdges) => Turn::Early,
            // The edge that takes nothing in may come at any time.
            _ if clock_rises.is_some_and(|high| !self.clocking.takes_inputs(high)) => Turn::Early,
            (Some(CLOCK), _) => Turn::Late,
            // A pulse encloses the edge that takes it in.
            _ if !high && !self.routes[at].clocked => Turn::Last,
            _ => Turn::Early,
        });
    }

    fn play(&mut self) {
        let mut pending = std::mem::take(&mut self.pending);
        self.order(&mut pending);
        let clock_moves = pending.iter().any(|&(at, _)| self.routes[at].input == Some(CLOCK));
        for (at, high) in pending.drain(..) {
            let route = &mut self.routes[at];
            let is_edge = route.level.replace(high).is_some();
            route.clocked = !is_edge;
            match route.input {
                Some(input) if is_edge => {
                    let pulse = route.moved.replace(self.now).map(|moved| self.now - moved);
                    route.shortest_pulse = route.shortest_pulse.min(pulse.unwrap_or(Time::MAX));
                    self.edge(input, high);
                }
                Some(input) => self.drive(input, high),
                None if high && is_edge => {
                    self.findings.samples.take(&mut self.model, self.now, clock_moves)
                }
                None => {}
            }
        }
        self.pending = pending;
        self.collect_violations();
        if !self.shows_last_pixel() {
            self.collect_scans();
        }
    }

    /// A model may have ended its scan by then, but the line goes on while that can be sampled.
    fn shows_last_pixel(&self) -> bool {
        let last = Some(Slot::Pixel(self.model.pixels() - 1));
        (0..self.model.channels()).any(|channel| self.model.settled(Time::MAX, channel) == last)
    }

    fn drive(&mut self, input: usize, high: bool) {
        self.model.drive(self.now, input, high);
        self.margins.drive(self.now, input, high, &mut self.findings.doubtful);
    }

    fn edge(&mut self, input: usize, high: bool) {
        self.drive(input, high);
        if input == CLOCK {
            self.findings.clock.edge(self.now, high);
            if let Some(period) = self.findings.clock.period().filter(|_| high) {
                self.grid.cycle(period);
            }
            if self.clocking.takes_inputs(high) {
                self.routes.iter_mut().for_each(|route| route.clocked = true);
            }
            if self.findings.clock.edges % 256 == 0 {
                self.margins.follow(self.now, &*self.model);
            }
        }
    }

    fn collect_violations(&mut self) {
        let findings = &mut self.findings;
        let error_ps = findings.resolution.error_ps;
        for violation in self.model.take_violations() {
            let error = match violation.measured {
                Quantity::Time(_) => error_ps,
                Quantity::Percent(_) => {
                    findings.clock.period().map_or(0.0, |it| 100.0 * error_ps / it.as_ps() as f64)
                }
                _ => 0.0,
            };
            let tally = if excess(&violation) < error {
                &mut findings.doubtful
            } else {
                &mut findings.broken
            };
            tally.add(violation);
        }
    }

    fn collect_scans(&mut self) {
        let findings = &mut self.findings;
        let error_ps = findings.resolution.error_ps;
        for scan in self.model.take_scans() {
            findings.samples.end_line(scan.whole);
            if !scan.whole {
                findings.partial_scans += 1;
                continue;
            }
            findings.scans.add(&scan, error_ps);
            if scan.samples > 0 {
                findings.sampled.add(&scan, error_ps);
            }
        }
    }

    pub(super) fn finish(mut self, end_ps: u64) -> Findings {
        self.play();
        self.collect_scans();
        let Self { mut findings, model, start, routes, grid, .. } = self;
        findings.grid = grid.finish();
        findings.length = Time::ps(end_ps) - start.unwrap_or_default();
        let error_ps = findings.resolution.error_ps;
        let narrow = routes.iter().filter(|route| route.shortest_pulse.as_ps() as f64 <= error_ps);
        findings.narrow.extend(narrow.filter_map(|route| Some(model.inputs()[route.input?])));
        if let Some((run, time)) = findings.clock.fastest_run {
            // Where no single cycle proves the clock too fast, a run of them may.
            let period_ps = run.as_ps() as f64 / RUN as f64;
            for group in &findings.doubtful.0 {
                let (mut mean, rule) = (group.worst, group.worst.rule);
                (mean.time, mean.measured) = (time, Time::ps(period_ps as u64).into());
                let is_period = rule.bound == Bound::Minimum && rule.name.ends_with(" period");
                let proven = excess(&group.worst) > 0.0 && excess(&mean) > error_ps / RUN as f64;
                if is_period && proven && !findings.broken.has(rule.name) {
                    findings.broken.add(mean);
                }
            }
            if 100.0 * error_ps / period_ps > DUTY_ROOM {
                let duty = model
                    .rules()
                    .into_iter()
                    .filter(|rule| matches!(rule.limit, Quantity::Percent(_)));
                findings.unresolved.extend(duty.map(|rule| rule.name));
            }
        }
        let Findings { broken, doubtful, unresolved, .. } = &mut findings;
        doubtful.0.retain(|group| !broken.has(group.first.rule.name));
        unresolved.retain(|rule| !broken.has(rule) && !doubtful.has(rule));
        findings
    }
}
