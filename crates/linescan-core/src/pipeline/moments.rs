//! The running sums from which a line is fitted to each pixel's reads, in 12 bytes a pixel.

use super::sweep::each_where;
use super::totals::Totals;

/// So many reads of the highest code leave a moment within 32 bits.
const READS_WITHOUT_CARRY: u16 = 361;

/// Each field has a plane of the memory to itself, because interleaved fields do not vectorise.
#[derive(Debug)]
pub(super) struct Moments<'a> {
    /// How many reads came before the first saturated one.
    good_reads: &'a mut [u16],
    /// The sum of those reads.
    sums: &'a mut [u32],
    /// The sum of what `sums` held after each read, which weights the reads by their age.
    moments: &'a mut [u32],
    /// How often that has wrapped.
    carries: &'a mut [u16],
    reads: u16,
}

impl<'a> Moments<'a> {
    pub(super) fn new(memory: &'a mut [[u32; 3]]) -> Self {
        let pixels = memory.len();
        let words = memory.as_flattened_mut();
        words.fill(0);
        let (sums, rest) = words.split_at_mut_checked(pixels).unwrap_or_default();
        let (moments, rest) = rest.split_at_mut_checked(pixels).unwrap_or_default();
        let half_words = bytemuck::try_cast_slice_mut(rest).unwrap_or_default();
        let (good_reads, carries) = half_words.split_at_mut_checked(pixels).unwrap_or_default();
        Self { good_reads, sums, moments, carries, reads: 0 }
    }

    pub(super) fn pixels(&self) -> usize {
        self.sums.len()
    }

    pub(super) fn reads(&self) -> usize {
        self.reads.into()
    }

    #[inline(always)]
    pub(super) fn add<T: Copy + Into<u16>>(&mut self, read: &[T], saturation: u16) {
        let earlier_reads = self.reads;
        let planes = self.good_reads.iter_mut().zip(&mut *self.sums).zip(&mut *self.moments);
        for (((good_reads, sum), moment), &code) in planes.zip(read) {
            let is_good = (*good_reads == earlier_reads) & (code.into() < saturation);
            let new_sum = *sum + u32::from(if is_good { code.into() } else { 0 });
            let new_count = *good_reads + u16::from(is_good);
            (*good_reads, *sum, *moment) = (new_count, new_sum, moment.wrapping_add(new_sum));
        }
        self.reads += 1;
        if self.reads > READS_WITHOUT_CARRY {
            for ((carries, sum), moment) in
                self.carries.iter_mut().zip(&*self.sums).zip(&*self.moments)
            {
                *carries += u16::from(moment < sum);
            }
        }
    }

    #[inline]
    pub(super) fn totals(&self, pixel: usize) -> Totals {
        fn at<T: Copy + Default>(plane: &[T], pixel: usize) -> T {
            plane.get(pixel).copied().unwrap_or_default()
        }
        let (good_reads, sum) = (at(self.good_reads, pixel), at(self.sums, pixel));
        let carried = i64::from(at(self.carries, pixel)) << u32::BITS;
        // The moment went on growing by the sum at each read that was dropped.
        let surplus = i64::from(self.reads - good_reads) * i64::from(sum);
        Totals::new(good_reads.into(), sum, carried + i64::from(at(self.moments, pixel)) - surplus)
    }

    /// Each pixel's [tilt](Totals::tilt) in 32 bits, which is void if it dropped a read.
    /// The ramp must be one that [`ShortRamp`](super::totals::ShortRamp) takes.
    #[inline(always)]
    pub(super) fn short_tilts(&self) -> impl Iterator<Item = i32> {
        let factor = u32::from(self.reads) + 1;
        let planes = self.sums.iter().zip(&*self.moments);
        planes.map(move |(&sum, &moment)| (factor * sum).wrapping_sub(2 * moment) as i32)
    }

    /// Calls `visit` with each pixel that has dropped a read.
    #[inline(always)]
    pub(super) fn each_cut_short(&self, visit: impl FnMut(usize)) {
        each_where(self.good_reads, |good_reads| good_reads != self.reads, visit);
    }
}
