//! Up-the-ramp fitting with equal weights, over stored reads.

use super::error::{common_length, same_length};
use super::signal::code;
use super::sweep::{each_where, with_widest_vectors};
use super::totals::{ShortRamp, Totals};
use super::{Error, MAX_READS, Signal};

/// So many pixels are summed side by side.
const BLOCK: usize = 128;

/// What a [`Ramp`](super::Ramp) gives, for reads that are all in memory. It is faster on a host,
/// and needs no working memory but 1 KB of stack.
///
/// ```
/// use linescan_core::pipeline::{Signal, fit_ramp};
///
/// let reads = [[100_u16, 1000], [110, 3000], [120, 4095], [130, 0]];
/// let mut line = [Signal::ZERO; 2];
/// fit_ramp(&reads, 4095, &mut line)?;
/// assert_eq!(line, [30.into(), 6000.into()]);
/// # Ok::<(), linescan_core::pipeline::Error>(())
/// ```
///
/// # Errors
///
/// Unless there are 2 to [`MAX_READS`] reads, each as long as `out`.
pub fn fit_ramp<T, R>(reads: &[R], saturation: u16, out: &mut [Signal]) -> Result<(), Error>
where
    T: Copy + Into<u16>,
    R: AsRef<[T]>,
{
    same_length(common_length(reads, MAX_READS)?, out.len())?;
    let exact = |pixel| totals(reads, pixel, saturation).rise(reads.len());
    let (short, mut done) = (ShortRamp::new(reads.len()), 0);
    while let Some((short, block)) =
        short.zip(out.get_mut(done..).and_then(<[_]>::first_chunk_mut::<BLOCK>))
    {
        with_widest_vectors(
            #[inline(always)]
            move || {
                let (mut tilts, mut highest) = ([0; BLOCK], [0; BLOCK]);
                add_block(reads, done, &mut tilts, &mut highest);
                block.iter_mut().zip(&tilts).for_each(|(out, &tilt)| *out = short.rise(tilt));
                each_where(
                    &highest,
                    |code| code >= saturation,
                    |lane| block[lane % BLOCK] = exact(done + lane),
                );
            },
        );
        done += BLOCK;
    }
    out.iter_mut().enumerate().skip(done).for_each(|(pixel, out)| *out = exact(pixel));
    Ok(())
}

/// Sums the [tilt](Totals::tilt) of the pixels from `first` on, and finds their highest codes.
#[inline(always)]
fn add_block<T, R>(reads: &[R], first: usize, tilts: &mut [i32; BLOCK], highest: &mut [u16; BLOCK])
where
    T: Copy + Into<u16>,
    R: AsRef<[T]>,
{
    let blocks = reads.iter().map(|read| read.as_ref().get(first..)?.first_chunk::<BLOCK>());
    // Reads that mirror each other about the middle have opposite weights. A middle one has none.
    let weights = (0..reads.len() as i32).rev().step_by(2);
    for (pair, weight) in blocks.clone().zip(blocks.rev()).zip(weights) {
        let (Some(early), Some(late)) = pair else { return };
        for lane in 0..BLOCK {
            tilts[lane] += weight * (code(late[lane]) - code(early[lane]));
        }
        for lane in 0..BLOCK {
            highest[lane] = highest[lane].max(early[lane].into()).max(late[lane].into());
        }
    }
}

#[inline(always)]
fn totals<T, R>(reads: &[R], pixel: usize, saturation: u16) -> Totals
where
    T: Copy + Into<u16>,
    R: AsRef<[T]>,
{
    let codes = reads.iter().map_while(|read| Some((*read.as_ref().get(pixel)?).into()));
    let (mut good_reads, mut sum, mut moment) = (0, 0, 0);
    for code in codes.take_while(|&code: &u16| code < saturation) {
        good_reads += 1;
        sum += u32::from(code);
        moment += i64::from(sum);
    }
    Totals::new(good_reads, sum, moment)
}
