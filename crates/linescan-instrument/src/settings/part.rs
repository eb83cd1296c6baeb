//! The sensors that the catalogue has.

use linescan_core::Hertz;

/// A sensor that one of linescan's drivers serves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    name: &'static str,
    pub(crate) family: Family,
}

/// A driver, with what it calls the part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Tsl(tsl1410r::Part),
    Cmos,
    Ccd,
    Hamamatsu(hamamatsu_s1012x::Part),
    Toshiba(tcd1304::Part),
    Spectrometer,
}

const NAMED: &[(&str, Family)] = &[
    ("TSL1401CL", Family::Tsl(tsl1410r::Part::Tsl1401cl)),
    ("TSL1402R", Family::Tsl(tsl1410r::Part::Tsl1402r)),
    ("TSL1406R", Family::Tsl(tsl1410r::Part::Tsl1406r)),
    ("TSL1410R", Family::Tsl(tsl1410r::Part::Tsl1410r)),
    ("TSL1412S", Family::Tsl(tsl1410r::Part::Tsl1412s)),
    ("CMOS 1421", Family::Cmos),
    ("CCD143A", Family::Ccd),
    ("C12880MA", Family::Spectrometer),
];

/// A chip's digital pins.
pub(crate) struct Pinout {
    /// Its inputs, in the order of the driver's numbers.
    outputs: &'static [&'static str],
    /// How many of them every board must drive, and how many are wired unless the host says not.
    pub(crate) required: usize,
    pub(crate) usual: usize,
    proof: Option<&'static str>,
}

impl Part {
    /// Every part.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        let hamamatsu = hamamatsu_s1012x::Part::ALL.iter();
        let hamamatsu = hamamatsu.map(|&part| (part.order_code(), Family::Hamamatsu(part)));
        let toshiba = tcd1304::Part::ALL.iter().map(|&part| (part.name(), Family::Toshiba(part)));
        NAMED
            .iter()
            .copied()
            .chain(toshiba)
            .chain(hamamatsu)
            .map(|(name, family)| Self { name, family })
    }

    /// The part of this name, in any case and with any punctuation. The letters that end a name,
    /// and an order code's `-01`, may be left out.
    pub fn find(name: &str) -> Option<Self> {
        Self::all().find(|part| {
            let without_version = part.name.trim_end_matches("-01");
            let stem = without_version.trim_end_matches(|end: char| end.is_ascii_alphabetic());
            [part.name, without_version, stem].into_iter().any(|it| is_same_name(it, name))
        })
    }

    /// The maker's name for it, which a calibration record has too.
    pub const fn name(self) -> &'static str {
        self.name
    }

    /// The names of the pins that a board drives, in the order of the driver's numbers.
    pub const fn outputs(self) -> &'static [&'static str] {
        self.pinout().outputs
    }

    /// The name of the chip's digital output, which proves a scan.
    pub const fn proof(self) -> Option<&'static str> {
        self.pinout().proof
    }

    pub(crate) const fn pinout(self) -> Pinout {
        use tsl1410r::Part::{Tsl1401cl, Tsl1402r};
        let (outputs, required, usual, proof): (&[_], _, _, _) = match self.family {
            Family::Tsl(Tsl1401cl) => (&["CLK", "SI"], 2, 2, None),
            Family::Tsl(Tsl1402r) => (&["CLK", "SI"], 2, 2, Some("SO")),
            Family::Tsl(_) => (&["CLK", "SI", "HOLD"], 2, 2, Some("SO")),
            Family::Cmos => {
                (&["TCK", "TX", "TDI", "PD", "TRSTN", "IMODE0", "IMODE1", "TMS"], 5, 8, Some("TDO"))
            }
            Family::Ccd => (&["PHI_T", "PHI_X"], 2, 2, None),
            Family::Hamamatsu(_) => (&["CLK", "ST", "INT", "RESET", "CLAMP"], 3, 5, Some("EOS")),
            Family::Toshiba(_) => (&["PHI_M", "SH", "ICG"], 3, 3, None),
            Family::Spectrometer => (&["CLK", "ST"], 2, 2, Some("EOS")),
        };
        Pinout { outputs, required, usual, proof }
    }

    pub(crate) const fn usual_clock(self) -> Hertz {
        match self.family {
            Family::Tsl(_) | Family::Cmos | Family::Ccd => Hertz::mhz(1),
            Family::Hamamatsu(part) => part.max_clock(),
            Family::Toshiba(_) => Hertz::mhz(2),
            Family::Spectrometer => Hertz::khz(300),
        }
    }
}

/// Whether two names differ only in case and punctuation.
pub(crate) fn is_same_name(one: &str, other: &str) -> bool {
    fn folded(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(u8::is_ascii_alphanumeric).map(|byte| byte.to_ascii_uppercase())
    }
    folded(one).eq(folded(other))
}
