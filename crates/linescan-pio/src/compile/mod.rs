//! From a waveform's steps to a tape that the DMA plays by itself.

pub(crate) mod compiler;
pub(crate) mod tape;
#[cfg(test)]
mod tests;
mod timeline;
mod train;
