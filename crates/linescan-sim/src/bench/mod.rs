//! A board in virtual time, with one chip on it.

mod beat;
mod board;
mod counter;
mod fault;
mod handles;
mod rig;
mod sleep;
mod strobe;
mod timeline;
mod trace;
mod trigger;

pub use board::Bench;
pub use counter::Counter;
pub use fault::{Error, Fault};
pub use handles::{Adc, AdcChannel, Clock, Delay, Input, Pin};
pub use rig::Edge;
pub use strobe::Strobe;
pub use trigger::Trigger;
