//! SPI converters, clock by clock. They share nothing with core's frames.

use std::iter::repeat_n;

use crate::Converter;
use crate::run::quantise;

impl Converter {
    /// The limit at the most favourable supply.
    pub(super) fn fastest_hz(self) -> u32 {
        match self {
            Self::Mcp3008 => 3_600_000,
            Self::Mcp3208 => 2_000_000,
            Self::Ad7476 => 20_000_000,
            Self::Ads7883 | Self::Ads7883OneZero => 48_000_000,
        }
    }

    /// Whether a master reads each bit before it is valid.
    pub(super) fn is_read_too_soon(self, mode: u8, hertz: u32) -> bool {
        // How long a bit may take after SCLK falls.
        let access_ns = match self {
            // Their fastest clocks leave time enough.
            Self::Mcp3008 | Self::Mcp3208 => return false,
            // AD7476A Rev. F, Table 4, t4.
            Self::Ad7476 => 40.0,
            // Assumed: nearly a period of its fastest clock.
            Self::Ads7883 | Self::Ads7883OneZero => 20.0,
        };
        // Modes 0 and 3 read as SCLK rises, and it may be low for only 40 % of a period.
        let periods = if mode == 0 || mode == 3 { 0.4 } else { 1.0 };
        access_ns * f64::from(hertz) > periods * 1e9
    }

    /// Replaces the bytes sent while chip select is low by those that come back.
    ///
    /// `sample` is told after how many clocks which input is held, and returns its share of the
    /// range. An output that is not driven reads as ones, and a bit that is read too soon as the
    /// one before it.
    pub(super) fn exchange(
        self,
        mode: u8,
        hertz: u32,
        bytes: &mut [u8],
        sample: impl FnOnce(usize, usize) -> f64,
    ) {
        let sent: Vec<bool> = bytes.iter().flat_map(|&byte| bits(byte.into(), 8)).collect();
        let answer = match self {
            Self::Mcp3008 | Self::Mcp3208 if mode == 1 || mode == 2 => None,
            Self::Mcp3008 => microchip(10, &sent, sample),
            Self::Mcp3208 => microchip(12, &sent, sample),
            Self::Ad7476 => Some(sixteen_clocks(4, mode, sample(0, 0))),
            Self::Ads7883 => Some(sixteen_clocks(2, mode, sample(0, 0))),
            Self::Ads7883OneZero => Some(sixteen_clocks(1, mode, sample(0, 0))),
        };
        let stale = self.is_read_too_soon(mode, hertz).then_some(false);
        let mut answer = stale.into_iter().chain(answer.into_iter().flatten());
        bytes.fill_with(|| {
            (0..8).fold(0, |byte, _| (byte << 1) | u8::from(answer.next().unwrap_or(true)))
        });
    }
}

/// The low `count` bits, most significant first.
fn bits(word: u16, count: u32) -> impl DoubleEndedIterator<Item = bool> {
    (0..count).rev().map(move |bit| (word >> bit) & 1 == 1)
}

/// Microchip DS21295D and DS21298E, section 5. Differential inputs are not simulated.
fn microchip(
    width: u32,
    sent: &[bool],
    sample: impl FnOnce(usize, usize) -> f64,
) -> Option<Vec<bool>> {
    let start = sent.iter().position(|&bit| bit)?;
    let &[true, d2, d1, d0, _] = sent.get(start + 1..start + 6)? else { return None };
    let input = 4 * usize::from(d2) + 2 * usize::from(d1) + usize::from(d0);
    let code = quantise(sample(start + 6, input), width);
    // A null bit, the result, the result again from its other end, and zeros.
    let answer = repeat_n(true, start + 6).chain([false]).chain(bits(code, width));
    Some(answer.chain(bits(code, width).rev().skip(1)).chain(repeat_n(false, sent.len())).collect())
}

/// Analog Devices AD7476 Rev. F, "Serial Interface". Chip select puts out the first bit and each
/// falling edge the next, so a master that reads after a falling edge misses the first.
fn sixteen_clocks(zeros: u32, mode: u8, share: f64) -> Vec<bool> {
    bits(quantise(share, 12) << (4 - zeros), 16).skip(usize::from(mode == 3)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The answer to `bytes`, and the clock and input of the sample, whose code is 0xa5c of 12 bits.
    fn answer<const N: usize>(
        converter: Converter,
        mode: u8,
        mut bytes: [u8; N],
    ) -> ([u8; N], Option<(usize, usize)>) {
        let mut sampled = None;
        converter.exchange(mode, 1_000_000, &mut bytes, |clock, input| {
            sampled = Some((clock, input));
            f64::from(0xa5c) / 4096.0
        });
        (bytes, sampled)
    }

    #[test]
    fn a_microchip_frame_begins_at_its_start_bit() {
        let aligned = answer(Converter::Mcp3208, 0, [0b111, 0b0100_0000, 0]);
        assert_eq!(aligned, ([0xff, 0xea, 0x5c], Some((11, 5))));
        let early = answer(Converter::Mcp3008, 3, [0b1101_0000, 0, 0, 0]);
        assert_eq!(early, ([0b1111_1101, 0b0100_1011, 0b1110_1001, 0b0100_0000], Some((6, 2))));
    }

    #[test]
    fn a_microchip_converter_ignores_a_wrong_mode_or_frame() {
        for (mode, bytes) in [(1, [6, 0, 0]), (0, [0, 0, 0]), (0, [4, 0, 0]), (0, [0, 0, 6])] {
            assert_eq!(answer(Converter::Mcp3208, mode, bytes), ([0xff; 3], None));
        }
    }

    #[test]
    fn a_sixteen_clock_converter_samples_at_once_and_doubles_in_mode_3() {
        assert_eq!(answer(Converter::Ad7476, 0, [0; 2]), ([0x0a, 0x5c], Some((0, 0))));
        assert_eq!(answer(Converter::Ads7883, 2, [0; 2]).0, [0x29, 0x70]);
        assert_eq!(answer(Converter::Ad7476, 3, [0; 2]).0, [0x14, 0xb9]);
    }

    #[test]
    fn an_ad7476_halves_in_mode_0_above_10_mhz() {
        for (mode, mhz, code) in [(0, 10, 0xa5c), (0, 11, 0x52e), (0, 16, 0x52e), (2, 20, 0xa5c)] {
            let mut bytes = [0; 2];
            let share = f64::from(0xa5c) / 4096.0;
            Converter::Ad7476.exchange(mode, mhz * 1_000_000, &mut bytes, |_, _| share);
            assert_eq!(u16::from_be_bytes(bytes), code, "mode {mode} at {mhz} MHz");
        }
    }
}
