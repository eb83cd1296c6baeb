//! From light to charge, and from charge to volts.

use std::ops::Range;

use super::Ccd143a;
use super::figures::{MILLIVOLT_DARK, ROOM_CELSIUS, TEST_VOLTS, WORST_DC_MISMATCH};
use super::layout::Source;
use crate::{Physics, Time};

impl Ccd143a {
    /// Gives the chip the datasheet's worst mismatches, 2 V and 100 mV in 800 mV.
    #[must_use]
    pub fn worst_mismatch(mut self) -> Self {
        self.analog.dc_mismatch = WORST_DC_MISMATCH;
        self.analog.video_mismatch = 0.1 / TEST_VOLTS;
        self
    }

    /// Gives the chip the datasheet's worst mismatches, transfer efficiency, PRNU and dark signal.
    #[must_use]
    pub fn worst_case(mut self) -> Self {
        let celsius = self.celsius;
        self.set_temperature(ROOM_CELSIUS);
        let physics = self.array.physics_mut();
        physics.prnu = 0.16 / TEST_VOLTS / 6.0;
        physics.dark_current = 2.0 * MILLIVOLT_DARK;
        self.analog.register_dark_current = MILLIVOLT_DARK;
        self.analog.transfer_inefficiency = 5e-5;
        self.set_temperature(celsius);
        self.worst_mismatch()
    }

    /// The package temperature in °C, which starts as 25.
    pub fn temperature(&self) -> f64 {
        self.celsius
    }

    /// Warms or cools the chip, which scales the dark currents as they now stand: their means
    /// double every 5 °C, and the differences between pixels every 8 °C. Charge that is not yet
    /// out counts as gathered at the new temperature.
    ///
    /// # Panics
    ///
    /// Unless `celsius` is within the storage range, −25 to 125.
    pub fn set_temperature(&mut self, celsius: f64) {
        assert!((-25.0..=125.0).contains(&celsius), "{celsius} °C is outside −25 to 125 °C");
        let rise = celsius - std::mem::replace(&mut self.celsius, celsius);
        let (mean, single) = ((rise / 5.0).exp2(), (rise / 8.0).exp2());
        let physics = self.array.physics_mut();
        physics.dark_current *= mean;
        physics.dark_current_spread *= single / mean;
        self.analog.register_dark_current *= mean;
    }

    /// What an empty cell reads in this slot, in volts. Only the slot's parity matters.
    pub fn dark_level(&self, slot: usize) -> f64 {
        self.array.physics().dark_level + side(slot) * self.analog.dc_mismatch
    }

    /// The gain for this slot, where 1 is the mean. Only the slot's parity matters.
    pub fn relative_gain(&self, slot: usize) -> f64 {
        1.0 + side(slot) * self.analog.video_mismatch
    }

    /// The output for a signal, in volts at the mean gain.
    pub(super) fn volts(&self, slot: usize, signal: f64) -> f64 {
        let sign = if self.positive { 1.0 } else { -1.0 };
        self.dark_level(slot) + sign * self.relative_gain(slot) * signal
    }

    /// The highest voltage at the worst mismatches, with some room.
    pub(super) fn ceiling(&self) -> f64 {
        let physics = self.array.physics();
        let dark = physics.dark_level + self.analog.dc_mismatch.abs().max(WORST_DC_MISMATCH) / 2.0;
        dark + physics.swing() * if self.positive { 1.25 } else { 0.25 }
    }

    /// The charge that a transfer puts into a slot.
    pub(super) fn packet(&mut self, slot: usize, exposed: Option<&Range<Time>>) -> f64 {
        let Physics { full_well, dark_current, .. } = *self.array.physics();
        let seconds = exposed.map_or(0.0, |span| (span.end - span.start).as_secs());
        let electrons = match (self.layout.source(slot), exposed) {
            (Source::Pixel(pixel), Some(exposed)) => self.array.collect(pixel, exposed),
            (Source::Pixel(pixel), None) => self.array.junk(pixel),
            (Source::Dark, _) => self.array.shot(dark_current * seconds),
            (Source::White, _) if self.white_enabled => self.analog.white * full_well,
            (Source::Isolation(pixel), _) => {
                let all = exposed.map_or(0.0, |exposed| self.array.mean_electrons(pixel, exposed));
                let light = (all - self.array.dark_current(pixel) * seconds).max(0.0);
                let stray = self.array.shot(self.analog.isolation_light * light);
                self.analog.isolation_offset * full_well + stray
            }
            (Source::White | Source::Nothing, _) => 0.0,
        };
        electrons.min(full_well)
    }
}

/// The share of a mismatch that falls on a slot's output.
fn side(slot: usize) -> f64 {
    if slot % 2 == 0 { -0.5 } else { 0.5 }
}
