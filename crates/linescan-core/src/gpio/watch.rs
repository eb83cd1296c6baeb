//! Sees whether the pixel clock keeps its maximums.

use crate::Nanos;

/// The clock's last edges.
#[derive(Clone, Copy, Debug, Default)]
#[repr(Rust, packed(4))]
pub(super) struct Watcher {
    last_ns: u64,
    /// The half that ended at `last_ns`. Any that saturates has broken every limit.
    half_ns: u32,
    /// How many edges are remembered, up to 2.
    edges: u8,
}

impl Watcher {
    pub(super) fn forget(&mut self) {
        self.edges = 0;
    }

    /// Notes a rise of the clock, and says whether it came over `longest` after the last.
    #[inline(always)]
    pub(super) fn is_late(&mut self, longest: Nanos, now_ns: u64) -> bool {
        let late = self.edges > 0 && now_ns.wrapping_sub(self.last_ns) > u64::from(longest.as_ns());
        (self.last_ns, self.edges) = (now_ns, 1);
        late
    }

    /// Notes an edge of the clock, and says whether either of the last two halves had over
    /// `percent` of their time.
    pub(super) fn is_lopsided(&mut self, percent: u8, now_ns: u64) -> bool {
        let since = u32::try_from(now_ns.wrapping_sub(self.last_ns)).unwrap_or(u32::MAX);
        let longer = u64::from(since.max(self.half_ns));
        let period = u64::from(since) + u64::from(self.half_ns);
        let lopsided = self.edges >= 2 && longer * 100 > period * u64::from(percent);
        *self = Self { last_ns: now_ns, half_ns: since, edges: 2.min(self.edges + 1) };
        lopsided
    }
}
