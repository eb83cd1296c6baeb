//! The chip at its pins.

use std::ops::Range;

use super::part::{Element, LEADING};
use super::{Tcd1304, rules};
use crate::model::unsettled;
use crate::{Array, Model, Record, Rule, Slot, Time};

const INPUTS: [&str; 3] = ["PHI_M", "SH", "ICG"];
const PHI_M: usize = 0;
const SH: usize = 1;
const ICG: usize = 2;
/// The highest dark level that the datasheet allows.
const FULL_SCALE: f64 = 3.5;

impl Tcd1304 {
    /// The element that is on the output, and whether it has settled.
    fn shown(&self, time: Time, channel: u8) -> Option<(usize, bool)> {
        let (element, since) = self.element?;
        let exists = channel == 0 && element < self.register.len();
        exists.then_some((element, time >= since + self.settling))
    }

    fn volts(&self, element: usize, electrons: f64) -> f64 {
        let physics = self.array.physics();
        let gain =
            1.0 + self.array.spread(self.imbalance, if element % 2 == 0 { -0.5 } else { 0.5 });
        let offset = match self.part.element(element) {
            Element::Pixel(pixel) => self.array.offset(pixel),
            _ => 0.0,
        };
        physics.dark_level - gain * physics.signal(electrons) - offset
    }
}

impl Model for Tcd1304 {
    fn name(&self) -> &'static str {
        self.part.name()
    }

    fn inputs(&self) -> &'static [&'static str] {
        &INPUTS
    }

    fn outputs(&self) -> &'static [&'static str] {
        &[]
    }

    fn channels(&self) -> u8 {
        1
    }

    fn full_scale(&self) -> f64 {
        FULL_SCALE
    }

    fn rules(&self) -> Vec<Rule> {
        let part = self.part;
        let own = [self.period, rules::slow(part), rules::line_clocks(part), self.sh_mismatch];
        let stopped = self.clock_never_stops.then_some(rules::stopped(part));
        own.into_iter().chain(stopped).chain(rules::FIXED).collect()
    }

    fn power_up(&mut self) {
        self.to_discard = self.part.discarded_readouts();
    }

    fn assume_sampled(&mut self) {
        self.assume_sampled = true;
    }

    fn drive(&mut self, time: Time, input: usize, high: bool) {
        let wire = match input {
            PHI_M => &mut self.phi_m,
            SH => &mut self.sh,
            ICG => &mut self.icg,
            _ => return,
        };
        let Some(before) = wire.set(time, high) else { return };
        match (input, high) {
            (PHI_M, true) => self.clock_rose(time, before),
            (PHI_M, false) => self.clock_fell(time, before),
            (SH, true) => self.sh_rose(time),
            (SH, false) => self.sh_fell(time, before),
            (_, true) => self.icg_rose(time),
            (_, false) => self.icg_fell(time),
        }
    }

    fn level(&self, _time: Time, _output: usize) -> bool {
        false
    }

    fn settled(&self, time: Time, channel: u8) -> Option<Slot> {
        let (element, _) = self.shown(time, channel).filter(|&(_, settled)| settled)?;
        Some(match self.part.element(element) {
            Element::Pixel(pixel) => Slot::Pixel(pixel),
            _ => Slot::Reference(element),
        })
    }

    fn sample(&mut self, time: Time, channel: u8) -> f64 {
        let Some((element, settled)) = self.shown(time, channel) else {
            return self.array.physics().dark_level;
        };
        let volts = self.volts(element, self.register[element]);
        if !settled {
            return unsettled(volts, FULL_SCALE);
        }
        self.count_sample(time);
        volts + self.array.read_noise()
    }

    fn expected_volts(&self, pixel: usize, exposed: Range<Time>) -> f64 {
        self.volts(LEADING + pixel, self.array.mean_electrons(pixel, &exposed))
    }

    fn array(&self) -> &Array {
        &self.array
    }

    fn array_mut(&mut self) -> &mut Array {
        &mut self.array
    }

    fn record(&mut self) -> &mut Record {
        &mut self.record
    }
}
