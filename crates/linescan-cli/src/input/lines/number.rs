//! Numbers with either decimal mark, and with or without thousands separators.

use anyhow::{Result, bail};
use clap::ValueEnum;

use crate::input::text::quoted;

/// Far beyond any measurement, and small enough for sums and for single precision.
const LARGEST: f64 = 1e30;
/// What programs write for a value above their range, and for no value.
const SATURATED: [&str; 5] = ["inf", "+inf", "infinity", "∞", "ovf"];
const BAD: [&str; 9] =
    ["nan", "-nan", "-inf", "null", "n/a", "#n/a", "#div/0!", "#num!", "#value!"];

/// The decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Mark {
    Point,
    Comma,
}

impl Mark {
    fn symbol(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }

    /// The value of `cell`, if it is a number with this mark. A word for a saturated pixel gives
    /// infinity, and one for a bad pixel NaN.
    #[inline]
    pub(super) fn parse(self, cell: &str) -> Option<f64> {
        self.short(cell).or_else(|| self.long(cell)).or_else(|| word(cell))
    }

    /// Why `cell` was not read.
    pub(super) fn complaint(self, cell: &str) -> String {
        if cell.is_empty() {
            return "the value is missing".into();
        }
        if cell.parse::<f64>().is_ok_and(|value| value.abs() > LARGEST) {
            return format!("{} is over the limit of {LARGEST:e}", quoted(cell));
        }
        format!("{} is not a number such as 12{}5", quoted(cell), self.symbol())
    }

    /// The usual case, quickly. Up to 15 digits and their power of ten are exact, so the quotient is
    /// rightly rounded.
    #[inline]
    fn short(self, cell: &str) -> Option<f64> {
        let (sign, text) = cell.strip_prefix('-').map_or((1.0, cell), |text| (-1.0, text));
        if text.len() > 15 || !text.as_bytes().first()?.is_ascii_digit() {
            return None;
        }
        let (mut digits, mut divisor) = (0_i64, None::<i64>);
        for byte in text.bytes() {
            if byte.is_ascii_digit() {
                digits = 10 * digits + i64::from(byte - b'0');
                divisor = divisor.map(|divisor| 10 * divisor);
            } else if char::from(byte) != self.symbol() || divisor.replace(1).is_some() {
                return None;
            }
        }
        Some(sign * divisor.map_or(digits as f64, |divisor| digits as f64 / divisor as f64))
    }

    fn long(self, cell: &str) -> Option<f64> {
        let plain = |text: &str| text.parse().ok().filter(|value: &f64| value.abs() <= LARGEST);
        if self == Self::Point || !cell.contains('.') {
            if let Some(value) = plain(cell) {
                return Some(value);
            }
        }
        let (sign, digits) = match cell.strip_prefix(['-', '\u{2212}']) {
            Some(digits) => (-1.0, digits),
            None => (1.0, cell.strip_prefix('+').unwrap_or(cell)),
        };
        let (whole, fraction) = digits.split_once(self.symbol()).unwrap_or((digits, ""));
        let separators = [self.other().symbol(), ' ', '\u{a0}', '\u{202f}', '\'', '’'];
        let mut groups = whole.split(separators);
        let first = groups.next()?;
        let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
        let mut text = first.to_owned();
        for group in groups {
            (leads && group.len() == 3).then(|| text.push_str(group))?;
        }
        text.bytes().all(|byte| byte.is_ascii_digit()).then_some(())?;
        plain(&format!("{text}.{fraction}")).map(|value| sign * value)
    }

    /// The mark that `cells` use, unless one is `given`. It fails on a cell such as `1,234` where no
    /// other cell says which of two values is meant.
    pub(super) fn of<'a>(
        cells: impl Iterator<Item = &'a str>,
        delimiter: u8,
        given: Option<Self>,
    ) -> Result<Self> {
        if let Some(mark) = given {
            return Ok(mark);
        }
        let usual = if delimiter == b';' { Self::Comma } else { Self::Point };
        let (mut doubtful, mut all_usual) = (None, true);
        for cell in cells.filter(|cell| word(cell).is_none()) {
            match (usual.parse(cell), usual.other().parse(cell)) {
                (Some(_), None) => return Ok(usual),
                (None, Some(_)) => return Ok(usual.other()),
                (one, other) if one != other => doubtful = doubtful.or(Some(cell)),
                _ => {}
            }
            // Three decimals are on every number. A thousands separator is only on large ones.
            all_usual &= cell.contains(usual.symbol());
        }
        match doubtful {
            Some(cell) if !all_usual => bail!(
                "{} is ambiguous, with either a decimal mark or a thousands separator: \
                 give --decimal comma or --decimal point",
                quoted(cell)
            ),
            _ => Ok(usual),
        }
    }
}

fn word(cell: &str) -> Option<f64> {
    let is_among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(cell));
    is_among(&SATURATED).then_some(f64::INFINITY).or_else(|| is_among(&BAD).then_some(f64::NAN))
}

/// The value of `cell` with whichever mark fits.
pub(super) fn guess(cell: &str) -> Option<f64> {
    Mark::Point.parse(cell).or_else(|| Mark::Comma.parse(cell))
}

/// The values of a text that holds nothing but raw codes and the delimiter between them. Long
/// recordings are of this kind, and this reads them in one pass.
pub(super) fn codes(text: &str, delimiter: u8) -> Option<Vec<f64>> {
    let (mut values, mut code) = (Vec::with_capacity(text.len() / 2 + 1), None::<u32>);
    for byte in text.bytes() {
        if byte.is_ascii_digit() {
            code = Some(code.unwrap_or(0).checked_mul(10)?.checked_add((byte - b'0').into())?);
        } else if byte == delimiter {
            values.push(code.take()?.into());
        } else {
            return None;
        }
    }
    values.extend(code.map(f64::from));
    Some(values)
}

/// Whether the values only rise or only fall, as an axis does.
pub(super) fn is_monotonic(values: &[f64]) -> bool {
    values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b)
}

pub(super) fn counts_up(values: &[f64]) -> bool {
    values.is_sorted_by(|a, b| a + 1.0 == *b)
}
