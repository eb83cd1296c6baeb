//! The datasheet's numbers, restated, and exact sequences on mock pins.

mod config;
mod finder;
mod mock;
mod restore;
