//! Integrates light over time, across changes of scene.

use std::collections::VecDeque;
use std::ops::Range;

use super::{Position, Scene};
use crate::Time;

/// How many scenes are remembered. The oldest stands for all that came before it.
const DEPTH: usize = 64;

/// How many flashes of the lamp are remembered. Earlier ones give no light.
const FLASHES: usize = 65_536;

/// The three-point Gauss-Legendre rule on a panel of width 1: `(place, weight)`.
const GAUSS: [(f64, f64); 3] =
    [(0.112_701_665_379_258, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_742, 5.0 / 18.0)];
const PANEL_SECONDS: f64 = 1e-3;
const MOST_PANELS: u32 = 256;

#[derive(Clone, Debug)]
struct Era {
    since: Time,
    scene: Scene,
    /// Each pixel's light, if the scene is steady.
    steady: Option<Vec<f64>>,
}

impl Era {
    fn new(since: Time, scene: Scene, positions: &[Position]) -> Self {
        let steady =
            scene.is_steady().then(|| positions.iter().map(|&at| scene.at(at, 0.0)).collect());
        Self { since, scene, steady }
    }

    fn wells(&self, at: Position, from: Time, to: Time) -> f64 {
        let seconds = (to - from).as_secs();
        if let Some(light) = &self.steady {
            return light[at.pixel] * seconds;
        }
        let panels = ((seconds / PANEL_SECONDS).ceil() as u32).clamp(1, MOST_PANELS);
        let width = seconds / f64::from(panels);
        let point = |panel, (place, weight): (f64, f64)| {
            weight * self.scene.at(at, from.as_secs() + (f64::from(panel) + place) * width)
        };
        width * (0..panels).flat_map(|panel| GAUSS.map(|node| point(panel, node))).sum::<f64>()
    }
}

/// The scenes so far, newest first. Before the first there is darkness.
#[derive(Clone, Debug, Default)]
pub(super) struct History(VecDeque<Era>);

impl History {
    pub(super) fn push(&mut self, since: Time, scene: Scene, positions: &[Position]) {
        self.0.retain(|era| era.since < since);
        self.0.push_front(Era::new(since, scene, positions));
        if self.0.len() > DEPTH {
            self.0.pop_back();
            self.0[DEPTH - 1].since = Time::ZERO;
        }
    }

    /// The light that fell on a pixel, in full wells.
    #[inline]
    pub(super) fn wells(&self, at: Position, span: &Range<Time>) -> f64 {
        let (mut wells, mut end) = (0.0, span.end);
        for era in &self.0 {
            if era.since < end {
                wells += era.wells(at, era.since.max(span.start), end);
                end = era.since;
            }
            if end <= span.start {
                break;
            }
        }
        wells
    }
}

/// Light that is switched on and off.
#[derive(Clone, Debug)]
pub(super) struct Lamp {
    light: Era,
    /// When it was on, newest first. A flash that is under way lasts to the end of time.
    flashes: VecDeque<Range<Time>>,
}

impl Lamp {
    pub(super) fn new(scene: Scene, positions: &[Position]) -> Self {
        Self { light: Era::new(Time::ZERO, scene, positions), flashes: VecDeque::new() }
    }

    pub(super) fn switch(&mut self, time: Time, on: bool) {
        match self.flashes.front_mut().filter(|flash| flash.end == Time::MAX) {
            Some(flash) if !on => flash.end = time,
            None if on => {
                self.flashes.truncate(FLASHES - 1);
                self.flashes.push_front(time..Time::MAX);
            }
            _ => {}
        }
    }

    /// The lamp's light that fell on a pixel, in full wells.
    pub(super) fn wells(&self, at: Position, span: &Range<Time>) -> f64 {
        let recent = self.flashes.iter().take_while(|flash| flash.end > span.start);
        let share = |flash: &Range<Time>| {
            self.light.wells(at, flash.start.max(span.start), flash.end.min(span.end))
        };
        recent.map(share).sum()
    }
}
