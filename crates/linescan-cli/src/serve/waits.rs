//! Waits that leave the client's commands their turn.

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

/// A board's delay, which can also be awaited.
pub(super) struct Delay {
    pub(super) own: Box<dyn DelayNs>,
    /// Whose time it is, if not the computer's.
    pub(super) bench: Option<Bench>,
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
        while started.elapsed() + 2 * SLICE < time {
            std::thread::sleep(SLICE);
            embassy_futures::yield_now().await;
        }
        self.own.delay_ns(time.saturating_sub(started.elapsed()).as_nanos() as u32);
    }
}
