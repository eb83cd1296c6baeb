//! Counters that wrap, delays that return early, and a clock that is set back.

use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use linescan_core::Hertz;
use linescan_core::clock::Clock;
use linescan_sim::{Bench, Fault, Time};

use crate::tsl14xx::tsl1410r;

const WATCH_CRYSTAL: Hertz = Hertz::hz(32_768);

fn ns(ns: u64) -> Duration {
    Duration::from_nanos(ns)
}

fn bench() -> Bench {
    Bench::new(Box::new(tsl1410r()))
}

#[test]
fn a_counter_of_any_width_wraps_when_it_is_told_to() {
    for (bits, highest) in [(1, 1), (16, 0xffff), (24, 0xff_ffff), (64, u64::MAX)] {
        let bench = bench();
        bench.advance(ns(70_000_300));
        let counter = bench.counter(bits, Hertz::mhz(1)).wrapping_in(ns(5_000));
        bench.advance(ns(4_699));
        assert_eq!(counter.count(), highest);
        bench.advance(ns(1));
        assert_eq!(counter.count(), 0);
    }
}

#[test]
fn a_tick_that_is_no_whole_number_of_nanoseconds_does_not_drift() {
    let bench = bench();
    let counter = bench.counter(32, WATCH_CRYSTAL);
    bench.advance(ns(30_517));
    assert_eq!(counter.count(), 0);
    bench.set_clock_cost(ns(1));
    assert_eq!(counter.count_ns(), 30_517);
    bench.advance(Duration::from_secs(86_400));
    assert_eq!(counter.count(), 86_400 * 32_768 + 1);
}

#[test]
fn a_timer_delay_returns_up_to_one_tick_early() {
    for (start, asked, took) in
        [(0, 1, 1_000), (999, 1_000, 1), (999, 1_001, 1_001), (400, 20_000, 19_600), (400, 0, 0)]
    {
        let (blocking, awaited) = (bench(), bench());
        blocking.advance(ns(start));
        blocking.timer_delay(Hertz::mhz(1)).delay_ns(asked);
        assert_eq!(blocking.now(), Time::ns(start + took));

        awaited.set_delay_overhead(ns(7)).advance(ns(start));
        let mut delay = awaited.timer_delay(Hertz::mhz(1));
        pollster::block_on(embedded_hal_async::delay::DelayNs::delay_ns(&mut delay, asked));
        assert_eq!(awaited.now(), Time::ns(start + took + 7));
    }
}

#[test]
fn a_timer_delay_ends_on_a_tick_of_its_counter() {
    let bench = bench();
    let (counter, mut delay) = (bench.counter(24, WATCH_CRYSTAL), bench.timer_delay(WATCH_CRYSTAL));
    for ticks in 1..100 {
        delay.delay_ns(30_000);
        assert_eq!(counter.count(), ticks);
    }
}

#[test]
fn a_clock_that_is_set_back_runs_on_from_there() {
    let bench = bench();
    let (mut clock, mut clk) = (bench.clock(), bench.pin("CLK"));
    bench.set_pin_cost(ns(100)).inject(1, Fault::ClockBack(ns(150)));
    bench.inject(3, Fault::ClockBack(Duration::MAX));
    let readings = [(); 5].map(|()| clk.set_high().map(|()| clock.now_ns()).unwrap());
    assert_eq!((readings, bench.now()), ([100, 50, 150, 0, 100], Time::ns(500)));
}
