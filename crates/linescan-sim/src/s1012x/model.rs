//! The chip at its pins.

use std::ops::Range;

use super::chip::Readout;
use super::{EosWidth, FrontEnd, S1012x, rules};
use crate::model::unsettled;
use crate::{Array, Model, Record, Rule, Slot, Time};

const INPUTS: [&str; 5] = ["CLK", "ST", "INT", "RESET", "CLAMP"];
const CLK: usize = 0;
const ST: usize = 1;
const INT: usize = 2;
const RESET: usize = 3;
const CLAMP: usize = 4;

impl Model for S1012x {
    fn name(&self) -> &'static str {
        self.part.name()
    }

    fn inputs(&self) -> &'static [&'static str] {
        match self.front_end {
            FrontEnd::SelfTimed => &INPUTS[..RESET],
            FrontEnd::Reset => &INPUTS[..CLAMP],
            FrontEnd::ResetAndClamp => &INPUTS,
        }
    }

    fn outputs(&self) -> &'static [&'static str] {
        &["EOS"]
    }

    fn channels(&self) -> u8 {
        1
    }

    fn full_scale(&self) -> f64 {
        1.08 * self.array.physics().swing() + self.reset_level()
    }

    fn rules(&self) -> Vec<Rule> {
        let int_width = rules::int_width(self.part, &self.board);
        let switches = [rules::reset(&self.board), rules::clamp(&self.board)];
        let wired = switches.into_iter().take(self.inputs().len() - RESET);
        rules::chip(self.part, self.pixels()).chain([int_width]).chain(wired).collect()
    }

    fn drive(&mut self, time: Time, input: usize, high: bool) {
        match input {
            _ if input >= self.inputs().len() => {}
            CLK => match self.clk.set(time, high) {
                Some(before) if !high => self.clock_fell(time, before),
                _ => {}
            },
            ST => {
                if let Some(before) = self.st.set(time, high) {
                    self.start_moved(time, before);
                }
            }
            INT => match self.int.set(time, high) {
                Some(_) if high => self.int_rose(time),
                Some(_) => self.int_fell(time),
                None => {}
            },
            RESET => self.drive_reset(time, high),
            _ => self.drive_clamp(time, high),
        }
    }

    fn level(&self, _time: Time, _output: usize) -> bool {
        let past_the_end = self.readout.as_ref().is_some_and(|it| it.edges > self.pixels());
        let in_its_half = match self.eos_width {
            EosWidth::WholeClock => true,
            EosWidth::LowHalf => !self.clk.is_high(),
            EosWidth::HighHalf => self.clk.is_high(),
        };
        (past_the_end && in_its_half) == self.eos_active
    }

    fn settled(&self, time: Time, channel: u8) -> Option<Slot> {
        self.shown().filter(|_| channel == 0 && !self.is_moving(time))
    }

    fn sample(&mut self, time: Time, channel: u8) -> f64 {
        if channel != 0 {
            return 0.0;
        }
        self.trickle(time);
        if self.is_moving(time) {
            return unsettled(self.volts(), self.full_scale());
        }
        if let (Some(_), Some(Readout { scan, .. })) = (self.shown(), &mut self.readout) {
            scan.samples = scan.samples.saturating_add(1);
        }
        self.volts() + self.array.read_noise()
    }

    fn expected_volts(&self, pixel: usize, exposed: Range<Time>) -> f64 {
        self.reset_level() + self.step(pixel, self.array.mean_electrons(pixel, &exposed))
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
