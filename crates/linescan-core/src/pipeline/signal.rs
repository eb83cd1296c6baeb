//! The pixel type that all pipelines produce.

use core::fmt;

use fixed::types::I24F8;

/// One processed pixel: a signed number of codes in steps of 1/256, or a mark that says why there
/// is no number. It takes four bytes and spans ±8 million codes.
///
/// [`BAD`](Self::BAD) sorts below every number and [`SATURATED`](Self::SATURATED) above.
///
/// ```
/// use linescan_core::pipeline::Signal;
///
/// assert_eq!(Signal::from(1200_u16).to_f32(), Some(1200.0));
/// assert_eq!(Signal::from_code(4095, 4000), Signal::SATURATED);
/// assert_eq!(Signal::SATURATED.to_f32(), None);
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Signal(pub(super) i32);

impl Signal {
    /// No signal.
    pub const ZERO: Self = Self(0);
    /// The pixel had more light than could be measured.
    pub const SATURATED: Self = Self(i32::MAX);
    /// The pixel is defective, or its reads contradict each other.
    pub const BAD: Self = Self(i32::MIN);

    /// A number of codes. The type's two extremes are the marks.
    pub const fn new(codes: I24F8) -> Self {
        Self(codes.to_bits())
    }

    /// A raw code, marked if it is at or above `saturation`.
    pub const fn from_code(code: u16, saturation: u16) -> Self {
        if code < saturation { Self((code as i32) << 8) } else { Self::SATURATED }
    }

    /// The nearest signal to a number of codes. A number above the range is saturated; one below
    /// it, or NaN, is bad.
    pub const fn from_f32(codes: f32) -> Self {
        if codes.is_nan() {
            return Self::BAD;
        }
        Self((codes as f64 * 256.0 + 0.5_f64.copysign(codes as f64)) as i32)
    }

    /// The number of codes, unless the pixel is marked.
    pub const fn value(self) -> Option<I24F8> {
        if self.is_marked() { None } else { Some(I24F8::from_bits(self.0)) }
    }

    /// The number of codes as a float, unless the pixel is marked.
    pub const fn to_f32(self) -> Option<f32> {
        if self.is_marked() { None } else { Some(self.0 as f32 / 256.0) }
    }

    /// Whether the pixel is saturated or bad.
    pub const fn is_marked(self) -> bool {
        self.0 == Self::SATURATED.0 || self.0 == Self::BAD.0
    }

    /// The number in 1/256 codes, with room to calculate.
    pub(super) fn wide(self) -> Option<i64> {
        (!self.is_marked()).then_some(self.0.into())
    }

    /// The way back from `wide`. A result out of range lands on a mark.
    #[inline]
    pub(super) fn narrow(wide: i64) -> Self {
        Self(wide.clamp(i32::MIN.into(), i32::MAX.into()) as i32)
    }

    /// Changes a number and keeps a mark.
    pub(super) fn map(self, change: impl FnOnce(i64) -> i64) -> Self {
        self.wide().map_or(self, |wide| Self::narrow(change(wide)))
    }
}

macro_rules! from_whole_codes {
    ($($code:ty),*) => {$(
        impl From<$code> for Signal {
            fn from(codes: $code) -> Self {
                Self::narrow(i64::from(codes) << 8)
            }
        }
    )*};
}
from_whole_codes!(u8, u16, u32, i16, i32);

impl fmt::Display for Signal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Not `pad`, which would cut a mark down to the precision meant for numbers.
        let width = f.width().unwrap_or(0);
        match self.value() {
            Some(codes) => fmt::Display::fmt(&codes, f),
            None if *self == Self::BAD => write!(f, "{:>width$}", "bad"),
            None => write!(f, "{:>width$}", "saturated"),
        }
    }
}

impl fmt::Debug for Signal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Signal {
    fn format(&self, f: defmt::Formatter<'_>) {
        match *self {
            Self::BAD => defmt::write!(f, "bad"),
            Self::SATURATED => defmt::write!(f, "saturated"),
            Self(bits) => defmt::write!(f, "{=i32}/256", bits),
        }
    }
}

/// `value / 2^bits` to the nearest whole number.
pub(super) const fn shift_rounded(value: i64, bits: u32) -> i64 {
    (value + (1 << (bits - 1))) >> bits
}

/// `value / divisor` to the nearest whole number, for a positive divisor. Zero for any other.
#[inline]
pub(super) fn divide_rounded(value: i64, divisor: i64) -> i64 {
    if divisor > 0 { (value + divisor / 2).div_euclid(divisor) } else { 0 }
}

/// A raw sample of any width, ready for arithmetic.
pub(super) fn code(sample: impl Into<u16>) -> i32 {
    sample.into().into()
}
