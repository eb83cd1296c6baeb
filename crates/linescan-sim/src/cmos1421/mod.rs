#![doc = include_str!("reference.md")]

mod acquire;
mod analog;
mod chip;
mod figures;
mod layout;
mod logic;
mod mode;
mod model;
mod output;
mod rules;
mod state;
mod tap;

pub use chip::Cmos1421;
pub use figures::Flaws;
pub use mode::{FrontEnd, Gain, Mode, Ports};
pub use tap::TapState;
