//! What an engine reports.

use crate::{Flags, Nanos};

/// What an engine saw during one pass.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// When the exposure that was closed had opened.
    pub opened_ns: u64,
    /// How long it lasted.
    pub exposure_ns: u64,
    /// The tick of the clock that measured it. The exposure is off by less than this.
    pub resolution: Nanos,
    /// The last 32 levels read from the chip's digital output, the latest in bit 0.
    pub levels: u32,
    /// How many whole lines were played and lost before this one, or had their trigger too soon.
    pub missed: u32,
    /// The flags that only the engine knows, such as [`Flags::SLOW_CLOCK`].
    pub flags: Flags,
    /// Whether a level read from the chip's digital output was not the expected one.
    pub unproven: bool,
    /// Whether the strobe was on during the exposure.
    pub lit: bool,
}

impl Record {
    /// How long the exposure is proved to have lasted.
    pub const fn least_exposure_ns(&self) -> u64 {
        self.exposure_ns.saturating_sub(self.resolution.as_ns() as u64)
    }

    /// [`Flags::OVERRUN`], if the exposure is proved to have overrun one of `asked_ns`, and by more
    /// than the timing's [`rounding`](crate::waveform::Protocol::rounding).
    pub const fn overrun(&self, asked_ns: u64, rounding: Nanos) -> Flags {
        let had_ns = self.least_exposure_ns();
        if had_ns.saturating_sub(asked_ns) > rounding.as_ns() as u64 {
            Flags::overrun(asked_ns, had_ns)
        } else {
            Flags::empty()
        }
    }
}
