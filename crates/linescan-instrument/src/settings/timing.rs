//! From settings to a driver's timing.

use core::ops::Range;
use core::time::Duration;

use linescan_core::sync::Synced;
use linescan_core::waveform::Protocol;
use linescan_core::{ConfigError, Schedule};

use super::any::{AnyTiming, Driver};
use super::part::{Family, Part};
use super::pins;
use super::sync::synced;
use super::values::{Mode, Settings};
use crate::error::{Code, Error};

/// The code that stands for zero where samples are subtracted.
pub(crate) const PEDESTAL: u16 = 1024;
const USUAL_EXPOSURE: Duration = Duration::from_millis(10);

/// Makes each setting that is `Some`, by the config's method of that name.
macro_rules! optionally {
    ($config:expr, $($method:ident: $value:expr),*) => {{
        let config = $config;
        $(let config = $value.map_or(config, |value| config.$method(value));)*
        config
    }};
}

impl Settings {
    /// The exposure, its limits and the line rate that these settings give on ideal hardware.
    ///
    /// # Errors
    ///
    /// If no part is chosen, or with the driver's reason if it refuses them.
    pub fn schedule(&self) -> Result<Schedule, Error> {
        Ok(self.timing()?.schedule())
    }

    /// How many of the converter's inputs the sensor is read on.
    pub fn channels(&self) -> u8 {
        self.wiring.adc.channels.unwrap_or(self.channel_choices()[0])
    }

    /// The codes from dark to saturated, if the sensor's output fills the converter's range.
    pub(crate) fn usual_levels(&self) -> Range<u16> {
        let (dark, top) = (self.pedestal(), self.wiring.adc.top_code());
        dark..dark.saturating_add(top - top / 20)
    }

    /// The code that a read is on top of.
    fn pedestal(&self) -> u16 {
        let subtracts = match self.part.map(|part| part.family) {
            Some(Family::Cmos) => self.mode == Mode::Rai || !self.is_usual(),
            Some(Family::Ccd | Family::Toshiba(_)) => !self.raw,
            Some(Family::Tsl(_) | Family::Hamamatsu(_) | Family::Spectrometer) | None => false,
        };
        if subtracts { PEDESTAL } else { 0 }
    }

    pub(crate) fn timing(&self) -> Result<Synced<AnyTiming>, Error> {
        let part = self.part.ok_or_else(no_sensor)?;
        self.check_options(part)?;
        pins::check(self)?;
        if let Some(period) = self.line_period.filter(|_| !self.uses_trigger()) {
            // A driver overlaps its lines only if it is given no period.
            let fastest = Self { line_period: None, ..self.clone() }.timing();
            if fastest.as_ref().is_ok_and(|it| it.schedule().line_period() == period) {
                return fastest;
            }
        }
        let driver = match self.driver(part, self.exposure.unwrap_or(USUAL_EXPOSURE)) {
            Err(error) if self.exposure.is_none() && error.rule().name() == "the exposure" => {
                self.driver(part, Duration::from_nanos(error.limit()))
            }
            driver => driver,
        };
        synced(AnyTiming::new(driver?, &self.wiring), self)
    }

    /// The usual number of channels, and the other that can be had.
    fn channel_choices(&self) -> [u8; 2] {
        let outputs = if self.wiring.parallel || self.wiring.dual_port { 2 } else { 1 };
        match (self.part.map(|part| part.family), self.mode) {
            (Some(Family::Cmos), Mode::Rai | Mode::Brai) => [outputs, 2 * outputs],
            (Some(Family::Ccd), _) => [2, 1],
            _ => [outputs; 2],
        }
    }

    /// Whether the sensor is read on its usual number of channels.
    fn is_usual(&self) -> bool {
        self.channels() == self.channel_choices()[0]
    }

