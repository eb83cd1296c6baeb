//! The description of a board, which a test hands to the binary under test.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::Sensor;

/// A Raspberry Pi and what is wired to it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[must_use]
pub struct Board {
    pub(crate) sensor: Sensor,
    pub(crate) light: (Vec<f64>, Duration),
    /// The label of each GPIO chip, by its path.
    pub(crate) chips: BTreeMap<String, String>,
    /// Whether the kernel has `CONFIG_GPIO_CDEV_V1`.
    pub(crate) gpio_v1: bool,
    pub(crate) wires: BTreeMap<u32, Wire>,
    pub(crate) straps: Vec<String>,
    pub(crate) pulses: BTreeMap<u32, Vec<Range<Duration>>>,
    pub(crate) watched: Option<u32>,
    pub(crate) converters: BTreeMap<String, Attachment>,
    pub(crate) gpio_cost: Duration,
    pub(crate) spi_cost: Duration,
    pub(crate) stall: Option<(u64, Duration)>,
    pub(crate) holders: BTreeMap<u32, String>,
    pub(crate) denied: Vec<String>,
}

/// An SPI converter.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Converter {
    /// 10 bits and eight inputs.
    Mcp3008,
    /// 12 bits and eight inputs.
    Mcp3208,
    /// 12 bits after four zeros.
    Ad7476,
    /// 12 bits after two zeros.
    Ads7883,
    /// An ADS7883 that puts out one leading zero, as a user has measured.
    Ads7883OneZero,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Wire {
    pub(crate) pin: String,
    pub(crate) inverted: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Attachment {
    pub(crate) converter: Converter,
    pub(crate) volts: f64,
    pub(crate) channels: Vec<u8>,
}

/// The number is not 0, so that a binary must find the header by its label.
pub(crate) const HEADER: &str = "/dev/gpiochip4";

impl Board {
    /// A sensor in the dark, with nothing wired. A GPIO call costs 1 µs, and an SPI call 10 µs.
    pub fn new(sensor: Sensor) -> Self {
        let chips = [("/dev/gpiochip0", "gpio-brcmstb@107d508500"), (HEADER, "pinctrl-rp1")];
        Self {
            sensor,
            light: (Vec::new(), Duration::from_secs(1)),
            chips: chips.map(|(path, label)| (path.into(), label.into())).into(),
            gpio_v1: true,
            wires: BTreeMap::new(),
            straps: Vec::new(),
            pulses: BTreeMap::new(),
            watched: None,
            converters: BTreeMap::new(),
            gpio_cost: Duration::from_micros(1),
            spi_cost: Duration::from_micros(10),
            stall: None,
            holders: BTreeMap::new(),
            denied: Vec::new(),
        }
    }

    /// Joins a line of the header to the input or output that the model calls `pin`.
    pub fn wire(mut self, line: u32, pin: &str) -> Self {
        self.wires.insert(line, Wire { pin: pin.into(), inverted: false });
        self
    }

    /// The same through an inverting level shifter.
    pub fn wire_inverted(mut self, line: u32, pin: &str) -> Self {
        self.wires.insert(line, Wire { pin: pin.into(), inverted: true });
        self
    }

    /// Ties an input of the model high.
    pub fn strap_high(mut self, pin: &str) -> Self {
        self.straps.push(pin.into());
        self
    }

    /// Has a line of the header read high during these times, as a trigger would.
    pub fn pulse(mut self, line: u32, times: impl IntoIterator<Item = Range<Duration>>) -> Self {
        self.pulses.entry(line).or_default().extend(times);
        self
    }

    /// Notes what is written to a line of the header, in [`Run::watched`](crate::Run::watched).
    pub fn watch(self, line: u32) -> Self {
        Self { watched: Some(line), ..self }
    }

    /// Puts a converter on the spidev `path`. Its range spans `volts` at the sensor's output, and
    /// its input k is joined to the model's channel `channels[k]`.
    pub fn converter(mut self, path: &str, kind: Converter, volts: f64, channels: &[u8]) -> Self {
        let attachment = Attachment { converter: kind, volts, channels: channels.into() };
        self.converters.insert(path.into(), attachment);
        self
    }

    /// Lights each pixel so that it gathers its share of a full well in `exposure`.
    pub fn light(self, shares: Vec<f64>, exposure: Duration) -> Self {
        Self { light: (shares, exposure), ..self }
    }

    /// Sets what a GPIO call costs, and an SPI call on top of its clocks.
    pub fn costs(self, gpio: Duration, spi: Duration) -> Self {
        Self { gpio_cost: gpio, spi_cost: spi, ..self }
    }

    /// Takes the CPU away for `time`, after so many conversions.
    pub fn stall(self, conversions: u64, time: Duration) -> Self {
        Self { stall: Some((conversions, time)), ..self }
    }

    /// Gives the header another label.
    pub fn label(mut self, label: &str) -> Self {
        self.chips.insert(HEADER.into(), label.into());
        self
    }

    /// Removes every GPIO chip.
    pub fn without_gpio(self) -> Self {
        Self { chips: BTreeMap::new(), ..self }
    }

    /// Leaves version 1 of the GPIO interface out of the kernel.
    pub fn without_gpio_v1(self) -> Self {
        Self { gpio_v1: false, ..self }
    }

    /// Removes every SPI device.
    pub fn without_spi(self) -> Self {
        Self { converters: BTreeMap::new(), ..self }
    }

    /// Has a line of the header taken by `holder`.
    pub fn busy(mut self, line: u32, holder: &str) -> Self {
        self.holders.insert(line, holder.into());
        self
    }

    /// Refuses to open the devices whose paths begin with `prefix`, such as `/dev/gpiochip`.
    pub fn deny(mut self, prefix: &str) -> Self {
        self.denied.push(prefix.into());
        self
    }
}
