//! The members of the family, and their analog facts.

use crate::{Array, Physics, Time};

/// In picocoulombs.
pub(super) const ELECTRON: f64 = 1.602_176_634e-7;
/// The swing that KMPD9008E04 chooses Cf for in its example.
const SWING_VOLTS: f64 = 5.0;
/// Assumed, as both belong to the board.
const DARK_VOLTS: f64 = 0.1;
const NOISE_VOLTS: f64 = 1e-3;

/// The readout switch: KMPD9008E04, section 2 (2).
const SWITCH_OHMS: f64 = 500.0;
/// The typical video bias, at which a diode's capacitance holds its saturation charge: section 5.
const BIAS_VOLTS: f64 = 2.0;
/// Assumed: so many time constants leave 6 ppm of a charge, under half a code of 16 bits.
const RECHARGE_TIME_CONSTANTS: f64 = 12.0;

/// What the lengths of one series share: KMPD9008E04, Table 1. Dark currents are second-hand.
#[derive(Clone, Copy)]
struct Series {
    pitch_um: f64,
    saturation_pc: f64,
    dark_pa: f64,
    clock_khz: u64,
}

const S10121: Series =
    Series { pitch_um: 50.0, saturation_pc: 165.0, dark_pa: 0.1, clock_khz: 250 };
const S10122: Series =
    Series { pitch_um: 50.0, saturation_pc: 32.0, dark_pa: 0.02, clock_khz: 500 };
const S10123: Series =
    Series { pitch_um: 25.0, saturation_pc: 14.0, dark_pa: 0.02, clock_khz: 500 };
const S10124: Series = Series { pitch_um: 25.0, saturation_pc: 75.0, dark_pa: 0.1, clock_khz: 250 };
const S15908: Series =
    Series { pitch_um: 50.0, saturation_pc: 200.0, dark_pa: 0.03, clock_khz: 250 };
const S15909: Series =
    Series { pitch_um: 25.0, saturation_pc: 100.0, dark_pa: 0.03, clock_khz: 250 };

/// A member of the family, by series and number of pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// S10121-128Q-01.
    S10121_128,
    /// S10121-256Q-01.
    S10121_256,
    /// S10121-512Q-01.
    S10121_512,
    /// S10122-128Q-01.
    S10122_128,
    /// S10122-256Q-01.
    S10122_256,
    /// S10122-512Q-01.
    S10122_512,
    /// S10123-256Q-01.
    S10123_256,
    /// S10123-512Q-01.
    S10123_512,
    /// S10123-1024Q-01.
    S10123_1024,
    /// S10124-256Q-01.
    S10124_256,
    /// S10124-512Q-01.
    S10124_512,
    /// S10124-1024Q-01.
    S10124_1024,
    /// S15908-512Q.
    S15908_512,
    /// S15909-1024Q.
    S15909_1024,
}

impl Part {
    /// Every part.
    pub const ALL: &[Self] = &[
        Self::S10121_128,
        Self::S10121_256,
        Self::S10121_512,
        Self::S10122_128,
        Self::S10122_256,
        Self::S10122_512,
        Self::S10123_256,
        Self::S10123_512,
        Self::S10123_1024,
        Self::S10124_256,
        Self::S10124_512,
        Self::S10124_1024,
        Self::S15908_512,
        Self::S15909_1024,
    ];

    const fn facts(self) -> (&'static str, usize, Series) {
        match self {
            Self::S10121_128 => ("S10121-128Q-01", 128, S10121),
            Self::S10121_256 => ("S10121-256Q-01", 256, S10121),
            Self::S10121_512 => ("S10121-512Q-01", 512, S10121),
            Self::S10122_128 => ("S10122-128Q-01", 128, S10122),
            Self::S10122_256 => ("S10122-256Q-01", 256, S10122),
            Self::S10122_512 => ("S10122-512Q-01", 512, S10122),
            Self::S10123_256 => ("S10123-256Q-01", 256, S10123),
            Self::S10123_512 => ("S10123-512Q-01", 512, S10123),
            Self::S10123_1024 => ("S10123-1024Q-01", 1024, S10123),
            Self::S10124_256 => ("S10124-256Q-01", 256, S10124),
            Self::S10124_512 => ("S10124-512Q-01", 512, S10124),
            Self::S10124_1024 => ("S10124-1024Q-01", 1024, S10124),
            Self::S15908_512 => ("S15908-512Q", 512, S15908),
            Self::S15909_1024 => ("S15909-1024Q", 1024, S15909),
        }
    }

    pub(super) const fn name(self) -> &'static str {
        self.facts().0
    }

    pub(super) const fn shortest_period(self) -> Time {
        Time::ns(1_000_000 / self.facts().2.clock_khz)
    }

    /// Of a diode behind its readout switch, in picoseconds.
    const fn time_constant_ps(self) -> f64 {
        SWITCH_OHMS * self.facts().2.saturation_pc / BIAS_VOLTS
    }

    /// How long a connected diode takes to recharge.
    pub(super) const fn recharge(self) -> Time {
        Time::ps((RECHARGE_TIME_CONSTANTS * self.time_constant_ps()) as u64)
    }

    /// The share of its signal that a diode keeps, if it is `connected` for only so long.
    pub(super) fn share_left(self, connected: Time) -> f64 {
        let time_constants = connected.as_ps() as f64 / self.time_constant_ps();
        if connected < self.recharge() { (-time_constants).exp() } else { 0.0 }
    }

    pub(super) fn array(self) -> Array {
        let (_, pixels, series) = self.facts();
        let full_well = series.saturation_pc / ELECTRON;
        let gain = SWING_VOLTS / full_well;
        let physics = Physics {
            dark_level: DARK_VOLTS,
            read_noise: NOISE_VOLTS / gain,
            dark_current: series.dark_pa / ELECTRON,
            // Assumed.
            dark_current_spread: 0.1,
            // Second-hand: within 3 %, which is three sigma.
            prnu: 0.01,
            ..Physics::new(full_well, gain)
        };
        Array::new((0..pixels).map(|pixel| pixel as f64 * series.pitch_um), physics)
    }
}
