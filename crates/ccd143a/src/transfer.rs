//! The arithmetic on each pixel. At 12 Mpixel/s, a Cortex-M0+ has about five cycles for it.

/// The fractional bits of a gain.
pub(crate) const BITS: u32 = 12;
/// The largest gain, just under 8, with which a 16-bit code still fits 31 bits.
pub(crate) const MAX_GAIN: i32 = (8 << BITS) - 1;

const ONE: i32 = 1 << BITS;
/// How many pairs of pixels share a dark level on the fast way.
const PAIRS: usize = 16;
/// The top bits of a pair.
const TOPS: u32 = 0x8000_8000;

/// From one output's codes to values, with `BITS` fractional bits: `code × gain + offset`, where the
/// offset falls by `step` from pixel to pixel. Only the sum is sure to fit 32 bits, so terms wrap.
#[derive(Clone, Copy)]
pub(crate) struct Transfer {
    gain: i32,
    offset: i32,
    step: i32,
    /// Whether the gain is ±1, the dark level fits 14 bits, and it drifts by at most half a code in
    /// `PAIRS` pixels.
    plain: bool,
}

impl Transfer {
    /// `dark` is the level of the first pixel, and `drift` its rise to the next of this output.
    pub(crate) fn new(gain: i32, dark: i32, drift: i32) -> Self {
        let scaled = |value: i32| ((i64::from(value) * i64::from(gain)) >> BITS) as i32;
        let plain = gain.abs() == ONE && dark < ONE << 14 && drift.abs() <= ONE / 2 / PAIRS as i32;
        Self { gain, offset: (ONE / 2).wrapping_sub(scaled(dark)), step: scaled(drift), plain }
    }

    /// The offset of this output's pixel `index`.
    fn offset(&self, index: usize) -> i32 {
        self.offset.wrapping_sub(self.step.wrapping_mul(index as i32))
    }
}

/// Turns codes into values on `pedestal`. The pixels of `line` take the two `transfers` in turn.
pub(crate) fn apply(transfers: [Transfer; 2], pedestal: u16, line: &mut [u16]) {
    let [even, odd] = transfers;
    let done = match bytemuck::try_cast_slice_mut(line) {
        Ok(blocks) if even.plain && odd.plain && pedestal < 1 << 14 => {
            if even.gain > 0 {
                in_pairs(&transfers, pedestal, blocks, u32::wrapping_add)
            } else {
                in_pairs(&transfers, pedestal, blocks, u32::wrapping_sub)
            }
        }
        _ => 0,
    };
    one_by_one(&transfers, done, pedestal, line.get_mut(2 * done..).unwrap_or_default());
}

/// Takes two pixels in a word, up to the first pair with a code or a value that does not fit 15
/// bits, and so might carry from half to half. It returns how many pairs are done.
#[inline(never)]
fn in_pairs(
    [even, odd]: &[Transfer; 2],
    pedestal: u16,
    blocks: &mut [[u32; PAIRS]],
    combine: impl Fn(u32, u32) -> u32,
) -> usize {
    let (low, high) = if cfg!(target_endian = "little") { (even, odd) } else { (odd, even) };
    let [mut low_offset, mut high_offset] =
        [low, high].map(|transfer| transfer.offset(PAIRS / 2) + (i32::from(pedestal) << BITS));
    for (index, block) in blocks.iter_mut().enumerate() {
        let offsets = ((high_offset >> BITS) << 16).wrapping_add(low_offset >> BITS) as u32;
        for (place, pair) in block.iter_mut().enumerate() {
            let values = combine(offsets, *pair);
            if (values | *pair) & TOPS != 0 {
                return index * PAIRS + place;
            }
            *pair = values;
        }
        low_offset -= low.step * PAIRS as i32;
        high_offset -= high.step * PAIRS as i32;
    }
    blocks.len() * PAIRS
}

/// `pixels` begin with each output's pixel `index`.
#[inline(never)]
fn one_by_one(transfers: &[Transfer; 2], index: usize, pedestal: u16, pixels: &mut [u16]) {
    for (parity, transfer) in transfers.iter().enumerate() {
        let mut offset = transfer.offset(index);
        for pixel in pixels.chunks_exact_mut(2).map(|pair| &mut pair[parity % 2]) {
            let signal = i32::from(*pixel).wrapping_mul(transfer.gain).wrapping_add(offset) >> BITS;
            *pixel = (signal + i32::from(pedestal)).clamp(0, u16::MAX.into()) as u16;
            offset = offset.wrapping_sub(transfer.step);
        }
    }
}
