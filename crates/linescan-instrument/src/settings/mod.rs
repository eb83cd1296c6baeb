//! What the host can set, as values and as commands, and the driver's timing that follows from it.

pub(crate) mod any;
pub(crate) mod keys;
pub(crate) mod part;
mod pins;
mod sync;
mod text;
pub(crate) mod timing;
pub(crate) mod values;
pub(crate) mod wiring;
