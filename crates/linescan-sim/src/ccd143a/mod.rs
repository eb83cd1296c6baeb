#![doc = include_str!("reference.md")]

mod analog;
mod layout;
mod logic;
mod rules;

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

pub use analog::Analog;
pub use layout::Layout;
use logic::{Cell, Output};

use crate::model::unsettled;
use crate::wire::Wire;
use crate::{Array, Model, Record, Rule, Scan, Slot, Time};

const PIXELS: usize = 2048;
/// Two registers of 1041 cells.
const SLOTS: usize = 2082;

const INPUTS: [&str; 4] = ["PHI_T", "PHI_X", "PHI_RA", "PHI_RB"];
const PHI_T: usize = 0;
const PHI_X: usize = 1;
const PHI_RA: usize = 2;

/// A CCD143A.
#[derive(Clone, Debug)]
pub struct Ccd143a {
    layout: Layout,
    analog: Analog,
    celsius: f64,
    period: Rule,
    settling: Time,
    multiplexed: bool,
    external_reset: bool,
    white_enabled: bool,
    positive: bool,
    transfer_high: bool,
    array: Array,
    record: Record,

    phi_t: Wire,
    phi_x: Wire,
    /// The edges of PHI_T since the last transfer.
    edges: Option<u64>,
    /// Both registers, interleaved in the order in which they come out.
    cells: VecDeque<Cell>,
    outputs: [Output; 2],
    scan: Option<Scan>,
}

impl Default for Ccd143a {
    fn default() -> Self {
        Self::new()
    }
}

impl Ccd143a {
    /// A typical chip at 25 °C on two channels, with its internal reset, negative-going video and
    /// no white reference.
    pub fn new() -> Self {
        Self {
            layout: Layout::default(),
            analog: Analog::default(),
            celsius: analog::ROOM_CELSIUS,
            period: rules::PERIOD,
            settling: rules::SETTLING,
            multiplexed: false,
            external_reset: false,
            white_enabled: false,
            positive: false,
            transfer_high: false,
            array: analog::array(),
            record: Record::default(),
            phi_t: Wire::default(),
            phi_x: Wire::default(),
            edges: None,
            cells: vec![Cell::default(); SLOTS].into(),
            outputs: [Output::default(); 2],
            scan: None,
        }
    }

    /// Puts both outputs on channel 0: A while PHI_T is high, and B while it is low.
    #[must_use]
    pub fn multiplexed(self) -> Self {
        Self { multiplexed: true, ..self }
    }

    /// Makes `PHI_RA` and `PHI_RB` inputs, active high. Nothing else then empties an output.
    ///
    /// Nine tenths of the read noise become [reset noise](Analog::reset_noise), and the two add
    /// up to the same noise as before.
    #[must_use]
    pub fn external_reset(mut self) -> Self {
        const SHARE: f64 = 0.9;
        let physics = self.array.physics_mut();
        let total = physics.read_noise.hypot(self.analog.reset_noise);
        self.analog.reset_noise = SHARE * total;
        physics.read_noise = (1.0 - SHARE * SHARE).sqrt() * total;
        Self { external_reset: true, ..self }
    }

    /// Lowers V_EI, which fills the white cells.
    #[must_use]
    pub fn white_reference(self) -> Self {
        Self { white_enabled: true, ..self }
    }

    /// Makes light raise the outputs.
    #[must_use]
    pub fn positive_going(self) -> Self {
        Self { positive: true, ..self }
    }

    /// Demands that PHI_X pulses while PHI_T is high, rather than low.
    #[must_use]
    pub fn transfer_while_high(self) -> Self {
        Self { transfer_high: true, ..self }
    }

    /// Allows PHI_T the typical 10 MHz, rather than the guaranteed 6 MHz.
    #[must_use]
    pub fn typical_limit(self) -> Self {
        Self { period: rules::TYPICAL_PERIOD, ..self }
    }

    /// Sets how long an output takes to settle: 40 ns at first.
    #[must_use]
    pub fn settling(self, time: Duration) -> Self {
        Self { settling: time.into(), ..self }
    }

    /// Sets where the cells lie.
    #[must_use]
    pub fn with_layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// Where the cells lie.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The registers' and outputs' figures.
    pub fn analog(&self) -> &Analog {
        &self.analog
    }

    /// The registers' and outputs' figures, to change them.
    pub fn analog_mut(&mut self) -> &mut Analog {
        &mut self.analog
    }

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
        let resets = rules::RESET_HIGH.into_iter().filter(|_| self.external_reset);
        [self.period].into_iter().chain(rules::FIXED).chain(resets).collect()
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
