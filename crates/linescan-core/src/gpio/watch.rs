//! Sees whether the pixel clock keeps its maximums. It reports only what is proved: each time
//! between two readings of the clock is in doubt by one `tick`.

use core::mem::replace;

use crate::Nanos;

/// The pixel clock's last edges.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Watcher {
    last_edge_ns: u64,
    /// The half of the clock that ended there.
    last_half: Nanos,
    known: Known,
}

/// How much of what a [`Watcher`] holds is of the clock as it runs now.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Known {
    #[default]
    Nothing,
    Edge,
    EdgeAndHalf,
}

impl Watcher {
    pub(super) fn forget(&mut self) {
        self.known = Known::Nothing;
    }

    /// Notes an edge, and returns the time since the one before. Any that is too long for a `Nanos`
    /// has broken every limit.
    fn note(&mut self, now_ns: u64) -> Nanos {
        let since_ns = now_ns.wrapping_sub(replace(&mut self.last_edge_ns, now_ns));
        Nanos::ns(since_ns.try_into().unwrap_or(u32::MAX))
    }

    /// Notes a rise of the clock, and says whether it came over `longest` after the last.
    pub(super) fn is_late(&mut self, longest: Nanos, now_ns: u64, tick: Nanos) -> bool {
        let (period, known) = (self.note(now_ns), replace(&mut self.known, Known::Edge));
        period.minus(tick) > longest && known != Known::Nothing
    }

    /// Notes an edge of the clock, and says whether either of the last two halves had over
    /// `percent` of their time.
    pub(super) fn is_lopsided(&mut self, percent: u8, now_ns: u64, tick: Nanos) -> bool {
        let half = self.note(now_ns);
        let (last_half, known) = (replace(&mut self.last_half, half), self.known);
        self.known = if known == Known::Nothing { Known::Edge } else { Known::EdgeAndHalf };
        let longer_ns = u64::from(half.max(last_half).minus(tick).as_ns());
        let period_ns = u64::from(half.as_ns()) + u64::from(last_half.as_ns());
        longer_ns * 100 > period_ns * u64::from(percent) && known == Known::EdgeAndHalf
    }

    /// The same, or whether those halves together took over `longest`.
    pub(super) fn is_late_or_lopsided(
        &mut self,
        longest: Nanos,
        percent: u8,
        now_ns: u64,
        tick: Nanos,
    ) -> bool {
        let Self { last_half: earlier_half, known, .. } = *self;
        let is_lopsided = self.is_lopsided(percent, now_ns, tick);
        let period = earlier_half.plus(self.last_half);
        is_lopsided || (period.minus(tick) > longest && known == Known::EdgeAndHalf)
    }
}
