//! `linescan check`.

mod firmware;
mod formats;
mod free_clock;
mod grids;
mod recording;
mod samples;
mod verdicts;
