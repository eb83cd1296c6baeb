#![doc = include_str!("reference.md")]

mod logic;
mod part;
mod rules;

use std::ops::Range;
use std::time::Duration;

use logic::{Integrators, Readout};
pub use part::Part;

use crate::model::unsettled;
use crate::wire::Wire;
use crate::{Array, Model, Record, Rule, Slot, Time};

const INPUTS: [&str; 3] = ["CLK", "SI", "HOLD"];
const CLK: usize = 0;
const SI: usize = 1;
const HOLD: usize = 2;
const SUPPLY_VOLTS: f64 = 5.0;

/// A TSL14xx, or several in cascade.
#[derive(Clone, Debug)]
pub struct Tsl14xx {
    part: Part,
    channels: u8,
    hold_apart: bool,
    linked: bool,
    settling: Time,
    assume_sampled: bool,
    array: Array,
    record: Record,

    clk: Wire,
    si: Wire,
    hold: Wire,
    /// Whether a rising edge has already found the present SI pulse.
    si_taken: bool,
    integrators: Integrators,
    /// The charge on each sampling capacitor.
    held: Vec<f64>,
    /// The exposure that `held` awaits its readout with.
    held_over: Option<Range<Time>>,
    readout: Option<Readout>,
    /// The last edge n + 1.
    emptied: Option<Time>,
    /// When SO is high.
    so: Range<Time>,
}

impl Tsl14xx {
    /// One device in serial wiring, on one channel, with HOLD tied to SI.
    pub fn new(part: Part) -> Self {
        Self::cascade(part, 1)
    }

    /// Several devices end to end, each SO feeding the next SI, with CLK, HOLD and AO joined.
    ///
    /// # Panics
    ///
    /// If `devices` is 0, or is more than 1 for the TSL1401CL, which has no SO.
    pub fn cascade(part: Part, devices: usize) -> Self {
        assert!(devices > 0, "a cascade needs at least one device");
        assert!(devices == 1 || part.sections() > 1, "the {} has no SO to cascade", part.name());
        let pixels = devices * part.sections() * part.section_pixels();
        Self {
            part,
            channels: 1,
            hold_apart: false,
            linked: true,
            settling: rules::SETTLING,
            assume_sampled: false,
            array: part::array(pixels),
            record: Record::default(),
            clk: Wire::default(),
            si: Wire::default(),
            hold: Wire::default(),
            si_taken: false,
            integrators: Integrators::Unknown,
            held: vec![0.0; pixels],
            held_over: None,
            readout: None,
            emptied: None,
            so: Time::ZERO..Time::ZERO,
        }
    }

    /// Parallel wiring: the first half of the line on channel 0 (AO1), the second on channel 1
    /// (AO2).
    ///
    /// # Panics
    ///
    /// For the TSL1401CL, which has one section.
    #[must_use]
    pub fn parallel(self) -> Self {
        assert!(self.part.sections() > 1, "the {} has only one section", self.name());
        Self { channels: 2, ..self }
    }

    /// Makes `HOLD` an input of its own.
    ///
    /// # Panics
    ///
    /// For the TSL1401CL and TSL1402R, which have no such pin.
    #[must_use]
    pub fn hold_apart(self) -> Self {
        assert!(self.part.has_hold(), "the {} has no HOLD pin", self.name());
        Self { hold_apart: true, ..self }
    }

    /// Sets how long the output takes to settle: 120 ns, unless an amplifier follows it.
    #[must_use]
    pub fn settling(self, time: Duration) -> Self {
        Self { settling: time.into(), ..self }
    }

    /// Leaves SI2 unwired, so that only the first section is read out and SO never rises.
    #[must_use]
    pub fn si2_unwired(self) -> Self {
        Self { linked: false, ..self }
    }

    /// How many pixels are in series: the datasheet's n.
    fn chain(&self) -> usize {
        self.held.len() >> (self.channels - 1)
    }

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
        rules::all(self.chain())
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
