//! The sensors that can be on the board.

use linescan_sim::Model;
use linescan_sim::c12880ma::C12880ma;
use linescan_sim::ccd143a::Ccd143a;
use linescan_sim::cmos1421::{Cmos1421, FrontEnd};
use linescan_sim::s1012x::{self, S1012x};
use linescan_sim::tcd1304::{self, Tcd1304};
use linescan_sim::tsl14xx::{Part, Tsl14xx};
use serde::{Deserialize, Serialize};

/// Which model of `linescan-sim` is on the board.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Sensor {
    /// A TSL1410R in serial wiring, with HOLD tied to SI.
    Tsl1410r,
    /// A TSL1410R in parallel wiring, with HOLD tied to SI.
    Tsl1410rParallel,
    /// A CMOS 1421 with a channel for each port: differential, or its two pins joined.
    Cmos1421,
    /// A CCD143A on two channels, with its internal reset.
    Ccd143a,
    /// An S10121-128Q behind an integrator with a `RESET` switch and no clamp.
    S10121,
    /// A TCD1304.
    Tcd1304,
    /// A C12880MA.
    C12880ma,
}

impl Sensor {
    pub(crate) fn model(self) -> Box<dyn Model> {
        match self {
            Self::Tsl1410r => Box::new(Tsl14xx::new(Part::Tsl1410r)),
            Self::Tsl1410rParallel => Box::new(Tsl14xx::new(Part::Tsl1410r).parallel()),
            Self::Cmos1421 => Box::new(Cmos1421::new(FrontEnd::Differential)),
            Self::Ccd143a => Box::new(Ccd143a::new()),
            Self::Tcd1304 => Box::new(Tcd1304::new(tcd1304::Part::Tcd1304)),
            Self::C12880ma => Box::new(C12880ma::new()),
            Self::S10121 => {
                Box::new(S1012x::new(s1012x::Part::S10121_128).front_end(s1012x::FrontEnd::Reset))
            }
        }
    }
}
