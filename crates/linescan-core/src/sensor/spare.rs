//! The values of a line that are not pixels.

use crate::waveform::{Protocol, SPARE};

/// Room for the spare values, which costs nothing for a chip that has none.
pub(super) struct Spare(Option<[u16; SPARE]>);

impl Spare {
    #[inline(always)]
    pub(super) fn of<P: Protocol>() -> Self {
        Self(P::USES_SPARE.then_some([0; SPARE]))
    }

    #[inline(always)]
    pub(super) fn values(&mut self) -> &mut [u16] {
        self.0.as_mut().map_or(&mut [], |values| values)
    }
}