    /// Refuses what this part's driver would never be told.
    fn check_options(&self, part: Part) -> Result<(), Error> {
        let (wiring, family, name) = (&self.wiring, part.family, part.name());
        let (is_cmos, is_toshiba) = (family == Family::Cmos, matches!(family, Family::Toshiba(_)));
        let options = [
            ("WIRing:SECTions", wiring.parallel, matches!(family, Family::Tsl(_))),
            ("WIRing:PORTs", wiring.dual_port, is_cmos),
            ("WIRing:SETTling", wiring.settling.is_some(), !is_cmos),
            ("SENSe:MODE", self.mode != Mode::default(), is_cmos),
            ("SENSe:GAIN", self.low_gain, is_cmos),
            ("SENSe:FOWLer", self.fowler > 0, is_cmos),
            ("SENSe:FLUShes", self.flushes.is_some(), !is_cmos && family != Family::Spectrometer),
            ("SENSe:RAW", self.raw, family == Family::Ccd || is_toshiba),
            ("WIRing:SUPPly", wiring.supply_mv.is_some(), is_toshiba),
        ];
        for (header, is_given, is_taken) in options {
            Code::Conflict
                .unless(!is_given || is_taken, format_args!("the {name} takes no {header}"))?;
        }
        let cause = "Fowler sampling needs SENSe:MODE MRDI";
        Code::Conflict.unless(self.fowler == 0 || self.mode == Mode::Mrdi, cause)?;
        let cause = "a converter has from 8 to 16 bits";
        Code::OutOfRange.unless((8..=16).contains(&wiring.adc.bits), cause)?;
        let ([usual, other], channels) = (self.channel_choices(), self.channels());
        Code::Conflict.unless(
            channels == usual || channels == other,
            format_args!("in this wiring and mode the {name} cannot use {channels} channels"),
        )
    }

    fn driver(&self, part: Part, exposure: Duration) -> Result<Driver, ConfigError> {
        let Self { wiring, line_period, flushes, .. } = self;
        let clock = self.clock.unwrap_or(part.usual_clock());
        let top = wiring.inverted_video.then_some(wiring.adc.top_code());
        macro_rules! checked {
            ($config:expr $(, $method:ident: $value:expr)*) => {{
                let config = $config.clock(clock).exposure(exposure);
                optionally!(config, line_period: line_period $(, $method: $value)*).check()?
            }};
        }
        Ok(match part.family {
            Family::Tsl(part) => {
                use tsl1410r::Config;
                let config = if wiring.parallel { Config::parallel() } else { Config::serial() };
                let config = config.part(part);
                Driver::Tsl(
                    checked!(config, flushes: flushes, settling: wiring.settling, inverted: top),
                )
            }
            Family::Cmos => Driver::Cmos(checked!(self.cmos(), inverted: top)),
            Family::Ccd => {
                Driver::Ccd(checked!(self.ccd(), flushes: flushes, settling: wiring.settling))
            }
            Family::Hamamatsu(part) => {
                let config = hamamatsu_s1012x::Config::new(part);
                Driver::Hamamatsu(
                    checked!(config, flushes: flushes, settling: wiring.settling, inverted: top),
                )
            }
            Family::Toshiba(part) => Driver::Toshiba(
                checked!(self.toshiba(part), flushes: flushes, settling: wiring.settling),
            ),
            Family::Spectrometer => {
                let config = c12880ma::Config::new();
                Driver::Spectrometer(checked!(config, settling: wiring.settling, inverted: top))
            }
        })
    }

    fn cmos(&self) -> cmos1421::Config<'static> {
        use cmos1421::{Config, Gain};
        let config = match self.mode {
            Mode::Rai => Config::rai(),
            Mode::Brai => Config::brai(),
            Mode::Roi => Config::roi(),
            Mode::Mrdi if self.fowler > 0 => Config::fowler(self.fowler),
            Mode::Mrdi => Config::mrdi(1),
        };
        let config = if self.wiring.dual_port { config.dual_port() } else { config };
        let config = if self.is_usual() { config } else { config.outputs_apart() };
        config.pedestal(PEDESTAL).gain(if self.low_gain { Gain::Low } else { Gain::High })
    }

    fn ccd(&self) -> ccd143a::Config {
        use ccd143a::{Config, Layout};
        let config = if self.is_usual() { Config::two_channels() } else { Config::multiplexed() };
        let config = if self.raw { config.raw() } else { config.pedestal(PEDESTAL) };
        let inverted = self.wiring.inverted_video.then_some(Layout::ASSUMED.positive_going());
        optionally!(config, layout: inverted)
    }

    fn toshiba(&self, part: tcd1304::Part) -> tcd1304::Config {
        let config = tcd1304::Config::new(part);
        let config = if self.raw { config.raw() } else { config.pedestal(PEDESTAL) };
        let config = if self.wiring.inverted_video { config.inverting_amplifier() } else { config };
        optionally!(config, supply_mv: self.wiring.supply_mv)
    }
}

pub(crate) fn no_sensor() -> Error {
    Code::Conflict.because("no sensor is chosen: send SENSe:TYPE and its name")
}
