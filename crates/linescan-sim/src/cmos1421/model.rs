//! The chip at its pins.

use std::ops::Range;

use super::layout::{INPUTS, TMS};
use super::{Cmos1421, FrontEnd, rules};
use crate::model::unsettled;
use crate::{Array, Model, Record, Rule, Slot, Time};

const FULL_SCALE_VOLTS: f64 = 2.0;

impl Model for Cmos1421 {
    fn name(&self) -> &'static str {
        "CMOS 1421"
    }

    fn inputs(&self) -> &'static [&'static str] {
        &INPUTS
    }

    fn outputs(&self) -> &'static [&'static str] {
        &["TDO"]
    }

    fn channels(&self) -> u8 {
        if self.front_end == FrontEnd::Apart { 4 } else { 2 }
    }

    fn full_scale(&self) -> f64 {
        FULL_SCALE_VOLTS
    }

    fn rules(&self) -> Vec<Rule> {
        rules::all(self.speed(), self.spacing())
    }

    fn power_up(&mut self) {
        (self.unreset, self.logic.mode) = (true, None);
    }

    fn assume_sampled(&mut self) {
        self.assume_sampled = true;
    }

    fn drive(&mut self, time: Time, input: usize, high: bool) {
        self.tms_wired |= input == TMS && high;
        if let Some(before) = self.pins.get_mut(input).and_then(|pin| pin.set(time, high)) {
            self.edge(time, input, high, before);
        }
    }

    fn level(&self, time: Time, _output: usize) -> bool {
        self.tdo.level(time)
    }

    fn settled(&self, time: Time, channel: u8) -> Option<Slot> {
        let (shown, _) = self.selected(channel)?;
        self.has_settled(shown, time).then(|| shown.slot())
    }

    fn sample(&mut self, time: Time, channel: u8) -> f64 {
        // An idle output is taken to read 0 V.
        let Some((shown, side)) = self.selected(channel) else { return 0.0 };
        let volts = self.volts(shown.slot(), side);
        if !self.has_settled(shown, time) {
            return unsettled(volts, FULL_SCALE_VOLTS);
        }
        self.count_sample();
        volts + self.sample_noise(shown.slot(), side)
    }

    fn expected_volts(&self, pixel: usize, exposed: Range<Time>) -> f64 {
        self.value(pixel, &exposed)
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
