//! The chip at its pins.

use std::ops::Range;

use super::{Tsl14xx, rules};
use crate::model::unsettled;
use crate::{Array, Model, Record, Rule, Slot, Time};

const INPUTS: [&str; 3] = ["CLK", "SI", "HOLD"];
const CLK: usize = 0;
const SI: usize = 1;
const HOLD: usize = 2;
const SUPPLY_VOLTS: f64 = 5.0;

impl Tsl14xx {
    /// The pixel that is switched to a channel, settled or not.
    fn selected(&self, channel: u8) -> Option<usize> {
        let pixel = usize::from(channel) * self.chain() + self.readout.as_ref()?.edges - 1;
        let reached = self.linked || pixel < self.part.section_pixels();
        (channel < self.channels && reached).then_some(pixel)
    }

    fn volts(&self, pixel: usize, electrons: f64) -> f64 {
        let physics = self.array.physics();
        let signal = physics.signal(electrons);
        let saturated = electrons >= physics.full_well;
        let level = if saturated { signal } else { signal + self.array.offset(pixel) };
        physics.dark_level + level.min(physics.swing())
    }
}

impl Model for Tsl14xx {
    fn name(&self) -> &'static str {
        self.part.name()
    }

    fn inputs(&self) -> &'static [&'static str] {
        if self.hold_apart { &INPUTS } else { &INPUTS[..HOLD] }
    }

    fn outputs(&self) -> &'static [&'static str] {
        if self.part.sections() > 1 { &["SO"] } else { &[] }
    }

    fn channels(&self) -> u8 {
        self.channels
    }

    fn full_scale(&self) -> f64 {
        SUPPLY_VOLTS
    }

    fn rules(&self) -> Vec<Rule> {
        rules::all(self.chain(), self.hold_apart)
    }

    fn assume_sampled(&mut self) {
        self.assume_sampled = true;
    }

    fn drive(&mut self, time: Time, input: usize, high: bool) {
        match input {
            CLK => match self.clk.set(time, high) {
                Some(before) if high => self.clock_rose(time, before),
                Some(before) => _ = self.record.check_since(&rules::HIGH, time, before.rose),
                None => {}
            },
            SI if self.si.set(time, high).is_some() => {
                self.si_taken = false;
                if high && self.hold_apart {
                    self.check_idle(time);
                } else if high {
                    self.hold_rose(time);
                }
            }
            HOLD if self.hold_apart && self.hold.set(time, high).is_some() && high => {
                self.hold_rose(time);
            }
            _ => {}
        }
    }

    fn level(&self, time: Time, _output: usize) -> bool {
        self.linked && self.so.contains(&time)
    }

    fn settled(&self, time: Time, channel: u8) -> Option<Slot> {
        let pixel = self.selected(channel)?;
        (time >= self.clk.rose? + self.settling).then_some(Slot::Pixel(pixel))
    }

    fn sample(&mut self, time: Time, channel: u8) -> f64 {
        // A floating output is taken to read 0 V.
        let (Some(pixel), Some(readout)) = (self.selected(channel), &self.readout) else {
            return 0.0;
        };
        let physics = self.array.physics();
        let late = time - self.clk.rose.unwrap_or(time) - rules::LONGEST_PERIOD;
        let retained = physics.retained((readout.overdue + late).as_secs());
        let volts = self.volts(pixel, self.held[pixel].min(physics.full_well) * retained);
        if self.settled(time, channel).is_none() {
            return unsettled(volts, SUPPLY_VOLTS);
        }
        self.count_sample(time);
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
