#![doc = include_str!("reference.md")]

mod chip;
mod logic;
mod model;
mod rules;

pub use chip::C12880ma;
