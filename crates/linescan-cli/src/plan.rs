//! `linescan plan`.

use std::time::Duration;

use anyhow::Result;
use linescan_core::time::nanoseconds;
use serde_json::json;

use crate::outcome::Outcome;
use crate::output;
use crate::quantity::{figures, hertz, time};
use crate::sensor::{Acquisition, Options, Settings};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    acquisition: Acquisition,
    /// Print JSON, with times in nanoseconds
    #[arg(long, help_heading = "Sensor")]
    json: bool,
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let chip = args.options.chip()?;
    let settings = args.options.settings(&*chip, args.acquisition.settings(&*chip)?)?;
    let schedule = chip.schedule(&settings)?;
    let fastest = chip.schedule(&Settings { exposure: schedule.min_exposure(), ..settings })?;
    let limit = schedule.min_exposure_rule().source();
    let per_second = |period: Duration| period.as_secs_f64().recip();

    output::print(&if args.json {
        let mut plan = json!({
            "sensor": chip.name(),
            "pixels": chip.pixels(),
            "clock_hz": settings.clock.as_hz(),
            "exposure_ns": nanoseconds(schedule.exposure()),
            "min_exposure_ns": nanoseconds(schedule.min_exposure()),
            "max_exposure_ns": nanoseconds(schedule.max_exposure()),
            "line_period_ns": nanoseconds(schedule.line_period()),
            "min_line_period_ns": nanoseconds(fastest.line_period()),
            "line_rate_hz": per_second(schedule.line_period()),
            "adc_rate_hz": schedule.sample_rate().as_hz(),
            "limit": limit,
        });
        if let Some(latency) = schedule.trigger_latency() {
            plan["trigger_latency_ns"] = nanoseconds(latency).into();
        }
        format!("{plan:#}\n")
    } else {
        let rate = |period| {
            format!("{} lines/s, one every {}", figures(per_second(period), 5), time(period))
        };
        let channels = crate::quantity::counted(chip.channels()[0], "channel");
        let exposure = match settings.is_timed_by_trigger() {
            true => "as the trigger gives it".into(),
            false => time(schedule.exposure()),
        };
        let mut rows = vec![
            ("Clock", hertz(settings.clock.as_hz().into())),
            ("Exposure", exposure),
            ("Least exposure", time(schedule.min_exposure())),
            ("  limited by", limit.into()),
            ("Longest exposure", time(schedule.max_exposure())),
            ("Line rate", rate(schedule.line_period())),
            ("  at most", rate(fastest.line_period())),
            (
                "ADC rate needed",
                format!("{} in all, on {channels}", hertz(schedule.sample_rate().as_hz().into())),
            ),
        ];
        rows.extend(schedule.trigger_latency().map(|latency| ("Trigger latency", time(latency))));
        let rows =
            String::from_iter(rows.iter().map(|(name, value)| format!("{name:18}{value}\n")));
        format!(
            "{}, {} pixels, streaming on ideal hardware\n\n{rows}",
            chip.describe(),
            chip.pixels()
        )
    })?;
    Ok(Outcome::Success)
}
