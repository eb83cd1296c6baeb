//! What `linescan instrument show` prints.

use anyhow::Result;
use linescan_instrument::{Settings, StrobeMode, TriggerMode};

use crate::board::{STROBE, TRIGGER};
use crate::input::text::printable;
use crate::output::record;
use crate::port::{Identity, Link, State};
use crate::quantity::{counted, hertz, time};
use crate::sensor;

pub(super) fn text(link: &mut Link) -> Result<String> {
    let Identity { model, serial, version } = link.ask("*IDN?")?;
    let mut rows = vec![
        ("Port", link.address.to_string()),
        ("Instrument", format!("{model}, serial {serial}, version {version}")),
    ];
    match link.sensor()? {
        Some(_) => rows.extend(sensor_rows(link)?),
        None => rows.push(("Sensor", "none; choose one with `linescan instrument setup`".into())),
    }
    let calibration = match link.calibration() {
        Ok(Some(record)) => record::summary(&record, 0).trim_end().replace("\n", "\n             "),
        Ok(None) => "none".into(),
        Err(error) if link.is_broken() => return Err(error),
        Err(error) => format!("unusable: {error:#}"),
    };
    rows.push(("Calibration", calibration));
    Ok(rows.iter().map(|(name, value)| format!("{name:13}{value}\n")).collect())
}

fn sensor_rows(link: &mut Link) -> Result<Vec<(&'static str, String)>> {
    let State { sensor, pixels, settings, clock, levels, schedule } = link.state()?;
    let name = sensor::chip_of(&settings).map_or(sensor, |chip| chip.describe());
    let mut rows = vec![("Sensor", format!("{name}, {}", counted(pixels, "pixel")))];
    if let Some(clock) = clock {
        let inverted = printable(&link.ask::<String>(":WIR:INV?")?).replace("NONE", "none");
        rows.extend([
            ("Pins", pins(&link.ask::<String>(":WIR:PIN?")?, &settings)),
            ("Inverted", inverted),
            ("Converter", converter(&settings)),
            ("Clock", hertz(clock.as_hz().into())),
        ]);
    }
    let auto = if settings.auto_exposure { ", automatic" } else { "" };
    let (least, most) = (time(schedule.min_exposure()), time(schedule.max_exposure()));
    let exposure = format!("{}{auto}; may be {least} to {most}", time(schedule.exposure()));
    rows.push(("Exposure", exposure));
    rows.extend((settings.average > 1).then(|| ("Mean of", counted(settings.average, "line"))));
    rows.extend((settings.fowler > 0).then(|| ("Fowler", counted(settings.fowler, "pair"))));
    rows.extend(settings.uses_trigger().then(|| ("Trigger", trigger(&settings))));
    rows.extend(settings.uses_strobe().then(|| ("Strobe", strobe(&settings))));
    rows.push(("Levels", format!("dark {}, saturated from {}", levels.dark, levels.saturation)));
    Ok(rows)
}

fn trigger(Settings { trigger, .. }: &Settings) -> String {
    let mode = match trigger.mode {
        TriggerMode::Gate => "gate".into(),
        TriggerMode::Encoder => format!("encoder, {} to a line", counted(trigger.every, "edge")),
        _ => "edge".into(),
    };
    let edge = if trigger.falling { "falling" } else { "rising" };
    let timeout = trigger.timeout.map_or("none".into(), time);
    format!("{edge}, {mode}, delay {}, timeout {timeout}", time(trigger.delay))
}

fn strobe(Settings { strobe, .. }: &Settings) -> String {
    let lines = if strobe.mode == StrobeMode::Alternate { "alternate lines" } else { "every line" };
    match strobe.width {
        Some(width) => format!("{lines}, for {} after {}", time(width), time(strobe.delay)),
        None => format!("{lines}, for the whole exposure"),
    }
}

/// The pins that are in use, as `--pins` takes them.
fn pins(answer: &str, settings: &Settings) -> String {
    let is_used = |name: &str| match name {
        TRIGGER => settings.uses_trigger(),
        STROBE => settings.uses_strobe(),
        "CS" | "SCLK" | "SDATA" => settings.wiring.adc.spi,
        _ => true,
    };
    let cells = Vec::from_iter(answer.split(',').map(printable));
    let wires = cells.chunks_exact(2).filter(|wire| wire[1] != "NONE" && is_used(&wire[0]));
    Vec::from_iter(wires.map(|wire| wire.join("="))).join(",")
}

fn converter(settings: &Settings) -> String {
    let adc = &settings.wiring.adc;
    let inputs = adc.inputs.iter().take(settings.channels().into()).map(u8::to_string);
    let kind = if adc.spi { "SPI" } else { "internal" };
    format!("{kind}, {} bits, input {}", adc.bits, Vec::from_iter(inputs).join(","))
}
