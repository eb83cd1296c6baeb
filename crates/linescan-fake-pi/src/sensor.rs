//! The sensors that can be on the board.

use linescan_sim::Model;
use linescan_sim::tsl14xx::{Part, Tsl14xx};
use serde::{Deserialize, Serialize};

/// Which model of `linescan-sim` is on the board.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Sensor {
    /// A TSL1410R in serial wiring, with HOLD tied to SI.
    Tsl1410r,
    /// A TSL1410R in parallel wiring, with HOLD tied to SI.
    Tsl1410rParallel,
}

impl Sensor {
    pub(crate) fn model(self) -> Box<dyn Model> {
        match self {
            Self::Tsl1410r => Box::new(Tsl14xx::new(Part::Tsl1410r)),
            Self::Tsl1410rParallel => Box::new(Tsl14xx::new(Part::Tsl1410r).parallel()),
        }
    }
}
