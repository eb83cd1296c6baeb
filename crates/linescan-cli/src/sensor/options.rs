//! The options that all commands share.

use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use linescan_core::rule::Unit;
use linescan_core::time::nanoseconds;
use linescan_core::{ConfigError, Hertz};
use linescan_instrument::Part;

use super::chip::{Chip, Settings};
use super::families::Families;
use crate::quantity::{RATE_UNITS, TIME_UNITS, exactly, parse_rate, parse_time, seconds};

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Sensor")]
pub(crate) struct Options {
    /// tsl1410r, cmos1421, ccd143a, tcd1304, c12880ma, s10121-512, s15909-1024, a sibling, or an order code
    #[arg(long, value_name = "PART", required = true)]
    sensor: Option<String>,
    /// The pixel clock, φT or φM, such as 8MHz [default: 1MHz; TCD1304: 2MHz; C12880MA: 300kHz;
    /// S1012x: the part's fastest]
    #[arg(long, value_name = "RATE", value_parser = parse_rate, allow_hyphen_values = true)]
    pub(crate) clock: Option<Hertz>,
    /// The exposure, such as 5ms [default: 10ms, or the least if that is longer]
    #[arg(long, value_name = "TIME", value_parser = parse_time, allow_hyphen_values = true)]
    pub(crate) exposure: Option<Duration>,
    /// How many scans, or pulses of a TCD1304's SH, empty the sensor before a single line, or
    /// before a stream begins. More cure a ghost of earlier light [default: the driver's]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    flushes: Option<u8>,
    #[command(flatten)]
    families: Families,
}

impl Options {
    pub(crate) fn of(sensor: &str) -> Self {
        Self { sensor: Some(sensor.into()), ..Self::default() }
    }

    pub(crate) fn chip(&self) -> Result<Box<dyn Chip>> {
        self.families.chip(self.sensor.as_deref().unwrap_or_default())
    }

    /// What `--sensor` says, where it may be left out. A sensor that is known has its usual name.
    pub(crate) fn name(&self) -> Option<&str> {
        let given = self.sensor.as_deref()?;
        Some(Families::default().chip(given).map_or(given, |chip| chip.name()))
    }

    /// The other options that are given, as commands to an instrument that has `sensor`.
    pub(crate) fn commands(&self, sensor: &str) -> Result<Vec<String>> {
        // An instrument may have a sensor that is unknown here, and then is the only judge.
        if Part::find(sensor).is_some() {
            self.families.chip(sensor)?;
        }
        let shared = [
            self.clock.map(|clock| format!(":CLOC {}", clock.as_hz())),
            self.exposure.map(|exposure| format!(":EXP {}", seconds(exposure))),
            self.flushes.map(|count| format!(":FLUS {count}")),
        ];
        Ok(shared.into_iter().flatten().chain(self.families.commands()).collect())
    }

    /// `settings` as the options change them, if the driver accepts that.
    pub(crate) fn settings(&self, chip: &dyn Chip, mut settings: Settings) -> Result<Settings> {
        ensure!(
            self.flushes.is_none() || chip.flushes(),
            "the {} is reset before each exposure, and takes no --flushes",
            chip.name()
        );
        settings.flushes = self.flushes;
        settings.clock = self.clock.unwrap_or(settings.clock);
        settings.exposure = self.exposure.unwrap_or(settings.exposure);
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
    let fitted = |mut settings: Settings| {
        // The chip, the strobe's pulse and a rolling exposure may each have a limit.
        for _ in 0..3 {
            let Err(error) = chip.schedule(&settings) else { break };
            settings.exposure =
                Duration::from_nanos(Some(error).filter(is_about_exposure)?.limit());
        }
        chip.schedule(&settings).is_ok().then_some(settings)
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
