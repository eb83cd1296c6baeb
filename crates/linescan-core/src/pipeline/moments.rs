//! The running sums from which a line is fitted to each pixel's reads, in 12 bytes a pixel.

use super::signal::code;

/// Up to this many reads a sum leaves its top bits free, and two words a pixel are enough.
const SHORT: u32 = 128;
const SUM_BITS: u32 = 23;
const SUM_MASK: u32 = (1 << SUM_BITS) - 1;

/// The memory is cut into planes, because interleaved fields do not vectorise. A count of dropped
/// reads is kept negated at the top of its word, so the sign tells that the pixel has saturated.
#[derive(Debug)]
pub(super) struct Moments<'a> {
    /// The sum of the good reads, under the count of dropped ones while the ramp is short.
    sums: &'a mut [u32],
    /// The low word of the sum of those running sums, which weights each read by its age.
    moments: &'a mut [u32],
    /// Once the ramp is long: the count of dropped reads over 16 bits of the moment's carries.
    tallies: &'a mut [u32],
    reads: u32,
}

/// One pixel's totals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) struct Totals {
    /// The number of good reads.
    pub(super) reads: u32,
    pub(super) sum: u32,
    /// The sum of `(2k - reads + 1) * code[k]`.
    pub(super) tilt: i64,
}

impl<'a> Moments<'a> {
    pub(super) fn new(memory: &'a mut [[u32; 3]]) -> Self {
        let pixels = memory.len();
        let words = memory.as_flattened_mut();
        let (sums, rest) = words.split_at_mut_checked(pixels).unwrap_or_default();
        let (moments, tallies) = rest.split_at_mut_checked(pixels).unwrap_or_default();
        sums.fill(0);
        moments.fill(0);
        Self { sums, moments, tallies, reads: 0 }
    }

    pub(super) fn pixels(&self) -> usize {
        self.sums.len()
    }

    pub(super) fn reads(&self) -> u32 {
        self.reads
    }

    pub(super) fn add<T: Copy + Into<u16>>(&mut self, read: &[T], saturation: u16) {
        let is_good =
            |read: T, tally: u32| ((i32::from(saturation) - 1 - code(read)) | tally as i32) >= 0;
        if self.reads == SHORT {
            for (sum, tally) in self.sums.iter_mut().zip(&mut *self.tallies) {
                (*sum, *tally) = (*sum & SUM_MASK, ((*sum as i32 >> SUM_BITS) << 16) as u32);
            }
        }
        self.reads += 1;
        let planes = self.sums.iter_mut().zip(&mut *self.moments).zip(read);
        if self.reads <= SHORT {
            for ((sum, moment), &read) in planes {
                let change = if is_good(read, *sum) { code(read) } else { -1 << SUM_BITS };
                *sum = sum.wrapping_add_signed(change);
                *moment += *sum & SUM_MASK;
            }
        } else {
            for (((sum, moment), &read), tally) in planes.zip(&mut *self.tallies) {
                let (code, count) =
                    if is_good(read, *tally) { (code(read), 0) } else { (0, -1 << 16) };
                *sum += code as u32;
                *moment = moment.wrapping_add(*sum);
                *tally = tally.wrapping_add_signed(count + i32::from(*moment < *sum));
            }
        }
    }

    /// While the ramp is short: each pixel's tilt, which is void if it dropped a read.
    pub(super) fn short_tilts(&self) -> Option<impl Iterator<Item = i32>> {
        let tilt = |(&sum, &moment): (&u32, &u32)| {
            ((self.reads + 1) * (sum & SUM_MASK)) as i32 - 2 * moment as i32
        };
        (self.reads <= SHORT).then(|| self.sums.iter().zip(&*self.moments).map(tilt))
    }

    /// While the ramp is short: visits the pixels that dropped a read.
    pub(super) fn each_cut_short(&self, mut visit: impl FnMut(usize)) {
        for (chunk, sums) in self.sums.chunks(32).enumerate() {
            // Gathering the signs first vectorises, and saves a branch on every pixel.
            let mut signs =
                sums.iter().enumerate().fold(0_u32, |signs, (bit, sum)| signs | (sum >> 31 << bit));
            while signs != 0 {
                visit(32 * chunk + signs.trailing_zeros() as usize);
                signs &= signs - 1;
            }
        }
    }

    pub(super) fn totals(&self, pixel: usize) -> Totals {
        let word = |plane: &[u32]| plane.get(pixel).copied().unwrap_or(0);
        let (sum, tally) = (word(self.sums), word(self.tallies));
        let (sum, dropped, carries) = if self.reads <= SHORT {
            (sum & SUM_MASK, (sum as i32 >> SUM_BITS).unsigned_abs(), 0)
        } else {
            (sum, (tally as i32 >> 16).unsigned_abs(), tally & 0xffff)
        };
        let moment = (i64::from(carries) << 32) | i64::from(word(self.moments));
        // The moment went on growing by the sum at each dropped read.
        let tilt = i64::from(self.reads + 1 + dropped) * i64::from(sum) - 2 * moment;
        Totals { reads: self.reads - dropped, sum, tilt }
    }
}
