//! The instrument: its state, and its talk with a host.

mod answers;
mod commands;
mod lines;
mod meter;
mod outbox;
mod session;
pub(crate) mod state;
