//! Compiles waveforms, and plays the tapes on the host.

mod deck;
mod sensors;
mod steps;
