#![doc = include_str!("reference.md")]

mod analog;
mod chip;
mod figures;
mod layout;
mod logic;
mod model;
mod rules;

pub use chip::Ccd143a;
pub use figures::Analog;
pub use layout::Layout;
