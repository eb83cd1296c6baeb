//! Between nanoseconds and cycles of the system clock.

/// So many `cycles` take exactly so many `ns`, in lowest terms.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rate {
    cycles: u32,
    ns: u32,
}

impl Rate {
    pub(crate) fn new(hz: u32) -> Self {
        const SECOND: u32 = 1_000_000_000;
        let hz = hz.max(1);
        let (mut common, mut rest) = (SECOND, hz);
        while rest != 0 {
            (common, rest) = (rest, common % rest);
        }
        Self { cycles: hz / common, ns: SECOND / common }
    }

    /// The fewest cycles that last at least `ns`.
    pub(crate) fn cycles(self, ns: u64) -> u64 {
        scale(ns, self.cycles, self.ns, self.ns - 1)
    }

    /// The most cycles that last no longer than `ns`.
    pub(crate) fn cycles_within(self, ns: u64) -> u64 {
        scale(ns, self.cycles, self.ns, 0)
    }

    /// How long `cycles` last at least.
    pub(crate) fn ns(self, cycles: u64) -> u64 {
        scale(cycles, self.ns, self.cycles, 0)
    }
}

/// (`value` × `times` + `bias`) / `over`, without a product of 128 bits.
#[inline(never)]
fn scale(value: u64, times: u32, over: u32, bias: u32) -> u64 {
    // Most times are short, and arithmetic of 64 bits costs the Cortex-M0+ hundreds of cycles.
    if value >> 20 == 0 && (times | over) >> 11 == 0 {
        let sum = value as u32 * times + bias;
        // A cycle is 8 ns at 125 MHz.
        return match over {
            0 | 1 => sum.into(),
            8 => (sum >> 3).into(),
            _ => (sum / over).into(),
        };
    }
    if over == 1 {
        return value.wrapping_mul(times.into());
    }
    let (times, over) = (u64::from(times), u64::from(over).max(1));
    if value >> 32 == 0 {
        return (value * times + u64::from(bias)) / over;
    }
    (value / over).wrapping_mul(times).wrapping_add((value % over * times + u64::from(bias)) / over)
}

#[cfg(test)]
mod tests {
    use super::Rate;

    proptest::proptest! {
        #[test]
        fn rounds_towards_legality(
            hz in proptest::prop_oneof![1_000_000..300_000_000u32, proptest::sample::select(&[125_000_000u32, 133_000_000, 200_000_000][..])],
            value: u64,
            bits in 20..64u32,
        ) {
            let (rate, value) = (Rate::new(hz), value >> bits);
            let (wide, hz) = (u128::from(value), u128::from(hz));
            assert_eq!(u128::from(rate.cycles(value)), (wide * hz).div_ceil(1_000_000_000));
            assert_eq!(u128::from(rate.cycles_within(value)), wide * hz / 1_000_000_000);
            assert_eq!(u128::from(rate.ns(value)), wide * 1_000_000_000 / hz);
        }
    }
}
