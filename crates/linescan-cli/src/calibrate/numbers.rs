//! Wavelengths and lists of numbers, as they are typed.

use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::input::text::quoted;

/// From X-rays to the far infrared. Anything else is in the wrong unit, or a slip.
pub(super) const NANOMETRES: RangeInclusive<f64> = 10.0..=30_000.0;

/// Numbers with commas or spaces between them, or with semicolons and then either decimal mark.
#[derive(Clone, Debug)]
pub(super) struct Numbers(pub(super) Vec<f64>);

impl FromStr for Numbers {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        items(text).iter().map(|item| number(item)).collect::<Result<_, _>>().map(Self)
    }
}

/// Parses `210=405,381=532nm`.
pub(super) fn parse_pairs(text: &str) -> Result<Vec<(f64, f64)>, String> {
    let pair = |item: &String| {
        let (pixel, nm) = item
            .split_once('=')
            .ok_or_else(|| format!("{} is not a pair such as 210=405", quoted(item)))?;
        Ok((number(pixel)?, wavelength(nm, 1.0)?.0))
    };
    items(text).iter().map(pair).collect()
}

/// Parses `350nm..900nm`, `350..900` or `0.35..0.9um`.
pub(super) fn parse_range(text: &str) -> Result<(f64, f64), String> {
    let ends = ["..=", "..", "-"].iter().find_map(|between| text.split_once(between));
    let (one, other) = ends.ok_or("expected two wavelengths, as in 350nm..900nm")?;
    let (other, unit) = wavelength(other, 1.0)?;
    let (one, _) = wavelength(one, unit)?;
    if (one - other).abs() < 0.1 {
        return Err("its ends must be 0.1 nm or more apart".into());
    }
    Ok((one.min(other), one.max(other)))
}

/// In nanometres, and how many of those its unit is.
fn wavelength(text: &str, usual_unit: f64) -> Result<(f64, f64), String> {
    let text = text.trim();
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit = match &*text[digits.len()..].to_lowercase() {
        "" => usual_unit,
        "nm" => 1.0,
        "um" | "\u{b5}m" | "\u{3bc}m" => 1000.0,
        unit => return Err(format!("{} is no unit of wavelength: use nm", quoted(unit))),
    };
    match number(digits)? * unit {
        nm if NANOMETRES.contains(&nm) => Ok((nm, unit)),
        _ => Err(format!("{} is not from 10 nm to 30,000 nm", quoted(text))),
    }
}

fn items(text: &str) -> Vec<String> {
    let is_between =
        |c: char| if text.contains(';') { c == ';' } else { c == ',' || c.is_whitespace() };
    let items = text.split(is_between).map(str::trim).filter(|item| !item.is_empty());
    items.map(|item| item.replace(',', ".")).collect()
}

fn number(text: &str) -> Result<f64, String> {
    let number =
        text.trim().replace('\u{2212}', "-").parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| format!("{} is not a number such as 12.5", quoted(text)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_is_read_in_any_spelling() {
        for text in ["350nm..900nm", "900..350", "350 nm - 900 NM", "0.35..0.9um", "350nm..=0.9µm"]
        {
            assert_eq!(parse_range(text), Ok((350.0, 900.0)), "{text}");
        }
        for (text, cause) in [
            ("350", "two"),
            ("..900", "number"),
            ("5..5", "10 nm"),
            ("500..500", "apart"),
            ("1Hz..2Hz", "unit"),
        ] {
            assert!(parse_range(text).unwrap_err().contains(cause), "{text}");
        }
    }

    #[test]
    fn lists_take_either_decimal_mark() {
        for text in
            ["530.5,-3.25e-6", "530.5, \u{2212}3.25E-06", "530.5 -3.25e-6", "530,5; -3,25E-06;"]
        {
            assert_eq!(text.parse::<Numbers>().unwrap().0, [530.5, -3.25e-6], "{text}");
        }
        assert!("1,nan".parse::<Numbers>().is_err());
        assert_eq!(parse_pairs("1.5=405nm, 9=532"), Ok(vec![(1.5, 405.0), (9.0, 532.0)]));
        assert!(parse_pairs("1,5=405").unwrap_err().contains("not a pair"));
    }
}
