//! Counters as clocks, and padded delays.

use std::cell::Cell;

use embedded_hal::delay::DelayNs;
use linescan_core::clock::{Clock, Counter};
use linescan_core::delay::Padded;
use linescan_core::{Hertz, Nanos};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::board::Board;

proptest! {
    #[test]
    fn a_counter_of_any_width_and_rate_tells_the_time_across_its_wraps(
        bits in 1..=64_u8,
        hz in prop_oneof![Just(1_000), Just(32_768), Just(72_000_000), 1_000..=u32::MAX],
        down: bool,
        start: u64,
        strides in vec(0..1_u64 << 36, 1..40),
    ) {
        let top = u64::MAX >> (64 - bits);
        let passed = Cell::new(0_u64);
        let read = || top & if down { start.wrapping_sub(passed.get()) } else { start.wrapping_add(passed.get()) };
        let counter = Counter::new(read, bits, Hertz::hz(hz));
        let mut clock = if down { counter.counting_down() } else { counter };
        let began_ns = clock.now_ns();
        for stride in strides {
            passed.set(passed.get() + (stride & top));
            let exact_ns = u128::from(passed.get()) * 1_000_000_000 / u128::from(hz);
            let error = u128::from(clock.now_ns().wrapping_sub(began_ns)).abs_diff(exact_ns);
            prop_assert!(error <= 2 + u128::from(passed.get() >> 32), "{error} ns");
        }
    }
}

#[test]
fn a_counter_states_its_tick_and_how_often_it_must_be_read() {
    let facts = |bits, hz| {
        let clock = Counter::new(|| 0_u8, bits, Hertz::hz(hz));
        (clock.resolution().as_ns(), clock.read_every().map(Nanos::as_ns))
    };
    assert_eq!(facts(16, 1_000_000), (1_000, Some(16_384_000)));
    assert_eq!(facts(1, 1_000), (1_000_000, Some(500_000)));
    assert_eq!(facts(34, 4_000_000_000), (2, Some(1 << 30)));
    assert_eq!(facts(16, 32_768), (30_519, Some(500_000_000)));
    assert_eq!(facts(32, 1_000), (1_000_000, None));
    assert_eq!(facts(34, 4_000_000_000), (2, Some(1 << 30)));
    assert_eq!(facts(200, 0), (1_000_000_000, None));
}

#[test]
fn a_padded_delay_adds_a_tick_to_every_wait() {
    let board = Board::default();
    let mut delay = Padded::new(board.clone(), Nanos::us(1));
    delay.delay_ns(20);
    delay.delay_ns(u32::MAX - 400);
    assert_eq!(board.diary(), "1020 4294967295 1600");
    #[cfg(feature = "async")]
    for (ns, diary) in [(20, "~1020"), (u32::MAX, "~4294967295 ~2000")] {
        pollster::block_on(embedded_hal_async::delay::DelayNs::delay_ns(&mut delay, ns));
        assert_eq!(board.diary(), diary);
    }
}
