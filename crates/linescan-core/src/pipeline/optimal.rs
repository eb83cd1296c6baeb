//! Up-the-ramp fitting over stored reads, with jump rejection and optimal weights.

use fixed::types::I17F15;

use super::block::{Block, LANES};
use super::error::{common_length, same_length};
use super::signal::{divide_rounded, shift_rounded};
use super::sweep::with_widest_vectors;
use super::weights::{LONGEST, Levers, STEPS};
use super::{Error, Signal};

/// Fits 2 to 64 stored, evenly spaced reads the way astronomical pipelines do.
///
/// 1. A pixel's reads are dropped from its first saturated one on.
/// 2. A difference between reads that is more than 4 σ from the median difference is a jump, such
///    as a cosmic ray leaves, and cuts the ramp in two.
/// 3. Each piece is fitted with the weights of Fixsen et al. (2000), which move from equal in the
///    dark to the two ends in bright light. The slopes are averaged by their read-noise variance.
///
/// The slope is within 1/4096 code per read, plus 1/10,000 of the spread of the differences that
/// are kept, of that recipe in exact arithmetic. A fit takes under 5 KB of stack.
///
/// ```
/// use linescan_core::pipeline::{OptimalRamp, Signal};
///
/// let reads = [[100_u16], [110], [120], [930], [940], [950]];
/// let mut line = [Signal::ZERO];
/// OptimalRamp::new(3.0, 1.0, 4095)?.fit(&reads, &mut line)?;
/// assert_eq!(line, [50.into()]);
/// # Ok::<(), linescan_core::pipeline::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct OptimalRamp {
    read_noise: f32,
    gain: f32,
    saturation: u16,
    /// The square of twice the jump threshold is `floor + shot * |2 median|`, with 16 fraction bits.
    floor: u64,
    shot: u64,
    /// The least rise in codes that reaches each of the weights' steps.
    rises: [i32; STEPS.len()],
}

impl OptimalRamp {
    /// A fitter for a sensor with a single-read noise of `read_noise` codes rms and a `gain` in
    /// codes per electron, which rejects jumps at 4 σ.
    ///
    /// # Errors
    ///
    /// [`Error::Setting`] unless `read_noise` is from 0.1 to 65,535 and `gain` is positive and at
    /// most 65,535.
    pub fn new(read_noise: f32, gain: f32, saturation: u16) -> Result<Self, Error> {
        if !(0.1..=65535.0).contains(&read_noise) {
            return Err(Error::Setting("the read noise must be from 0.1 to 65535 codes"));
        }
        if !(gain > 0.0 && gain <= 65535.0) {
            return Err(Error::Setting("the gain must be positive and at most 65535 codes/e-"));
        }
        let rises = STEPS.map(|ratio| least_rise(ratio, read_noise.into(), gain.into()));
        Self { read_noise, gain, saturation, floor: 0, shot: 0, rises }.jump_threshold(4.0)
    }

    /// Rejects jumps at `sigmas` standard deviations instead.
    ///
    /// # Errors
    ///
    /// [`Error::Setting`] unless `sigmas` is at least 1. Infinity turns rejection off.
    pub fn jump_threshold(self, sigmas: f32) -> Result<Self, Error> {
        if sigmas.is_nan() || sigmas < 1.0 {
            return Err(Error::Setting("the jump threshold must be at least 1 sigma"));
        }
        let scale = 65536.0 * f64::from(sigmas) * f64::from(sigmas);
        let noise = f64::from(self.read_noise);
        let floor = (8.0 * scale * noise * noise + 0.5) as u64;
        Ok(Self { floor, shot: (2.0 * scale * f64::from(self.gain) + 0.5) as u64, ..self })
    }

    /// Writes each pixel's rise from the first read to the last.
    ///
    /// A pixel with fewer than two reads before saturation is marked saturated, and one whose every
    /// difference is a jump is marked bad.
    ///
    /// # Errors
    ///
    /// Unless there are 2 to 64 reads, each as long as `out`.
    pub fn fit<T, R>(&self, reads: &[R], out: &mut [Signal]) -> Result<(), Error>
    where
        T: Copy + Into<u16>,
        R: AsRef<[T]>,
    {
        same_length(common_length(reads, LONGEST)?, out.len())?;
        let intervals = reads.len() as i64 - 1;
        self.fit_each(reads, |pixel, fit| {
            let Some(out) = out.get_mut(pixel) else { return };
            *out = match fit.slope() {
                Some(slope) => {
                    Signal::narrow(shift_rounded(i64::from(slope.to_bits()) * intervals, 7))
                }
                None if fit.reads < 2 => Signal::SATURATED,
                None => Signal::BAD,
            };
        })
    }

