//! The sensor behind the commands.

pub(crate) mod board;
pub(crate) mod catalogue;
pub(crate) mod contract;
pub(crate) mod own;
