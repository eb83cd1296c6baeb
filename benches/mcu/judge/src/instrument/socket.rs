//! The sensor on a Pico's pins, wired as the instrument expects unless it is told otherwise.

use linescan_sim::tsl14xx::{Part, Tsl14xx};
use linescan_sim::{Model, Time};

use crate::tags::Tagger;
use crate::wiring::Converter;

/// The sensor's inputs lie from this GPIO up.
pub const FIRST_GPIO: usize = 2;
pub const STROBE_GPIO: usize = 10;
pub const TRIGGER_GPIO: usize = 11;
/// Where the sensor's digital output is. The instrument does not look there by default.
pub const PROOF_GPIO: usize = 12;

const TOP_CODE: f64 = 4095.0;

/// What the converter makes of the sensor's output.
pub enum Reading {
    Tags(Tagger),
    /// Its voltage, of which `full_scale` is the top code.
    Volts {
        full_scale: f64,
    },
}

pub struct Socket {
    pub model: Box<dyn Model>,
    /// Whether each of its inputs has an inverter before it.
    pub is_inverted: bool,
    pub converter: Converter,
    /// The model's channel on each of the converter's inputs.
    pub channels: [u8; 3],
    pub reading: Reading,
    pub strobe: Strobe,
}

#[derive(Debug, Default)]
pub struct Strobe {
    pub is_high: bool,
    pub rises: usize,
}

impl Socket {
    pub fn new(mut model: impl Model + 'static) -> Self {
        model.power_up();
        Self {
            model: Box::new(model),
            is_inverted: false,
            converter: Converter::OnChip,
            channels: [0, 1, 2],
            reading: Reading::Tags(Tagger::default()),
            strobe: Strobe::default(),
        }
    }

    pub fn tsl1410r() -> Self {
        Self::new(Tsl14xx::new(Part::Tsl1410r))
    }

    pub fn drive(&mut self, time: Time, gpio: usize, high: bool) {
        let input = gpio.checked_sub(FIRST_GPIO).filter(|&it| it < self.model.inputs().len());
        if let Some(input) = input {
            self.model.drive(time, input, high != self.is_inverted);
        } else if gpio == STROBE_GPIO {
            self.strobe.rises += usize::from(high && !self.strobe.is_high);
            self.strobe.is_high = high;
        }
    }

    pub fn sample(&mut self, time: Time, input: usize) -> u16 {
        let channel = self.channels[input];
        match &mut self.reading {
            Reading::Tags(tagger) => tagger.sample(&mut self.model, time, channel),
            Reading::Volts { full_scale } => {
                let share = self.model.sample(time, channel) / *full_scale;
                (share.clamp(0.0, 1.0) * TOP_CODE).round() as u16
            }
        }
    }

    pub fn proof(&self, time: Time) -> bool {
        !self.model.outputs().is_empty() && self.model.level(time, 0)
    }

    /// Which readout `line` is the whole of, if each pixel has the `value` that belongs there.
    pub fn readout(&self, line: &[u16], value: impl Fn(usize, usize) -> u16) -> Option<usize> {
        let Reading::Tags(tagger) = &self.reading else { return None };
        let gain = self.converter.gain();
        let is_right = |&readout: &usize| {
            line.iter().enumerate().all(|(pixel, &code)| code == gain * value(pixel, readout))
        };
        (0..tagger.readouts()).rfind(is_right).filter(|_| line.len() == self.model.pixels())
    }
}
