//! `linescan check`.

mod firmware;
mod formats;
mod grids;
mod recording;
mod samples;
mod verdicts;
