//! What plays a waveform. Only authors of engines need this; the built-in ones are
//! [`Gpio`](crate::gpio::Gpio).
//!
//! An engine takes [steps](crate::waveform::Step) from a [`Waveform`], puts the codes into
//! [`Samples`], and tells a [`Log`] what happened when.

mod cursor;
mod log;
mod record;
mod samples;
mod traits;
mod waveform;

pub(crate) use cursor::Part;
pub use cursor::{Cursor, Pass};
pub use log::Log;
pub use record::Record;
pub use samples::Samples;
#[cfg(feature = "async")]
pub use traits::AsyncEngine;
pub use traits::{Engine, Halt, Lending, NbEngine};
pub use waveform::Waveform;
