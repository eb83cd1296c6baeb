#![doc = include_str!("reference.md")]

mod board;
mod chip;
mod integrator;
mod logic;
mod model;
mod part;
mod rules;

pub use board::{Board, FrontEnd};
pub use chip::{EosWidth, S1012x};
pub use part::Part;
