//! Light, and the photodiodes that turn it into charge.

mod array;
mod history;
mod noise;
mod physics;
mod scene;

pub use array::Array;
pub use physics::Physics;
pub use scene::{Position, Scene};
