//! What the linescan drivers share.

#![no_std]

pub mod adc;
pub mod clock;

pub mod pipeline;
