//! What a chip's driver is made of. Only authors of drivers need this.
//!
//! | File of a driver | Holds | With the help of |
//! |---|---|---|
//! | `chip.rs` | The datasheet's facts and limits | [`rule`](crate::rule) |
//! | `config.rs` | `Config`, which is what the user asks for | [`Settings`], [`setters!`](crate::setters) |
//! | `patterns.rs` | What one clock looks like | [`pattern!`](crate::pattern) |
//! | `timing.rs` | The check, and the `Timing` that it gives | [`Equations`], [`timing!`](crate::timing) |
//! | `protocol.rs` | The waveform, step by step | [`Diagram`] |
//! | `pins.rs` | `Pins` | [`pins!`](crate::pins) |
//! | `units.rs` | From volts and indices to physical quantities | |
//!
//! `tests/diagram_sensor.rs` in the repository is a whole driver on one page.

mod balance;
mod diagram;
mod macros;
mod settings;

pub use crate::schedule::Equations;
pub use balance::Balance;
pub use diagram::{Checked, Diagram};
pub use settings::Settings;
