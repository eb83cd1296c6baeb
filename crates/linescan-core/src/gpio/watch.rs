//! Sees whether the pixel clock keeps its maximums.

use crate::waveform::Watch;

/// The clock's last edges.
#[derive(Clone, Copy, Debug, Default)]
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

    /// Notes an edge of the clock, and says whether it breaks `watch`.
    pub(super) fn broken_by(&mut self, watch: Watch, rising: bool, now_ns: u64) -> bool {
        let since = u32::try_from(now_ns.saturating_sub(self.last_ns)).unwrap_or(u32::MAX);
        let broken = match watch {
            Watch::None => false,
            Watch::Period(_) if !rising => return false,
            Watch::Period(longest) => self.edges >= 1 && since > longest.as_ns(),
            Watch::Duty(percent) => {
                let longer = u64::from(since.max(self.half_ns));
                let period = u64::from(since) + u64::from(self.half_ns);
                self.edges >= 2 && longer * 100 > period * u64::from(percent)
            }
        };
        *self = Self { last_ns: now_ns, half_ns: since, edges: 2.min(self.edges + 1) };
        broken
    }
}
