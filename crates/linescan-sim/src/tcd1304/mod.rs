#![doc = include_str!("reference.md")]

mod chip;
mod diodes;
mod logic;
mod model;
mod part;
mod rules;

pub use chip::Tcd1304;
pub use part::Part;
