//! The PIO programs. The sequencer plays the sensor's pins, and tells the reader when to convert.
//!
//! ```text
//! | sequencer | reader | clock trains … |
//! ```

pub(crate) mod assembly;
pub(crate) mod reader;
pub(crate) mod sequencer;
pub(crate) mod token;
