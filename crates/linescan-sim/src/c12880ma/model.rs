//! The chip at its pins.

use std::ops::Range;

use super::{C12880ma, rules};
use crate::model::unsettled;
use crate::{Array, Model, Record, Rule, Slot, Time};

const INPUTS: [&str; 2] = ["CLK", "ST"];
const CLK: usize = 0;
const ST: usize = 1;
const OUTPUTS: [&str; 2] = ["EOS", "TRG"];
const EOS: usize = 0;
const SUPPLY_VOLTS: f64 = 5.0;

impl C12880ma {
    /// The pixel whose video pulse is under way, and whether it has settled.
    fn shown(&self, time: Time, channel: u8) -> Option<(usize, bool)> {
        let pixel = self.since_st_fell?.checked_sub(rules::FIRST_PIXEL_RISE)?;
        let pulsing = channel == 0 && pixel < rules::PIXELS as u64 && !self.clk.is_high();
        pulsing.then_some((pixel as usize, time >= self.clk.fell? + self.settling))
    }

    fn volts(&self, pixel: usize, electrons: f64) -> f64 {
        let physics = self.array.physics();
        physics.dark_level + physics.signal(electrons) + self.array.offset(pixel)
    }

    /// CLK, inverted and delayed.
    fn trg(&self, time: Time) -> bool {
        let followed = self.clk.rose.max(self.clk.fell).is_none_or(|at| time >= at + self.settling);
        self.clk.is_high() != followed
    }
}

impl Model for C12880ma {
    fn name(&self) -> &'static str {
        "C12880MA"
    }

    fn inputs(&self) -> &'static [&'static str] {
        &INPUTS
    }

    fn outputs(&self) -> &'static [&'static str] {
        &OUTPUTS
    }

    fn channels(&self) -> u8 {
        1
    }

    fn full_scale(&self) -> f64 {
        SUPPLY_VOLTS
    }

    fn rules(&self) -> Vec<Rule> {
        rules::FIXED.into_iter().chain(self.clock_never_stops.then_some(rules::STOPPED)).collect()
    }

    fn power_up(&mut self) {
        self.fresh = true;
    }

    fn drive(&mut self, time: Time, input: usize, high: bool) {
        match input {
            CLK => match self.clk.set(time, high) {
                Some(before) if high => self.clock_rose(time, before),
                Some(before) => self.clock_fell(time, before),
                None => {}
            },
            ST => match self.st.set(time, high) {
                Some(_) if high => self.st_rose(time),
                Some(_) => self.st_fell(time),
                None => {}
            },
            _ => {}
        }
    }

    fn level(&self, time: Time, output: usize) -> bool {
        match output {
            EOS => self.since_st_fell.is_some_and(|rises| self.eos.contains(&rises)),
            _ => self.trg(time),
        }
    }

    fn settled(&self, time: Time, channel: u8) -> Option<Slot> {
        let (pixel, settled) = self.shown(time, channel)?;
        settled.then_some(Slot::Pixel(pixel))
    }

    fn sample(&mut self, time: Time, channel: u8) -> f64 {
        let Some((pixel, settled)) = self.shown(time, channel) else {
            return self.array.physics().dark_level;
        };
        let volts = self.volts(pixel, self.held[pixel]);
        if !settled {
            return unsettled(volts, SUPPLY_VOLTS);
        }
        self.count_sample();
        volts + self.array.read_noise()
    }

    fn expected_volts(&self, pixel: usize, exposed: Range<Time>) -> f64 {
        self.volts(pixel, self.array.mean_electrons(pixel, &exposed))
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
