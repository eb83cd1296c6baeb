#![doc = include_str!("reference.md")]

mod chip;
mod logic;
mod model;
mod part;
mod rules;

pub use chip::Tsl14xx;
pub use part::Part;
