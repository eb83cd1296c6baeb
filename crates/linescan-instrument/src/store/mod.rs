//! What outlasts the power.

pub(crate) mod ram;
pub(crate) mod slots;
