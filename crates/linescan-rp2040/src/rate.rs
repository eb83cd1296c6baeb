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

    /// How long `cycles` last at least.
    pub(crate) fn ns(self, cycles: u64) -> u64 {
        scale(cycles, self.ns, self.cycles, 0)
    }
}

/// (`value` × `times` + `bias`) / `over`, without a product of 128 bits.
fn scale(value: u64, times: u32, over: u32, bias: u32) -> u64 {
    // At 125 MHz a cycle is 8 ns, and a division costs the Cortex-M0+ hundreds of them.
    match (times, over) {
        (8, 1) => return value << 3,
        (1, 8) => return value.wrapping_add(bias.into()) >> 3,
        _ => {}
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
            hz in proptest::prop_oneof![1_000_000..300_000_000u32, 125_000_000..=125_000_000u32],
            value: u64,
            bits in 20..64u32,
        ) {
            let (rate, value) = (Rate::new(hz), value >> bits);
            let (wide, hz) = (u128::from(value), u128::from(hz));
            assert_eq!(u128::from(rate.cycles(value)), (wide * hz).div_ceil(1_000_000_000));
            assert_eq!(u128::from(rate.ns(value)), wide * 1_000_000_000 / hz);
        }
    }
}
