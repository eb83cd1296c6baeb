//! The members of the family, and what each element of a readout holds.

use crate::{Array, Physics, Time};

/// The elements before the first pixel.
pub(super) const LEADING: usize = 32;
/// Assumed.
const FULL_WELL: f64 = 1e5;

/// A member of the family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// The TCD1304DG or TCD1304AP: 3648 pixels, and four clocks an element.
    Tcd1304,
    /// The TCD1254GFG: 2500 pixels, and two clocks an element.
    Tcd1254,
    /// The TCD1103GFG: 1500 pixels, and two clocks an element.
    Tcd1103,
}

/// What an element of a readout holds.
#[derive(Clone, Copy, Debug)]
pub(super) enum Element {
    /// The first, which is unlike its neighbours.
    Outlier,
    Empty,
    Shielded,
    /// Some of the light of this pixel, which is the nearest.
    PartlyLit(usize),
    Pixel(usize),
    /// A large signal, whatever the light.
    Large,
}

impl Part {
    pub(super) const fn name(self) -> &'static str {
        match self {
            Self::Tcd1304 => "TCD1304",
            Self::Tcd1254 => "TCD1254",
            Self::Tcd1103 => "TCD1103",
        }
    }

    pub(super) const fn pixels(self) -> usize {
        match self {
            Self::Tcd1304 => 3648,
            Self::Tcd1254 => 2500,
            Self::Tcd1103 => 1500,
        }
    }

    pub(super) const fn elements(self) -> usize {
        let trailing = if matches!(self, Self::Tcd1254) { 15 } else { 14 };
        LEADING + self.pixels() + trailing
    }

    pub(super) const fn clocks_per_element(self) -> u64 {
        if matches!(self, Self::Tcd1304) { 4 } else { 2 }
    }

    /// The clocks of a whole readout.
    pub(super) const fn clocks(self) -> u64 {
        self.elements() as u64 * self.clocks_per_element()
    }

    /// Assumed: half of an element at 4 MHz.
    pub(super) const fn settling(self) -> Time {
        Time::ns(125 * self.clocks_per_element())
    }

    /// How many readouts after power-up hold nothing of use.
    pub(super) const fn discarded_readouts(self) -> u32 {
        if matches!(self, Self::Tcd1254) { 10 } else { 0 }
    }

    /// TCD1304DG, page 6. The other parts are assumed to be alike.
    pub(super) const fn element(self, index: usize) -> Element {
        let end = LEADING + self.pixels();
        match index {
            0 => Element::Outlier,
            1..16 => Element::Empty,
            16..29 => Element::Shielded,
            29..LEADING => Element::PartlyLit(0),
            _ if index < end => Element::Pixel(index - LEADING),
            _ if index < end + 4 => Element::PartlyLit(self.pixels() - 1),
            _ if index < self.elements() - 2 => Element::Empty,
            _ => Element::Large,
        }
    }

    pub(super) fn array(self) -> Array {
        let (pitch_um, saturation_volts) = match self {
            Self::Tcd1304 => (8.0, 0.6),
            Self::Tcd1254 => (5.25, 1.0),
            Self::Tcd1103 => (5.5, 0.6),
        };
        let gain = saturation_volts / FULL_WELL;
        let physics = Physics {
            dark_level: 2.5,
            read_noise: 0.6e-3 / gain,
            // The worst pixel has 2 mV in 10 ms: taken as twice the mean, at three sigma.
            dark_current: 0.1 / gain,
            dark_current_spread: 1.0 / 3.0,
            // Assumed: half of the 10 % limit at three sigma.
            prnu: 0.05 / 3.0,
            image_lag: 1000.0 / FULL_WELL,
            ..Physics::new(FULL_WELL, gain)
        };
        Array::new((0..self.pixels()).map(|pixel| pixel as f64 * pitch_um), physics)
    }
}
