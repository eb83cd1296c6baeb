//! Facts from the datasheet: Hamamatsu KMPD9008E04.

use linescan_core::rule::{Rule, Unit};
use linescan_core::{Hertz, Nanos};

macro_rules! parts {
    ($($Part:ident: $code:literal, $pixels:literal, $series:ident;)*) => {
        /// A member of the family; Table 1.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[non_exhaustive]
        pub enum Part {
            $(#[doc = concat!("The ", $code, ".")] $Part,)*
        }

        impl Part {
            /// Every part.
            pub const ALL: &[Self] = &[$(Self::$Part),*];

            /// The order code, such as `S10121-512Q-01`.
            pub const fn order_code(self) -> &'static str {
                match self { $(Self::$Part => $code,)* }
            }

            /// How many pixels it has.
            pub const fn pixels(self) -> usize {
                match self { $(Self::$Part => $pixels,)* }
            }

            const fn series(self) -> Series {
                match self { $(Self::$Part => $series,)* }
            }
        }
    };
}

parts! {
    S10121_128: "S10121-128Q-01", 128, S10121;
    S10121_256: "S10121-256Q-01", 256, S10121;
    S10121_512: "S10121-512Q-01", 512, S10121;
    S10122_128: "S10122-128Q-01", 128, S10122;
    S10122_256: "S10122-256Q-01", 256, S10122;
    S10122_512: "S10122-512Q-01", 512, S10122;
    S10123_256: "S10123-256Q-01", 256, S10123;
    S10123_512: "S10123-512Q-01", 512, S10123;
    S10123_1024: "S10123-1024Q-01", 1024, S10123;
    S10124_256: "S10124-256Q-01", 256, S10124;
    S10124_512: "S10124-512Q-01", 512, S10124;
    S10124_1024: "S10124-1024Q-01", 1024, S10124;
    S15908_512: "S15908-512Q", 512, S15908;
    S15909_1024: "S15909-1024Q", 1024, S15909;
}

struct Series {
    pitch_um: u16,
    height_um: u16,
    saturation_pc: u16,
    clock_khz: u32,
}

const S10121: Series = Series { pitch_um: 50, height_um: 2500, saturation_pc: 165, clock_khz: 250 };
const S10122: Series = Series { pitch_um: 50, height_um: 500, saturation_pc: 32, clock_khz: 500 };
const S10123: Series = Series { pitch_um: 25, height_um: 500, saturation_pc: 14, clock_khz: 500 };
const S10124: Series = Series { pitch_um: 25, height_um: 2500, saturation_pc: 75, clock_khz: 250 };
const S15908: Series = Series { pitch_um: 50, height_um: 2500, saturation_pc: 200, clock_khz: 250 };
const S15909: Series = Series { pitch_um: 25, height_um: 2500, saturation_pc: 100, clock_khz: 250 };

impl Part {
    /// The distance from pixel to pixel, in micrometres.
    pub const fn pitch_um(self) -> f32 {
        self.series().pitch_um as f32
    }

    /// The height of a pixel, in micrometres.
    pub const fn height_um(self) -> f32 {
        self.series().height_um as f32
    }

    /// The charge at which a pixel saturates, in picocoulombs.
    pub const fn saturation_pc(self) -> f32 {
        self.series().saturation_pc as f32
    }

    /// The fastest clock. The document gives it only as a test condition, in note 1 of Table 1.
    pub const fn max_clock(self) -> Hertz {
        Hertz::khz(self.series().clock_khz)
    }

    /// The least time for which INT is low, which is all the time that a diode has to recharge.
    ///
    /// An assumption: 12 time constants of the readout switch's 500 Ω (section 2) and the diode's
    /// capacitance, which holds its saturation charge at a bias of 2 V (section 5).
    pub(crate) const fn recharge(self) -> Nanos {
        const NS_PER_PC: u32 = 12 * 500 / 2 / 1000;
        Nanos::ns(self.series().saturation_pc as u32 * NS_PER_PC).at_least(BOARD_TIME)
    }
}

// The chip's inputs beside CLK, and the switches of its integrator, as outputs of the board.
pub(crate) const ST: u8 = 1;
pub(crate) const INT: u8 = 2;
pub(crate) const RESET: u8 = 3;
pub(crate) const CLAMP: u8 = 4;

/// The pixels of the longest parts; Table 1.
pub(crate) const MOST_PIXELS: usize = 1024;
/// The clocks of a scan beyond its pixels; the start pulse cycle of Figure 7.
pub(crate) const EXTRA_CLOCKS: u32 = 2;
/// t(INT-CLK), which is longer than t(ST-CLK), plus the slowest rise; Figure 7.
pub(crate) const GUARD: Nanos = Nanos::ns(30 + 30);
/// t(CLK-ST), plus the slowest fall; Figure 7.
pub(crate) const ST_HOLD: Nanos = Nanos::ns(20 + 30);
/// The longer half of the clock, in percent; Figure 7.
pub(crate) const MAX_DUTY: u8 = 60;
/// An assumption: the widths of the reset and the clamp, and the integrator's settling time, are
/// the board's.
pub(crate) const BOARD_TIME: Nanos = Nanos::ns(200);

pub(crate) const FASTEST: Rule =
    Rule::at_most("the clock frequency", Unit::Hertz, "Hamamatsu KMPD9008E04, Table 1, note 1");
pub(crate) const SHORTEST: Rule = Rule::at_least(
    "the exposure",
    Unit::Nanoseconds,
    "a scan of N + 2 clocks; Hamamatsu KMPD9008E04, Figure 7",
);
