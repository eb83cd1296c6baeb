//! The chip at its pins.

use std::ops::Range;

use super::{Ccd143a, rules};
use crate::model::unsettled;
use crate::{Array, Model, Record, Rule, Slot, Time};

const INPUTS: [&str; 4] = ["PHI_T", "PHI_X", "PHI_RA", "PHI_RB"];
const PHI_T: usize = 0;
const PHI_X: usize = 1;
const PHI_RA: usize = 2;

impl Ccd143a {
    /// The output that a channel shows, and whether it is steady.
    fn selected(&self, time: Time, channel: u8) -> Option<(usize, bool)> {
        let (side, switched) = match channel {
            _ if channel >= self.channels() => return None,
            _ if !self.multiplexed => (usize::from(channel), None),
            _ => (usize::from(!self.phi_t.is_high()), self.phi_t.rose.max(self.phi_t.fell)),
        };
        let output = &self.outputs[side];
        let still = output.moved.max(switched).is_none_or(|moved| time >= moved + self.settling);
        Some((side, still && !output.reset.is_high()))
    }
}

impl Model for Ccd143a {
    fn name(&self) -> &'static str {
        "CCD143A"
    }

    fn inputs(&self) -> &'static [&'static str] {
        if self.external_reset { &INPUTS } else { &INPUTS[..PHI_RA] }
    }

    fn outputs(&self) -> &'static [&'static str] {
        &[]
    }

    fn channels(&self) -> u8 {
        if self.multiplexed { 1 } else { 2 }
    }

    fn full_scale(&self) -> f64 {
        self.ceiling()
    }

    fn rules(&self) -> Vec<Rule> {
        let resets =
            (0..2).filter(|_| self.external_reset).map(|side| self.pulses.reset_high(side));
        let transfer = [self.pulses.x_high(), self.pulses.x_setup(), self.pulses.x_hold()];
        let order = [rules::X_PHASE, rules::X_CLOCKED];
        [self.period, rules::LINE].into_iter().chain(transfer).chain(order).chain(resets).collect()
    }

    fn drive(&mut self, time: Time, input: usize, high: bool) {
        match input {
            _ if input >= self.inputs().len() => {}
            PHI_T => {
                if let Some(before) = self.phi_t.set(time, high) {
                    self.transport_moved(time, high, before);
                }
            }
            PHI_X => match self.phi_x.set(time, high) {
                Some(_) if high => self.transfer_rose(time),
                Some(before) => self.transfer_fell(time, before),
                None => {}
            },
            _ => self.drive_reset(time, input - PHI_RA, high),
        }
    }

    fn level(&self, _time: Time, _output: usize) -> bool {
        false
    }

    fn settled(&self, time: Time, channel: u8) -> Option<Slot> {
        let (side, steady) = self.selected(time, channel)?;
        self.outputs[side].shown.filter(|_| steady)
    }

    fn sample(&mut self, time: Time, channel: u8) -> f64 {
        let Some((side, steady)) = self.selected(time, channel) else { return 0.0 };
        if !steady {
            return unsettled(self.volts(side, self.signal(side)), self.full_scale());
        }
        // The edge that brings the last slot has already recorded its scan.
        let scan = self.scan.as_mut().or(self.record.scans.last_mut());
        if let (Some(_), Some(scan)) = (self.outputs[side].shown, scan) {
            scan.samples = scan.samples.saturating_add(1);
        }
        let noise = self.array.read_noise();
        self.volts(side, self.signal(side) + noise)
    }

    fn expected_volts(&self, pixel: usize, exposed: Range<Time>) -> f64 {
        let signal = self.array.physics().signal(self.array.mean_electrons(pixel, &exposed));
        self.volts(self.layout.pixels().start + pixel, signal + self.array.offset(pixel))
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

    /// Also takes away transfer inefficiency, both mismatches and all dark signal, so call it
    /// before the chip is boxed, and before any flaw that is wanted.
    fn ideal(mut self) -> Self {
        let physics = self.array.physics_mut();
        (physics.noise, physics.non_uniformity) = (false, false);
        (physics.image_lag, physics.dark_current) = (0.0, 0.0);
        let analog = &mut self.analog;
        (analog.dc_mismatch, analog.video_mismatch) = (0.0, 0.0);
        (analog.transfer_inefficiency, analog.register_dark_current) = (0.0, 0.0);
        self
    }
}
