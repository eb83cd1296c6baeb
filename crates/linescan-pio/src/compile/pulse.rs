//! When the strobe is to be switched. Times are cycles from the start of the pass.

/// The edges of the strobe that have no token yet.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pulse {
    on_at: Option<u64>,
    off_at: Option<u64>,
    /// It counts from when the strobe really came on.
    width: Option<u64>,
    /// How many edges have been made. Tokens that have one among them do not repeat.
    pub(super) edges: u32,
}

impl Pulse {
    pub(super) fn begin(&mut self, at: u64, width: Option<u64>) {
        (self.on_at, self.width) = (Some(at), width);
    }

    /// Has it end by the time `at`.
    pub(super) fn end(&mut self, at: u64) {
        self.on_at = self.on_at.filter(|&on_at| on_at < at);
        self.off_at = Some(self.off_at.map_or(at, |off_at| off_at.min(at)));
    }

    /// The time of the next edge, or `u64::MAX`.
    pub(super) fn next(&self) -> u64 {
        self.on_at.or(self.off_at).unwrap_or(u64::MAX)
    }

    /// Makes that edge at the time `now`, and says whether the strobe is then on.
    pub(super) fn switch(&mut self, now: u64) -> bool {
        self.edges += 1;
        let comes_on = self.on_at.take().is_some();
        match self.width.filter(|_| comes_on) {
            Some(width) => self.end(now + width),
            None if comes_on => {}
            None => self.off_at = None,
        }
        comes_on
    }
}
