//! `serve`, `capture --port` and `instrument`, each on the others.

#[cfg(target_os = "linux")]
mod cable;
mod capture;
mod serve;
mod setup;
pub(crate) mod support;
