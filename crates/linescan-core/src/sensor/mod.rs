//! The driver that every chip shares.

#[cfg(feature = "async")]
mod asynch;
mod blocking;
mod borrow;
mod handle;
mod poll;
mod script;
mod spare;
mod state;
mod synced;
mod traits;

pub use handle::Sensor;
pub use state::Request;
pub(crate) use state::check_length;
#[cfg(feature = "async")]
pub use traits::AsyncLineSensor;
pub use traits::{LineSensor, SensorSettings};
