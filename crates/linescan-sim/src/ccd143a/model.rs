//! The chip at its pins.

use std::ops::Range;

use super::chip::Level;
use super::{Ccd143a, rules};
use crate::model::unsettled;
use crate::{Array, Model, Record, Rule, Slot, Time};

const INPUTS: [&str; 6] = ["PHI_T", "PHI_X", "PHI_RA", "PHI_RB", "PHI_SHGA", "PHI_SHGB"];
const WITHOUT_RESETS: [&str; 4] = ["PHI_T", "PHI_X", "PHI_SHGA", "PHI_SHGB"];
const PHI_T: usize = 0;
const PHI_X: usize = 1;
const PHI_RA: usize = 2;
const PHI_SHGA: usize = 4;

impl Ccd143a {
    /// The output that a channel shows, its level, and whether it is steady.
    fn selected(&self, time: Time, channel: u8) -> Option<(usize, Level, bool)> {
        let (side, switched) = match channel {
            _ if channel >= self.channels() => return None,
            _ if !self.multiplexed => (usize::from(channel), None),
            _ => (usize::from(!self.phi_t.is_high()), self.phi_t.rose.max(self.phi_t.fell)),
        };
        let level = self.output(side);
        let still = level.moved.max(switched).is_none_or(|moved| time >= moved + self.settling);
        Some((side, level, still && !level.is_spoilt))
    }
}

impl Model for Ccd143a {
    fn name(&self) -> &'static str {
        "CCD143A"
    }

    fn inputs(&self) -> &'static [&'static str] {
        match (self.external_reset, self.external_gates) {
            (false, false) => &INPUTS[..PHI_RA],
            (true, false) => &INPUTS[..PHI_SHGA],
            (false, true) => &WITHOUT_RESETS,
            (true, true) => &INPUTS,
        }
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
        let gates = (0..2).filter(|_| self.external_gates).flat_map(|side| {
            [rules::gate_high(side, self.settling), rules::gate_setup(side, self.settling)]
        });
        let always = [self.period, rules::LINE].into_iter().chain(transfer).chain(order);
        always.chain(resets).chain(gates).collect()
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
            ..PHI_SHGA if self.external_reset => self.drive_reset(time, input % 2, high),
            _ => self.drive_gate(time, input % 2, high),
        }
    }

    fn level(&self, _time: Time, _output: usize) -> bool {
        false
    }

    fn settled(&self, time: Time, channel: u8) -> Option<Slot> {
        let (_, level, steady) = self.selected(time, channel)?;
        level.slot.filter(|_| steady)
    }

    fn sample(&mut self, time: Time, channel: u8) -> f64 {
        let Some((side, level, steady)) = self.selected(time, channel) else { return 0.0 };
        if !steady {
            return unsettled(self.volts(side, level.signal), self.full_scale());
        }
        // The edge that brings the last slot has already recorded its scan.
        let scan = self.scan.as_mut().or(self.record.scans.last_mut());
        if let (Some(_), Some(scan)) = (level.slot, scan) {
            scan.samples = scan.samples.saturating_add(1);
        }
        let noise = self.array.read_noise();
        self.volts(side, level.signal + noise)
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
