//! Waits that leave the client's commands their turn.

use std::future::poll_fn;
use std::pin::pin;
use std::task::ready;
use std::time::{Duration, Instant};

use async_io::Timer;
use embedded_hal::delay::DelayNs;
use embedded_hal_async::delay::DelayNs as AsyncDelayNs;
use linescan_sim::Bench;

/// A board's pause is slept in such slices. Its end is left to the board's own delay, since a sleep
/// ends late.
const SLICE: Duration = Duration::from_millis(1);

/// The computer's time.
pub(super) struct RealTime;

impl AsyncDelayNs for RealTime {
    async fn delay_ns(&mut self, ns: u32) {
        Timer::after(Duration::from_nanos(ns.into())).await;
    }
}

/// Runs a `simulation` on `bench` no faster than the computer's time passes.
pub(super) async fn paced<T>(bench: &Bench, simulation: impl Future<Output = T>) -> T {
    let (started, before) = (Instant::now(), bench.now().as_duration());
    let due = || started + (bench.now().as_duration() - before);
    let (mut simulation, mut timer) = (pin!(simulation), Timer::never());
    let result = poll_fn(|context| {
        if due() > Instant::now() + SLICE {
            timer.set_at(due());
            ready!(pin!(&mut timer).poll(context));
        }
        simulation.as_mut().poll(context)
    });
    let result = result.await;
    Timer::at(due()).await;
    result
}

/// A board's delay, which can also be awaited.
pub(super) struct Delay {
    pub(super) own: Box<dyn DelayNs>,
    /// Whose time it is, if not the computer's.
    pub(super) bench: Option<Bench>,
    /// Whether a trigger is polled meanwhile, so that no moment may be slept.
    pub(super) is_watchful: bool,
}

impl DelayNs for Delay {
    fn delay_ns(&mut self, ns: u32) {
        self.own.delay_ns(ns);
    }
}

impl AsyncDelayNs for Delay {
    async fn delay_ns(&mut self, ns: u32) {
        if let Some(bench) = &self.bench {
            return AsyncDelayNs::delay_ns(&mut bench.delay(), ns).await;
        }
        let (started, time) = (Instant::now(), Duration::from_nanos(ns.into()));
        let slice = if self.is_watchful { Duration::ZERO } else { SLICE };
        while started.elapsed() + 2 * slice < time {
            std::thread::sleep(slice);
            embassy_futures::yield_now().await;
        }
        self.own.delay_ns(time.saturating_sub(started.elapsed()).as_nanos() as u32);
    }
}
