//! The datasheet's numbers, restated, and exact sequences on mocks.

mod config;
mod mock;
