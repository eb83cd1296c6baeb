//! What the user asks of a strobe.

use core::time::Duration;

use crate::time::nanoseconds;

/// An output that switches a lamp, within the time in which all pixels integrate.
///
/// Each line says whether it [was lit](crate::LineInfo::is_lit). The lamp is off between lines, and
/// after an error or a dropped future.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Strobe {
    delay_ns: u64,
    width_ns: Option<u64>,
    alternates: bool,
    is_active_low: bool,
}

impl Strobe {
    /// On for as long as all pixels integrate.
    pub const fn whole_exposure() -> Self {
        Self { delay_ns: 0, width_ns: None, alternates: false, is_active_low: false }
    }

    /// On for `width`, from `delay` after all pixels have begun to integrate.
    ///
    /// With an [encoder](super::Trigger::encoder), `delay` counts from the edge that ends the line,
    /// and the line ends when the pulse is over. So each line is lit at the same place.
    pub const fn pulse(delay: Duration, width: Duration) -> Self {
        let (delay_ns, width_ns) = (nanoseconds(delay), Some(nanoseconds(width)));
        Self { delay_ns, width_ns, ..Self::whole_exposure() }
    }

    /// Lights only every second line, beginning with the first.
    #[must_use]
    pub const fn alternate(self) -> Self {
        Self { alternates: true, ..self }
    }

    /// Drives the pin low for on, and high for off.
    #[must_use]
    pub const fn active_low(self) -> Self {
        Self { is_active_low: true, ..self }
    }

    /// The delay of its [pulse](Self::pulse), or zero.
    pub const fn delay_ns(&self) -> u64 {
        self.delay_ns
    }

    /// The width of its [pulse](Self::pulse), if it is one.
    pub const fn width_ns(&self) -> Option<u64> {
        self.width_ns
    }

    /// Whether it lights only [every second line](Self::alternate).
    pub const fn alternates(&self) -> bool {
        self.alternates
    }

    /// Whether it is [active low](Self::active_low).
    pub const fn is_active_low(&self) -> bool {
        self.is_active_low
    }

    /// The least time that it needs, in which all pixels integrate.
    pub(super) fn span_ns(&self) -> u64 {
        self.delay_ns.saturating_add(self.width_ns.unwrap_or(1))
    }
}
