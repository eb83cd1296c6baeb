//! From a waveform's steps to a tape that the DMA plays by itself.

mod coast;
pub(crate) mod compiler;
mod head_start;
pub(crate) mod outfit;
mod pulse;
pub(crate) mod tape;
#[cfg(test)]
mod tests;
mod timeline;
mod train;
mod waiting;
