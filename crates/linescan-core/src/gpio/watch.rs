//! Sees whether the pixel clock keeps its maximums. It reports only what is proved: each time
//! between two readings of the clock is in doubt by one `tick`.

use crate::Nanos;

/// The pixel clock's last edges.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Watcher {
    last_edge_ns: Option<u64>,
    /// The half of the clock that ended there.
    last_half: Option<Nanos>,
}

impl Watcher {
    pub(super) fn forget(&mut self) {
        *self = Self::default();
    }

    /// Notes an edge, and returns the time since the one before. Any that is too long for a `Nanos`
    /// has broken every limit.
    fn note(&mut self, now_ns: u64) -> Option<Nanos> {
        let since_ns = now_ns.wrapping_sub(self.last_edge_ns.replace(now_ns)?);
        Some(Nanos::ns(since_ns.try_into().unwrap_or(u32::MAX)))
    }

    /// Notes a rise of the clock, and says whether it came over `longest` after the last.
    pub(super) fn is_late(&mut self, longest: Nanos, now_ns: u64, tick: Nanos) -> bool {
        self.last_half = None;
        self.note(now_ns).is_some_and(|period| period.minus(tick) > longest)
    }

    /// Notes an edge of the clock, and says whether either of the last two halves had over
    /// `percent` of their time.
    pub(super) fn is_lopsided(&mut self, percent: u8, now_ns: u64, tick: Nanos) -> bool {
        let Some(half) = self.note(now_ns) else { return false };
        let Some(last_half) = self.last_half.replace(half) else { return false };
        let longer_ns = u64::from(half.max(last_half).minus(tick).as_ns());
        let period_ns = u64::from(half.as_ns()) + u64::from(last_half.as_ns());
        longer_ns * 100 > period_ns * u64::from(percent)
    }
}
