//! The syntax and the status model of IEEE 488.2 and SCPI. It knows nothing of sensors.

pub(crate) mod header;
pub(crate) mod inbox;
pub(crate) mod number;
pub(crate) mod status;
pub(crate) mod value;
