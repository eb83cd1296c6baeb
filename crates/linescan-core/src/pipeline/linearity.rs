//! Correction of a bent response.

use super::signal::{divide_rounded, shift_rounded};
use super::{Error, Signal};

const SLOPE_BITS: u32 = 24;

/// One measured point of a response curve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Knot {
    measured: Signal,
    ideal: Signal,
    /// Of the segment that ends here, kept so that no pixel needs a division.
    slope: i32,
}

impl Knot {
    /// The sensor read `measured` where a linear one would have read `ideal`.
    pub fn new(measured: impl Into<Signal>, ideal: impl Into<Signal>) -> Self {
        Self { measured: measured.into(), ideal: ideal.into(), slope: 0 }
    }

    /// What the sensor read.
    pub const fn measured(&self) -> Signal {
        self.measured
    }

    /// What a linear sensor would have read.
    pub const fn ideal(&self) -> Signal {
        self.ideal
    }
}

/// A table that straightens the response by linear interpolation between measured points, within
/// 1/256 code plus 2⁻²⁴ of the distance to the next point.
///
/// Below the first point the first segment goes on, so that noise about zero keeps its mean. Above
/// the last point nothing is known, and the pixel is marked saturated.
///
/// ```
/// use linescan_core::pipeline::{Knot, Linearity, Signal};
///
/// let mut knots = [Knot::new(0, 0), Knot::new(2000, 2000), Knot::new(3600, 4000)];
/// let mut line = [1000, 2800, 3700].map(Signal::from);
/// Linearity::new(&mut knots)?.apply(&mut line);
/// assert_eq!(line, [1000.into(), 3000.into(), Signal::SATURATED]);
/// # Ok::<(), linescan_core::pipeline::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Linearity<'a> {
    /// Every knot but the first.
    ends: &'a [Knot],
}

impl<'a> Linearity<'a> {
    /// Prepares a table from its points, darkest first.
    ///
    /// # Errors
    ///
    /// [`Error::Calibration`] unless there are two or more unmarked points that rise in both values,
    /// with no segment steeper than 64.
    pub fn new(knots: &'a mut [Knot]) -> Result<Self, Error> {
        for (start, end) in knots.iter().zip(knots.iter().skip(1)) {
            slope(start, end)?;
        }
        let Some((&mut mut start, ends @ [_, ..])) = knots.split_first_mut() else {
            return Err(Error::Calibration("a linearity table needs at least two points"));
        };
        for end in &mut *ends {
            end.slope = slope(&start, end)?;
            start = *end;
        }
        Ok(Self { ends })
    }

    /// Straightens a line. Marks are kept.
    pub fn apply(&self, line: &mut [Signal]) {
        for pixel in line.iter_mut().filter(|pixel| !pixel.is_marked()) {
            let end = self.ends.get(self.ends.partition_point(|end| end.measured < *pixel));
            *pixel = end.map_or(Signal::SATURATED, |end| {
                let below = i64::from(end.measured.0) - i64::from(pixel.0);
                end.ideal.map(|top| top - shift_rounded(below * i64::from(end.slope), SLOPE_BITS))
            });
        }
    }
}

fn slope(start: &Knot, end: &Knot) -> Result<i32, Error> {
    let step = |from: Signal, to: Signal| Some(to.wide()? - from.wide()?);
    match (step(start.measured, end.measured), step(start.ideal, end.ideal)) {
        (Some(run @ 1..), Some(rise @ 1..)) if rise <= 64 * run => {
            Ok(divide_rounded(rise << SLOPE_BITS, run) as i32)
        }
        (Some(1..), Some(1..)) => Err(Error::Calibration("the response is too flat to invert")),
        (Some(_), Some(_)) => Err(Error::Calibration("the linearity points must rise")),
        _ => Err(Error::Calibration("a linearity point is saturated or bad")),
    }
}
