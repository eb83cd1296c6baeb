//! Every sensor behind one trait, and the options that choose and time one.

mod acquisition;
mod chip;
mod families;
mod options;

pub(crate) use acquisition::Acquisition;
pub(crate) use chip::{Chip, Clocking, Role, Settings, Weaknesses, folded};
pub(crate) use families::chip_of;
pub(crate) use options::Options;
