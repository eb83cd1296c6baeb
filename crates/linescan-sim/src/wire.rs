//! The recent past of one input.

use crate::Time;

/// A pin's level and its latest edges, each unknown until seen.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wire {
    pub(crate) level: Option<bool>,
    pub(crate) rose: Option<Time>,
    pub(crate) fell: Option<Time>,
}

impl Wire {
    /// Takes a level. If that makes an edge, returns the wire as it was before.
    #[inline]
    pub(crate) fn set(&mut self, time: Time, high: bool) -> Option<Self> {
        let before = *self;
        if self.level.replace(high) != Some(!high) {
            return None;
        }
        *(if high { &mut self.rose } else { &mut self.fell }) = Some(time);
        Some(before)
    }

    pub(crate) fn is_high(&self) -> bool {
        self.level == Some(true)
    }
}
