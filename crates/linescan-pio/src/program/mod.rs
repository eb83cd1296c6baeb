//! The PIO programs. The sequencer plays the sensor's pins, and tells the reader when to convert.
//! The idle clock and the watcher are there only for a waveform that needs them.
//!
//! ```text
//! | sequencer | idle clock | reader | watcher | clock trains … |
//! ```

pub(crate) mod assembly;
pub(crate) mod clock;
pub(crate) mod reader;
pub(crate) mod sequencer;
pub(crate) mod token;
pub(crate) mod watcher;
