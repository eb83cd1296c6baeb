//! A line in any unit, and the mean of many.

use std::ops::Range;

use anyhow::{Context, Result};
use linescan_core::pipeline::Signal;

use crate::span::Span;

/// One pixel of a [`Line`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pixel {
    /// NaN if the pixel is bad, and infinite if it is saturated and has no number.
    pub(crate) value: f64,
    pub(crate) saturated: bool,
}

impl Pixel {
    /// The value, which is infinite for every saturated pixel, so that arithmetic keeps the mark.
    pub(crate) fn marked(self) -> f64 {
        if self.saturated { f64::INFINITY } else { self.value }
    }

    pub(crate) fn number(self) -> Option<f64> {
        Some(self.value).filter(|value| value.is_finite())
    }
}

impl From<f64> for Pixel {
    fn from(value: f64) -> Self {
        let value = if value == f64::NEG_INFINITY { f64::NAN } else { value };
        Self { value, saturated: value == f64::INFINITY }
    }
}

impl From<Signal> for Pixel {
    fn from(signal: Signal) -> Self {
        let mark = if signal == Signal::SATURATED { f64::INFINITY } else { f64::NAN };
        signal.value().map_or(mark, |value| value.to_num()).into()
    }
}

/// A line, or a part of one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    /// The number of its first pixel.
    pub(crate) first: usize,
    pub(crate) pixels: Vec<Pixel>,
}

impl Line {
    pub(crate) fn new<T: Into<Pixel>>(first: usize, pixels: impl IntoIterator<Item = T>) -> Self {
        Self { first, pixels: pixels.into_iter().map(Into::into).collect() }
    }

    /// The numbers of its pixels.
    pub(crate) fn span(&self) -> Range<usize> {
        self.first..self.first + self.pixels.len()
    }

    /// Each pixel with its number.
    pub(crate) fn numbered(&self) -> impl Iterator<Item = (usize, Pixel)> {
        self.span().zip(self.pixels.iter().copied())
    }

    pub(crate) fn marked(&self) -> impl Iterator<Item = f64> {
        self.pixels.iter().map(|pixel| pixel.marked())
    }

    /// The line as the library takes it, in steps of 1/256.
    pub(crate) fn signals(&self) -> Vec<Signal> {
        self.marked().map(|value| Signal::from_f32(value as f32)).collect()
    }

    /// The part that `--pixels` asks for.
    pub(crate) fn cropped(&self, pixels: Option<Span>) -> Result<Self> {
        let part = crop(&self.span(), pixels)?;
        let pixels = self.pixels[part.start - self.first..part.end - self.first].to_vec();
        Ok(Self { first: part.start, pixels })
    }
}

/// The pixels of `whole` that `--pixels` asks for.
pub(crate) fn crop(whole: &Range<usize>, pixels: Option<Span>) -> Result<Range<usize>> {
    pixels.map_or(Some(whole.clone()), |pixels| pixels.within(whole)).with_context(|| {
        let (first, last) = (whole.start, whole.end - 1);
        format!("--pixels reaches beyond the line, which has the pixels {first} to {last}")
    })
}

/// The mean of lines of one length.
#[derive(Default)]
pub(crate) struct Mean {
    sums: Vec<f64>,
    highest: Vec<f64>,
    count: usize,
}

impl Mean {
    pub(crate) fn add<T: Copy + Into<f64>>(&mut self, line: &[T]) {
        self.sums.resize(line.len(), 0.0);
        self.highest.resize(line.len(), f64::NEG_INFINITY);
        for ((sum, highest), &value) in self.sums.iter_mut().zip(&mut self.highest).zip(line) {
            *sum += value.into();
            *highest = highest.max(value.into());
        }
        self.count += 1;
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// The most that each pixel read.
    pub(crate) fn highest(&self) -> &[f64] {
        &self.highest
    }

    /// The mean line. A pixel is saturated if it reached `saturation` in any of the lines.
    pub(crate) fn line(&self, first: usize, saturation: f64) -> Line {
        let pixel = |(sum, &highest): (&f64, &f64)| {
            let value = sum / self.count as f64;
            Pixel { value, saturated: highest >= saturation && !value.is_nan() }
        };
        Line::new(first, self.sums.iter().zip(&self.highest).map(pixel))
    }
}
