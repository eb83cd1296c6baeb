//! External converters that send a frame whenever they are selected.

use linescan_core::gpio::Numbered;
use linescan_core::rule::{Rule, Unit};
use linescan_core::{ConfigError, Hertz, Nanos};

use super::describe::{Clocks, DataPin, Describe, opaque};
use super::parallel::{STOPPED, WIRED};
use crate::board::{Converter, Kind, SpiAdc};
use crate::margins::PADS_NS;
use crate::program::reader::{AFTER_SPI_FRAME, LONGEST_SPI_LINE};
use crate::rate::Rate;

const FEWEST_BITS: Rule =
    Rule::at_least("an SPI converter's number of bits", Unit::Count, "it needs a code");
const MOST_BITS: Rule =
    Rule::at_most("an SPI converter's number of bits", Unit::Count, "a code is a `u16`");
const MOST_CLOCKS: Rule =
    Rule::at_most("the clocks of an SPI frame", Unit::Count, "the PIO collects a frame in a word");
const SLOWEST: Rule =
    Rule::at_least("the SPI clock", Unit::Hertz, "the slowest that the PIO's divider reaches");

const SLOWEST_HZ: u64 = 1_000;
/// How long the sensor's pins stay after CS falls: twice the AD7476A's aperture delay.
const APERTURE_NS: u64 = 20;
/// The fewest cycles for which SCLK is low: one to lower it, and one to read.
const LEAST_HALF: u64 = 2;

/// The bits that an SPI converter sends, and how quickly it can.
///
/// ```no_run,standalone_crate
/// use linescan_core::{Hertz, Nanos};
/// use linescan_pio::Frame;
///
/// // A 16-bit converter of 100 kS/s, whose code follows four zeros.
/// let frame = Frame::new(4, 16, 0, Hertz::khz(2_500), Hertz::khz(100)).access_time(Nanos::ns(120));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Frame {
    leading: u8,
    bits: u8,
    trailing: u8,
    clock: Hertz,
    rate: Hertz,
    access_time: Nanos,
    quiet_time: Nanos,
}

impl Frame {
    /// The 12-bit AD7476A at 1 MS/s, with SCLK at up to 20 MHz (Analog Devices, Rev. F, Table 4).
    pub const AD7476A: Self = Self::new(4, 12, 0, Hertz::mhz(20), Hertz::mhz(1));

    /// A code of up to 16 `bits`, highest first, between so many `leading` and `trailing` bits that
    /// are ignored: up to 32 in all. The first appears when CS falls, and each of the others when
    /// SCLK does. SCLK may run at up to `clock`, and conversions at up to `rate`.
    pub const fn new(leading: u8, bits: u8, trailing: u8, clock: Hertz, rate: Hertz) -> Self {
        let (access_time, quiet_time) = (Nanos::ns(40), Nanos::ns(90));
        Self { leading, bits, trailing, clock, rate, access_time, quiet_time }
    }

    /// The datasheet's longest time from a falling edge to a valid bit. It starts as 40 ns. SCLK is
    /// slowed for it, with 10 ns more for the chip's pads.
    #[must_use]
    pub const fn access_time(self, time: Nanos) -> Self {
        Self { access_time: time, ..self }
    }

    /// The least time from a frame's last falling edge to the next fall of CS. It starts as 90 ns:
    /// the AD7476A takes 36 to let go of its output, and then needs 50 of quiet.
    #[must_use]
    pub const fn quiet_time(self, time: Nanos) -> Self {
        Self { quiet_time: time, ..self }
    }
}

/// One external ADC of the AD7476's kind, clocked by the PIO: it samples when CS falls, takes no
/// command, and sends that sample at once. SCLK rests high, as in SPI mode 2.
pub struct Spi<Cs, Sclk, Data> {
    select: Cs,
    clock: Sclk,
    data: Data,
    frame: Frame,
}

impl<Cs, Sclk, Data> Spi<Cs, Sclk, Data> {
    /// `select` and `clock` are pins in the PIO's function, which do not lie between those of the
    /// sensor. `data` is an input.
    pub const fn new(select: Cs, clock: Sclk, data: Data, frame: Frame) -> Self {
        Self { select, clock, data, frame }
    }

    /// Gives back CS, SCLK and the data pin.
    pub fn release(self) -> (Cs, Sclk, Data) {
        (self.select, self.clock, self.data)
    }
}

impl<V, Cs: Numbered<V>, Sclk: Numbered<V>, Data: DataPin> Describe<V> for Spi<Cs, Sclk, Data> {
    fn describe(&self, Clocks { system_hz, .. }: Clocks) -> Result<Converter, ConfigError> {
        let Frame { leading, bits, trailing, clock, rate, access_time, quiet_time } = self.frame;
        let clocks = u64::from(leading) + u64::from(bits) + u64::from(trailing);
        FEWEST_BITS.check(1, bits.into())?;
        MOST_BITS.check(u16::BITS.into(), bits.into())?;
        MOST_CLOCKS.check(u32::BITS.into(), clocks)?;
        STOPPED.check(1, rate.as_hz().into())?;
        let valid_ns = u64::from(access_time.as_ns()) + PADS_NS;
        SLOWEST.check(SLOWEST_HZ, u64::from(clock.as_hz()).min(1_000_000_000 / valid_ns))?;
        WIRED.require(self.select.number().is_some() && self.clock.number().is_some())?;

        // The reader steps once in `divider` cycles, and sees a bit one or two before its end.
        let system = Rate::new(system_hz);
        let fastest = system_hz.div_ceil(clock.as_hz()).into();
        let cycles = |early: u64| (system.cycles(valid_ns) + early).max(fastest);
        let divider = cycles(2).div_ceil(2 * u64::from(LONGEST_SPI_LINE));
        let period = cycles(divider.min(2)).div_ceil(divider).max(2 * LEAST_HALF);
        let (high, low) = (period.div_ceil(2), period / 2);
        let last_fall = (1 + high + (clocks - 1) * period) * divider;
        let after =
            ((period + AFTER_SPI_FRAME) * divider).max(system.cycles(quiet_time.as_ns().into()));
        // A divided reader may be that late to see the flag, and again to lower CS.
        let lateness = 2 * (divider - 1);
        let adc = SpiAdc {
            select: self.select.number().unwrap_or(0),
            clock: self.clock.number().unwrap_or(0),
            data: self.data.gpio(),
            clocks: clocks as u8,
            bits,
            trailing,
            high: high as u8,
            low: low as u8,
            divider: divider as u16,
        };
        let slowest = u64::from(system_hz.div_ceil(rate.as_hz()));
        Ok(Converter {
            kind: Kind::Spi(adc),
            channels: 1,
            spacing: (last_fall + after).max(slowest) + lateness,
            aperture: system.cycles(APERTURE_NS) + lateness,
        })
    }
}

opaque!(Spi<Cs, Sclk, Data>);
