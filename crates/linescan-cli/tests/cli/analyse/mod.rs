//! `linescan analyse`, and the same options on `capture`.

mod calibrated;
mod features;
mod outputs;
mod ratios;
mod recordings;
mod support;
