//! The trigger input.

use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Wake, Waker};
use std::time::Duration;

use embedded_hal::digital::InputPin;
use embedded_hal_async::delay::DelayNs;
use embedded_hal_async::digital::Wait;
use linescan_sim::tsl14xx::Tsl14xx;
use linescan_sim::{Bench, Error, Fault, Time};
use pollster::block_on;

use crate::tsl14xx::tsl1410r;

const WIDTH: Duration = Duration::from_micros(10);

/// Pulses at 100 and 200 µs.
fn pulsed() -> Bench<Tsl14xx> {
    let bench = Bench::new(tsl1410r());
    bench.pulse_trigger(Time::us(100), WIDTH).pulse_trigger(Time::us(200), WIDTH);
    bench
}

/// Whether `first` ends before `second`, which is polled after it.
fn wins(first: impl Future, second: impl Future) -> bool {
    let (mut first, mut second) = (pin!(first), pin!(second));
    block_on(poll_fn(|context| match first.as_mut().poll(context) {
        Poll::Ready(_) => Poll::Ready(true),
        Poll::Pending => second.as_mut().poll(context).map(|_| false),
    }))
}

#[test]
fn polling_sees_the_level_after_the_pins_cost() {
    let bench = pulsed();
    let mut trigger = bench.set_pin_cost(Duration::from_micros(3)).trigger();
    while trigger.is_low().unwrap() {}
    assert_eq!(bench.now(), Time::us(102));
    while trigger.is_high().unwrap() {}
    assert_eq!((bench.now(), bench.operations()), (Time::us(111), 37));
}

#[test]
fn each_wait_ends_at_its_own_edge() {
    let bench = pulsed();
    let mut trigger = bench.trigger();
    let ends = |outcome: Result<(), Error>| outcome.map(|()| bench.now().as_ns() / 1000);
    assert_eq!(ends(block_on(trigger.wait_for_low())), Ok(0));
    assert_eq!(ends(block_on(trigger.wait_for_high())), Ok(100));
    assert_eq!(ends(block_on(trigger.wait_for_high())), Ok(100));
    assert_eq!(ends(block_on(trigger.wait_for_rising_edge())), Ok(200));
    assert_eq!(ends(block_on(trigger.wait_for_any_edge())), Ok(210));
    bench.pulse_trigger(Time::us(300), WIDTH).pulse_trigger(Time::us(400), Duration::ZERO);
    assert_eq!(ends(block_on(trigger.wait_for_falling_edge())), Ok(310));
    assert_eq!(ends(block_on(trigger.wait_for_high())), Ok(400));
}

#[test]
fn a_trigger_that_rests_high_pulses_low() {
    let bench = Bench::new(tsl1410r());
    bench.drive_trigger(Time::ZERO, true).pulse_trigger(Time::us(50), WIDTH);
    block_on(bench.trigger().wait_for_any_edge()).unwrap();
    assert_eq!((bench.now(), bench.trigger().is_low()), (Time::us(50), Ok(true)));
}

#[test]
fn a_wait_catches_the_edges_after_its_first_poll() {
    let bench = pulsed();
    let (mut trigger, mut context) = (bench.trigger(), Context::from_waker(Waker::noop()));
    let mut wait = pin!(trigger.wait_for_rising_edge());
    bench.advance(Duration::from_micros(150));
    assert!(wait.as_mut().poll(&mut context).is_pending());
    assert_eq!(bench.now(), Time::us(150));
    bench.advance(Duration::from_micros(150));
    assert_eq!((block_on(wait), bench.now()), (Ok(()), Time::us(300)));
}

#[test]
fn a_wait_with_no_edge_to_come_sleeps_until_one_is_given() {
    struct Woken(AtomicBool);
    impl Wake for Woken {
        fn wake(self: Arc<Self>) {
            self.0.store(true, Ordering::Relaxed);
        }
    }
    let (bench, woken) = (Bench::new(tsl1410r()), Arc::new(Woken(false.into())));
    let (mut trigger, waker) = (bench.trigger(), Waker::from(woken.clone()));
    let mut wait = pin!(trigger.wait_for_rising_edge());
    assert!((0..3).all(|_| wait.as_mut().poll(&mut Context::from_waker(&waker)).is_pending()));
    assert!(!woken.0.load(Ordering::Relaxed));
    bench.drive_trigger(Time::ZERO, true);
    assert!(woken.0.load(Ordering::Relaxed));
    assert_eq!((block_on(wait), bench.now()), (Ok(()), Time::ZERO));
}

#[test]
fn a_timeout_and_a_trigger_end_in_the_order_of_their_times() {
    for (timeout_us, triggered, end_us) in [(99, false, 99), (101, true, 100)] {
        for trigger_polled_first in [true, false] {
            let bench = pulsed();
            let (mut trigger, mut delay) = (bench.trigger(), bench.delay());
            let (wait, timeout) = (trigger.wait_for_high(), delay.delay_us(timeout_us));
            let won = if trigger_polled_first { wins(wait, timeout) } else { !wins(timeout, wait) };
            assert_eq!((won, bench.now()), (triggered, Time::us(end_us)));
            // The loser was dropped, and holds nothing up.
            assert!(wins(delay.delay_ms(1), bench.delay().delay_ms(1)));
        }
    }
}

#[test]
fn a_fault_strikes_a_read_or_a_wait() {
    let bench = pulsed();
    bench.inject(0, Fault::PinError).inject(1, Fault::AnyError);
    assert_eq!(bench.trigger().is_high(), Err(Error::Pin("TRIGGER")));
    assert_eq!(block_on(bench.trigger().wait_for_high()), Err(Error::Pin("TRIGGER")));
}

#[test]
#[should_panic = "the trigger can next move at 210 µs, not at 150 µs"]
fn edges_come_in_order() {
    pulsed().drive_trigger(Time::us(150), true);
}