    /// Hands each pixel's index and full result to `visit`, in order.
    ///
    /// # Errors
    ///
    /// Unless there are 2 to 64 reads of equal length.
    pub fn fit_each<T, R>(
        &self,
        reads: &[R],
        mut visit: impl FnMut(usize, OptimalFit),
    ) -> Result<(), Error>
    where
        T: Copy + Into<u16>,
        R: AsRef<[T]>,
    {
        let pixels = common_length(reads, LONGEST)?;
        let (mut block, levers) = (Block::new(), Levers::new(reads.len()));
        let mut codes = [0; LONGEST];
        for first in (0..pixels).step_by(LANES) {
            with_widest_vectors(
                #[inline(always)]
                || block.load(reads, first, self.saturation),
            );
            for (lane, pixel) in (first..pixels).take(LANES).enumerate() {
                let ranked = |rank| block.ranked_difference(lane, rank);
                visit(pixel, self.fit_pixel(block.good_codes(lane, &mut codes), ranked, &levers));
            }
        }
        Ok(())
    }

    /// Fits one pixel's good reads, given their differences by rank.
    fn fit_pixel(
        &self,
        codes: &[i32],
        ranked: impl Fn(usize) -> i32,
        levers: &Levers,
    ) -> OptimalFit {
        let mut fit = OptimalFit::empty(codes.len());
        if codes.len() < 2 {
            return fit;
        }
        let twice_median =
            |from: usize, to: usize| ranked((from + to - 1) / 2) + ranked((from + to) / 2);
        let (mut from, mut to) = (0, codes.len() - 1);
        let centre = twice_median(from, to);
        let limit = self.shot.saturating_mul(centre.unsigned_abs().into());
        let limit = limit.saturating_add(self.floor) >> 16;
        let is_jump = |step: i32| u64::from((2 * step - centre).unsigned_abs()).pow(2) > limit;

        // Jumps are the extremes of the ranking, so most pixels are cleared by two comparisons.
        while from < to && is_jump(ranked(from)) {
            from += 1;
        }
        while from < to && is_jump(ranked(to - 1)) {
            to -= 1;
        }
        if to - from == codes.len() - 1 {
            fit.slope = self.slope(codes, levers) as i32;
            fit.weight = piece_weight(codes);
        } else {
            let (mut sum, mut end) = (0, 0);
            for piece in codes.chunk_by(|before, after| !is_jump(after - before)) {
                sum += self.slope(piece, levers) * i64::from(piece_weight(piece));
                fit.weight += piece_weight(piece);
                fit.jumps |= u64::from(end > 0) << end;
                end += piece.len();
            }
            fit.slope = divide_rounded(sum, fit.weight.into()) as i32;
        }
        if from < to {
            fit.twice_median = twice_median(from, to);
        }
        fit
    }

    #[inline]
    fn slope(&self, piece: &[i32], levers: &Levers) -> i64 {
        let [first, .., last] = piece else { return 0 };
        levers.slope(piece, self.rises.iter().filter(|&&rise| last - first >= rise).count())
    }

    /// The part of a slope's variance that comes from read noise, in (codes per read)², as equal
    /// weights would give it. `None` if there is no slope.
    pub fn read_variance(&self, fit: &OptimalFit) -> Option<f32> {
        fit.slope().map(|_| 12.0 * self.read_noise * self.read_noise / fit.weight as f32)
    }

    /// The part of a slope's variance that comes from shot noise, in (codes per read)², as the two
    /// end reads would give it. `None` if there is no slope.
    pub fn shot_variance(&self, fit: &OptimalFit) -> Option<f32> {
        fit.slope().map(|_| {
            let intervals = u32::from(fit.reads) - 1 - fit.jumps.count_ones();
            self.gain * fit.twice_median.max(0) as f32 / (2 * intervals) as f32
        })
    }
}

/// One pixel's result from an [`OptimalRamp`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct OptimalFit {
    jumps: u64,
    slope: i32,
    weight: u32,
    twice_median: i32,
    reads: u8,
}

impl OptimalFit {
    const fn empty(reads: usize) -> Self {
        Self { jumps: 0, slope: 0, weight: 0, twice_median: 0, reads: reads as u8 }
    }

    /// The number of reads before saturation.
    pub const fn reads(&self) -> usize {
        self.reads as usize
    }

    /// Bit k is set if there is a jump between reads k - 1 and k.
    pub const fn jumps(&self) -> u64 {
        self.jumps
    }

    /// Codes per read interval. `None` if saturation and jumps leave no two reads in a row.
    pub const fn slope(&self) -> Option<I17F15> {
        if self.weight > 0 { Some(I17F15::from_bits(self.slope)) } else { None }
    }
}

/// In proportion to the inverse of the read-noise variance of a piece's slope.
fn piece_weight(piece: &[i32]) -> u32 {
    let n = piece.len() as u32;
    n * n * n - n
}

/// The least rise whose signal-to-noise ratio is `ratio`, by bisection since `core` has no root.
fn least_rise(ratio: f64, read_noise: f64, gain: f64) -> i32 {
    let falls_short =
        |rise: f64| rise * rise < ratio * ratio * (read_noise * read_noise + gain * rise);
    let bits = (0..16).rev().map(|bit| 1 << bit);
    1 + bits.fold(0, |rise, bit| if falls_short((rise | bit).into()) { rise | bit } else { rise })
}
