//! Times, rates and voltages, as they are typed and as they are shown.

use std::time::Duration;

use linescan_core::Hertz;

type Units = [(f64, &'static str); 4];

pub(crate) const TIME_UNITS: Units = [(1e9, "s"), (1e6, "ms"), (1e3, "µs"), (1.0, "ns")];
pub(crate) const RATE_UNITS: Units = [(1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz"), (1.0, "Hz")];

/// Parses `8MHz`, `500 kHz`, `2.5M` or plain hertz. No sensor is clocked in millihertz, so letter
/// case does not matter.
pub(crate) fn parse_hertz(text: &str) -> Result<f64, String> {
    let (number, unit) = split(text, "8MHz or 500kHz")?;
    let scale = match unit.strip_suffix("hz").unwrap_or(&unit) {
        "" => 1.0,
        "k" => 1e3,
        "m" => 1e6,
        "g" => 1e9,
        _ => return Err(format!("`{unit}` is no unit of frequency: use Hz, kHz or MHz")),
    };
    Ok(number * scale)
}

/// [`parse_hertz`], for a driver.
pub(crate) fn parse_rate(text: &str) -> Result<Hertz, String> {
    match parse_hertz(text)?.round() {
        hz if hz <= f64::from(u32::MAX) => Ok(Hertz::hz(hz as u32)),
        _ => Err("it must be at most 4.29 GHz; `linescan plan` names the sensor's limit".into()),
    }
}

/// Parses `5ms`, `177.75 µs` and the like. A plain number could be in any unit, and is refused.
pub(crate) fn parse_time(text: &str) -> Result<Duration, String> {
    let (number, unit) = split(text, "5ms or 200us")?;
    let scale = match unit.as_str() {
        "ns" => 1.0,
        "us" | "\u{b5}s" | "\u{3bc}s" => 1e3,
        "ms" => 1e6,
        "s" => 1e9,
        "min" => 60e9,
        "" if number == 0.0 => 1.0,
        "" => return Err(format!("a time needs a unit, as in {number}ms or {number}us")),
        _ => return Err(format!("`{unit}` is no unit of time: use ns, us, ms, s or min")),
    };
    match (number * scale).round() {
        ns if ns < u64::MAX as f64 => Ok(Duration::from_nanos(ns as u64)),
        _ => Err("it must be under 584 years".into()),
    }
}

/// Parses `5V`, `3300 mV` or plain volts.
pub(crate) fn parse_millivolts(text: &str) -> Result<u16, String> {
    let (number, unit) = split(text, "3.3V or 5V")?;
    let scale = match unit.as_str() {
        "" | "v" => 1e3,
        "mv" => 1.0,
        _ => return Err(format!("`{unit}` is no unit of voltage: use V or mV")),
    };
    match (number * scale).round() {
        mv if mv <= f64::from(u16::MAX) => Ok(mv as u16),
        _ => Err("it is far above any sensor's supply; a plain number is in volts".into()),
    }
}

/// The number, and the unit in lower case.
fn split(text: &str, examples: &str) -> Result<(f64, String), String> {
    let text = text.trim();
    let number = text.trim_end_matches(char::is_alphabetic);
    match number.trim_end().replace('_', "").parse::<f64>() {
        Ok(value) if value < 0.0 => Err("it cannot be negative".into()),
        Ok(value) if value.is_finite() => Ok((value, text[number.len()..].to_lowercase())),
        _ if text.contains(',') => Err("write it with a decimal point, and without commas".into()),
        _ => Err(format!("expected a number and a unit, such as {examples}")),
    }
}

/// `ns` nanoseconds, to six figures.
pub(crate) fn nanos(ns: f64) -> String {
    scaled(ns, &TIME_UNITS, 6)
}

/// `time`, to six figures.
pub(crate) fn time(time: Duration) -> String {
    nanos(time.as_nanos() as f64)
}

/// `time` in seconds, exactly, as an instrument takes it.
pub(crate) fn seconds(time: Duration) -> String {
    format!("{}.{:09}", time.as_secs(), time.subsec_nanos())
}

/// `hz` hertz, to six figures.
pub(crate) fn hertz(hz: f64) -> String {
    scaled(hz, &RATE_UNITS, 6)
}

/// A count of hertz or nanoseconds in full, as it would be typed.
pub(crate) fn exactly(value: u64, units: &Units) -> String {
    scaled(value as f64, units, 15).replace(' ', "").replace('µ', "u")
}

fn scaled(value: f64, units: &Units, count: i32) -> String {
    let (scale, unit) = units.iter().find(|unit| value.abs() >= unit.0).unwrap_or(&units[3]);
    format!("{} {unit}", figures(value / scale, count))
}

/// `value` to `count` significant figures, but never less than whole, and without trailing zeros.
pub(crate) fn figures(value: f64, count: i32) -> String {
    let text = format!("{value:.*}", decimals(value, count));
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}

/// The decimals that show `value` to `count` significant figures.
pub(crate) fn decimals(value: f64, count: i32) -> usize {
    let whole = if value == 0.0 { 1 } else { (value.abs().log10().floor() + 1.0) as i32 };
    count.saturating_sub(whole).clamp(0, 9) as usize
}

/// `single` with the same decimal digits, where a cast would turn 0.3 into 0.30000001192092896.
pub(crate) fn widened(single: f32) -> f64 {
    single.to_string().parse().unwrap_or(single.into())
}

/// `1 line`, `2 lines`.
pub(crate) fn counted(count: impl std::fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_are_read_in_any_spelling() {
        for text in ["8MHz", "8 mhz", "8M", "8000kHz", "8e6", "8_000_000Hz", "0.008GHz"] {
            assert_eq!(parse_rate(text), Ok(Hertz::mhz(8)), "{text}");
        }
    }

    #[test]
    fn times_are_exact_to_the_nanosecond() {
        for text in ["177.75us", "177.75 µs", "177.75μs", "0.17775MS", "177750ns"] {
            assert_eq!(parse_time(text), Ok(Duration::from_nanos(177_750)), "{text}");
        }
    }

    #[test]
    fn a_refusal_names_its_cause() {
        for (text, cause) in [
            ("5", "5ms"),
            ("-1ms", "negative"),
            ("2,5ms", "decimal point"),
            ("5MHz", "no unit of time"),
            ("1e30s", "584 years"),
            ("nan", "a number"),
            ("", "a number"),
        ] {
            assert!(parse_time(text).unwrap_err().contains(cause), "{text}");
        }
        assert!(parse_rate("5GHz").unwrap_err().contains("at most"));
    }

    #[test]
    fn values_are_shown_in_the_largest_unit_that_they_reach() {
        assert_eq!(nanos(177_750.0), "177.75 µs");
        assert_eq!(nanos(0.0), "0 ns");
        assert_eq!(nanos(100e6), "100 ms");
        assert_eq!(hertz(1e9 / 180_000.0), "5.55556 kHz");
    }
}
