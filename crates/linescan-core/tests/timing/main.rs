//! Time, rules, and what the GPIO engines make of each kind of step.

mod adapters;
mod board;
mod exposure;
mod maths;
mod patterns;
mod sensor;
mod trains;
