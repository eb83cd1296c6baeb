//! The instrument on simulated chips, as a host meets it.

mod bench;
mod catalogue;
mod common_commands;
mod host;
mod invariants;
mod lines;
mod manual;
mod own_sensor;
mod properties;
mod settings;
mod storage;
mod streams;
mod syntax;
mod triggers;
