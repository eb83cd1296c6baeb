//! How a sensor is connected.

use linescan_core::{Hertz, Nanos};

use super::part::Part;

/// The most pins that a board drives for one chip, and the most ADC channels that one needs.
const MAX_OUTPUTS: usize = 8;
const MAX_CHANNELS: usize = 4;
/// GPIO 0 and 1 are left for a UART.
const FIRST_GPIO: u8 = 2;

/// How a sensor is connected: the `WIRing` commands. Pins are GPIO numbers.
///
/// A [`Board`](crate::Board) wires the pins and the converter. The rest is done for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wiring {
    /// The pin for each of the part's [`outputs`](Part::outputs), if it is wired.
    pub outputs: [Option<u8>; MAX_OUTPUTS],
    /// The pin for the part's [`proof`](Part::proof), if it is wired.
    pub proof: Option<u8>,
    /// The trigger's input, while a trigger [is used](crate::Settings::uses_trigger).
    pub trigger: u8,
    /// The strobe's output, while a strobe [is used](crate::Settings::uses_strobe).
    pub strobe: u8,
    /// For each output, whether it passes an inverter on its way to the chip.
    pub inverted_outputs: [bool; MAX_OUTPUTS],
    /// Whether an amplifier inverts the chip's analogue output.
    pub inverted_video: bool,
    /// Whether the lamp is on while the strobe is low.
    pub inverted_strobe: bool,
    /// Whether the two sections of a TSL14xx are read at once.
    pub parallel: bool,
    /// Whether both ports of a CMOS 1421 are read.
    pub dual_port: bool,
    /// The time that the board's amplifier needs. `None` leaves it to the driver.
    pub settling: Option<Nanos>,
    /// The supply of a TCD1304 in millivolts, which limits its clock. `None` is 3.3 V.
    pub supply_mv: Option<u16>,
    /// The converter.
    pub adc: Adc,
}

/// The converter. The defaults for one on SPI are those of an AD7476A.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Adc {
    /// Whether it is on SPI, and not the microcontroller's own.
    pub spi: bool,
    /// The bits of a code.
    pub bits: u8,
    /// How many channels it converts, where the sensor allows a choice. `None` is the usual number.
    pub channels: Option<u8>,
    /// Its input for each of the sensor's [channels](crate::Settings::channels).
    pub inputs: [u8; MAX_CHANNELS],
    /// The pin for CS.
    pub select: u8,
    /// The pin for SCLK.
    pub clock: u8,
    /// The pin for the data that it sends.
    pub data: u8,
    /// How many bits of an SPI frame come before the code.
    pub leading: u8,
    /// How many come after it.
    pub trailing: u8,
    /// The fastest that SCLK may run.
    pub spi_clock: Hertz,
    /// The most conversions a second on SPI.
    pub rate: Hertz,
    /// How long after its start the microcontroller's own converter samples, if that is known.
    pub sampling_instant: Option<Nanos>,
}

impl Wiring {
    /// The usual pins of `part` on neighbouring GPIOs, with the strobe beside them.
    pub(crate) fn of(part: Option<Part>) -> Self {
        let usual = part.map_or(0, |part| part.pinout().usual);
        Self {
            outputs: core::array::from_fn(|pin| (pin < usual).then_some(FIRST_GPIO + pin as u8)),
            proof: None,
            trigger: 11,
            strobe: 10,
            inverted_outputs: [false; MAX_OUTPUTS],
            inverted_video: false,
            inverted_strobe: false,
            parallel: false,
            dual_port: false,
            settling: None,
            supply_mv: None,
            adc: Adc {
                spi: false,
                bits: 12,
                channels: None,
                inputs: [0, 1, 2, 3],
                select: 17,
                clock: 18,
                data: 16,
                leading: 4,
                trailing: 0,
                spi_clock: Hertz::mhz(20),
                rate: Hertz::mhz(1),
                sampling_instant: None,
            },
        }
    }
}

impl Adc {
    pub(crate) fn top_code(&self) -> u16 {
        u16::MAX.checked_shr(u16::BITS.saturating_sub(self.bits.into())).unwrap_or(0)
    }
}
