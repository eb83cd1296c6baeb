//! Decimal numbers, read and written exactly. Floats would cost a small chip 20 KB of flash.

use core::fmt::{self, Display};

use crate::error::{Code, Error};

/// A quantity that is kept as a whole number of small steps.
#[derive(Debug)]
pub(crate) struct Scale {
    /// How many decimal places the steps lie below the unit that a bare number is in.
    places: u8,
    /// Each suffix, and the power of ten that it multiplies by.
    suffixes: &'static [(&'static str, i8)],
}

pub(crate) const COUNT: Scale = Scale { places: 0, suffixes: &[] };
pub(crate) const NANOSECONDS: Scale =
    Scale { places: 9, suffixes: &[("S", 0), ("MS", -3), ("US", -6), ("NS", -9)] };
pub(crate) const MILLIVOLTS: Scale = Scale { places: 3, suffixes: &[("V", 0), ("MV", -3)] };
pub(crate) const HERTZ: Scale = Scale { places: 0, suffixes: &[("HZ", 0), ("KHZ", 3), ("MHZ", 6)] };

impl Scale {
    /// The nearest number of steps, which must fit `T`.
    pub(crate) fn parse<T: TryFrom<u64>>(&self, text: &str) -> Result<T, Error> {
        self.steps(text)?.try_into().map_err(|_| too_large(text))
    }

    fn steps(&self, text: &str) -> Result<u64, Error> {
        let number = text.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
        let suffix = text.get(number.len()..).unwrap_or("");
        let Decimal { is_negative, digits, exponent } = Decimal::read(number.trim_ascii_end())
            .ok_or_else(|| Code::DataType.because(format_args!("{text:.40} is no number")))?;
        let mut suffixes = self.suffixes.iter().chain(&[("", 0)]);
        let (_, power) =
            suffixes.find(|(name, _)| name.eq_ignore_ascii_case(suffix)).ok_or_else(|| {
                Code::InvalidSuffix.because(format_args!("{suffix:.40} is no unit of this setting"))
            })?;
        if digits == 0 {
            return Ok(0);
        }
        Code::OutOfRange.unless(!is_negative, format_args!("{text:.40} is negative"))?;
        let exponent = exponent.saturating_add(i32::from(*power) + i32::from(self.places));
        let factor = 10_u64.checked_pow(exponent.unsigned_abs());
        if exponent < 0 {
            return Ok(factor.map_or(0, |divisor| (digits + divisor / 2) / divisor));
        }
        factor.and_then(|factor| digits.checked_mul(factor)).ok_or_else(|| too_large(text))
    }

    /// So many steps as a bare number.
    pub(crate) fn show(&self, steps: u64) -> impl Display + use<> {
        Shown { steps, places: self.places }
    }
}

fn too_large(text: &str) -> Error {
    Code::OutOfRange.because(format_args!("{text:.40} is too large"))
}

/// `digits` times ten to the `exponent`.
struct Decimal {
    is_negative: bool,
    digits: u64,
    exponent: i32,
}

impl Decimal {
    /// Digits past the eighteenth are dropped, which leaves room to round.
    const MOST: u64 = 10_u64.pow(17);

    fn read(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let places = i32::try_from(fraction.len()).ok()?;
        let mut exponent = exponent.parse::<i32>().ok()?.saturating_sub(places);
        let mut digits = 0;
        for digit in whole.chars().chain(fraction.chars()) {
            let digit = u64::from(digit.to_digit(10)?);
            if digits < Self::MOST {
                digits = digits * 10 + digit;
            } else {
                exponent = exponent.saturating_add(1);
            }
        }
        let has_digits = !whole.is_empty() || !fraction.is_empty();
        has_digits.then_some(Self { is_negative: mantissa.starts_with('-'), digits, exponent })
    }
}

struct Shown {
    steps: u64,
    places: u8,
}

impl Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = 10_u64.pow(self.places.into());
        let (mut fraction, mut places) = (self.steps % unit, usize::from(self.places));
        write!(f, "{}", self.steps / unit)?;
        if fraction == 0 {
            return Ok(());
        }
        while fraction % 10 == 0 {
            (fraction, places) = (fraction / 10, places - 1);
        }
        write!(f, ".{fraction:0places$}")
    }
}
