//! The reads of a few pixels, side by side, so that a host ranks their differences as vectors.

use super::weights::LONGEST;

/// The pixels of a block.
pub(super) const LANES: usize = 8;
/// Stands for a difference that saturation removed. It sorts last.
const DROPPED: i32 = i32::MAX;

type Row = [i32; LANES];

pub(super) struct Block {
    codes: [[u16; LANES]; LONGEST],
    /// The differences between each pixel's reads, the least first.
    ranked: [Row; LONGEST - 1],
    /// How many of each pixel's reads came before its first saturated one.
    good_reads: Row,
}

impl Block {
    #[inline(always)]
    pub(super) const fn new() -> Self {
        Self {
            codes: [[0; LANES]; LONGEST],
            ranked: [[0; LANES]; LONGEST - 1],
            good_reads: [0; LANES],
        }
    }

    /// Takes the pixels from `first` on. Lanes beyond the end of the line mean nothing.
    #[inline(always)]
    pub(super) fn load<T, R>(&mut self, reads: &[R], first: usize, saturation: u16)
    where
        T: Copy + Into<u16>,
        R: AsRef<[T]>,
    {
        for (row, read) in self.codes.iter_mut().zip(reads) {
            let read = read.as_ref().get(first..).unwrap_or_default();
            match read.first_chunk() {
                Some(codes) => *row = codes.map(|code: T| code.into()),
                None => row.iter_mut().zip(read).for_each(|(lane, &code)| *lane = code.into()),
            }
        }

        let saturation = i32::from(saturation);
        let ranked = self.ranked.get_mut(..reads.len().saturating_sub(1)).unwrap_or_default();
        let [before, later @ ..] = &self.codes;
        ranked.iter_mut().zip(later).for_each(|(row, codes)| *row = codes.map(i32::from));
        let mut before = before.map(i32::from);
        let mut good_reads = before.map(|code| i32::from(code < saturation));
        for (row, read) in ranked.iter_mut().zip(1..) {
            for lane in 0..LANES {
                let code = row[lane];
                let is_good = (good_reads[lane] == read) & (code < saturation);
                row[lane] = if is_good { code - before[lane] } else { DROPPED };
                good_reads[lane] += i32::from(is_good);
                before[lane] = code;
            }
        }
        self.good_reads = good_reads;
        sort(ranked);
    }

    /// A pixel's reads before saturation, copied into `codes`.
    #[inline]
    pub(super) fn good_codes<'a>(&self, lane: usize, codes: &'a mut [i32; LONGEST]) -> &'a [i32] {
        let codes = codes.get_mut(..self.good_reads[lane % LANES] as usize).unwrap_or_default();
        codes.iter_mut().zip(&self.codes).for_each(|(code, row)| *code = row[lane % LANES].into());
        codes
    }

    /// A pixel's least difference between two good reads in a row at `rank` 0, and so on.
    #[inline]
    pub(super) fn ranked_difference(&self, lane: usize, rank: usize) -> i32 {
        self.ranked.get(rank).map_or(0, |row| row[lane % LANES])
    }
}

/// Sorts every lane by Batcher's merge exchange, whose comparisons do not depend on the data.
#[inline(always)]
fn sort(rows: &mut [Row]) {
    let top = rows.len().next_power_of_two() / 2;
    let mut p = top;
    while p > 0 {
        let (mut q, mut r, mut distance) = (top, 0, p);
        while distance > 0 {
            for i in (0..rows.len() - distance).filter(|i| i & p == r) {
                if let Some([low, .., high]) = rows.get_mut(i..=i + distance) {
                    let (a, b) = (*low, *high);
                    *low = core::array::from_fn(|lane| a[lane].min(b[lane]));
                    *high = core::array::from_fn(|lane| a[lane].max(b[lane]));
                }
            }
            (distance, q, r) = (q - p, q / 2, p);
        }
        p /= 2;
    }
}
