//! The options that all commands share.

use std::time::Duration;

use anyhow::{Result, anyhow, bail, ensure};
use linescan_core::rule::Unit;
use linescan_core::time::nanoseconds;
use linescan_core::{ConfigError, Hertz, Nanos};

use super::cmos::{Cmos, Mode, Ports};
use super::tsl::{Tsl, Wiring};
use super::{Chip, Settings, ccd, folded, hamamatsu, tsl};
use crate::board::file::Description;
use crate::quantity::{RATE_UNITS, TIME_UNITS, exactly, parse_rate, parse_time};

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Sensor")]
pub(crate) struct Options {
    /// tsl1410r, cmos1421, ccd143a, s10121-512, s15909-1024, a sibling, or an order code
    #[arg(long, value_name = "PART")]
    sensor: String,
    /// The pixel clock, or φT, such as 8MHz [default: 1MHz; Hamamatsu: the part's fastest]
    #[arg(long, value_name = "RATE", value_parser = parse_rate, allow_hyphen_values = true)]
    pub(crate) clock: Option<Hertz>,
    /// The exposure, such as 5ms [default: 10ms, or the least if that is longer]
    #[arg(long, value_name = "TIME", value_parser = parse_time, allow_hyphen_values = true)]
    pub(crate) exposure: Option<Duration>,
    /// How the two sections of a TSL14xx are joined [default: serial]
    #[arg(long, ignore_case = true)]
    wiring: Option<Wiring>,
    /// The acquisition mode of a CMOS 1421 [default: rai]
    #[arg(long, ignore_case = true)]
    mode: Option<Mode>,
    /// The output ports of a CMOS 1421 [default: single]
    #[arg(long, ignore_case = true)]
    ports: Option<Ports>,
}

impl Options {
    #[cfg(test)]
    pub(crate) fn of(sensor: &str) -> Self {
        Self { sensor: sensor.into(), ..Self::default() }
    }

    pub(crate) fn chip(&self) -> Result<Box<dyn Chip>> {
        let name = folded(&self.sensor);
        let (mut wiring, mut mode, mut ports) = (self.wiring, self.mode, self.ports);
        let chip: Box<dyn Chip> = if let Some(part) = tsl::part(&name) {
            Box::new(Tsl::new(part, wiring.take().unwrap_or_default())?)
        } else if let Some(part) = hamamatsu::part(&name) {
            Box::new(part)
        } else if name == "cmos1421" {
            Box::new(Cmos(mode.take().unwrap_or_default(), ports.take().unwrap_or_default()))
        } else if name == "ccd143a" || name == "ccd143adc" {
            Box::new(ccd::Ccd)
        } else {
            let known = tsl::names().chain(["cmos1421".into(), "ccd143a".into()]);
            let known = Vec::from_iter(known.chain(hamamatsu::names())).join(", ");
            bail!("`{}` is no sensor that linescan knows: {known}", self.sensor);
        };
        let name = chip.name();
        ensure!(wiring.is_none(), "--wiring is for the TSL14xx; leave it out for the {name}");
        ensure!(mode.is_none(), "--mode is for the CMOS 1421; leave it out for the {name}");
        ensure!(ports.is_none(), "--ports is for the CMOS 1421; leave it out for the {name}");
        Ok(chip)
    }

    /// Settings that the driver accepts.
    pub(crate) fn settings(
        &self,
        chip: &dyn Chip,
        board: Option<&Description>,
    ) -> Result<Settings> {
        let mut settings = Settings::usual(chip);
        settings.clock = self.clock.unwrap_or(settings.clock);
        settings.exposure = self.exposure.unwrap_or(settings.exposure);
        if let Some(board) = board {
            let nanos = |time| Nanos::ns(nanoseconds(time).try_into().unwrap_or(u32::MAX));
            (settings.settling, settings.channels) =
                (board.adc.settling.map(nanos), board.channels());
        }
        let Err(error) = chip.schedule(&settings) else { return Ok(settings) };
        match mended(chip, settings) {
            Some(mended) if self.is_met_by(&mended) => Ok(mended),
            Some(mended) => {
                let changes = [
                    (mended.clock != settings.clock).then(|| {
                        format!("--clock {}", exactly(mended.clock.as_hz().into(), &RATE_UNITS))
                    }),
                    self.exposure.filter(|&given| given != mended.exposure).map(|_| {
                        format!("--exposure {}", exactly(nanoseconds(mended.exposure), &TIME_UNITS))
                    }),
                ];
                let changes = Vec::from_iter(changes.into_iter().flatten()).join(" ");
                Err(anyhow!("{error}; the nearest legal request has {changes}"))
            }
            None => Err(error.into()),
        }
    }

    fn is_met_by(&self, settings: &Settings) -> bool {
        self.clock.is_none_or(|clock| clock == settings.clock)
            && self.exposure.is_none_or(|exposure| exposure == settings.exposure)
    }
}

fn is_about_exposure(error: &ConfigError) -> bool {
    error.rule().name() == "the exposure"
}

/// The legal settings nearest to these, if changing the clock and the exposure can give any.
fn mended(chip: &dyn Chip, mut settings: Settings) -> Option<Settings> {
    let fitted = |settings: Settings| match chip.schedule(&settings) {
        Ok(_) => Some(settings),
        Err(error) if is_about_exposure(&error) => {
            let settings = Settings { exposure: Duration::from_nanos(error.limit()), ..settings };
            chip.schedule(&settings).is_ok().then_some(settings)
        }
        Err(_) => None,
    };
    // There may be two limits on the clock: the chip's, and that of its settling time.
    for _ in 0..2 {
        if let Some(error) =
            chip.schedule(&settings).err().filter(|e| e.rule().unit() == Unit::Hertz)
        {
            settings.clock = Hertz::hz(error.limit().try_into().ok()?);
        }
    }
    fitted(settings).or_else(|| {
        // Even the least exposure is too long, so search for the slowest clock at which it is not.
        let at = |hz| fitted(Settings { clock: Hertz::hz(hz), ..settings });
        let (mut slow, mut fast) = (settings.clock.as_hz(), chip.usual_clock().as_hz());
        while slow + 1 < fast {
            let middle = slow + (fast - slow) / 2;
            *(if at(middle).is_some() { &mut fast } else { &mut slow }) = middle;
        }
        at(fast)
    })
}
