//! The registers and the memory that the engine owns.

mod adc;
mod block;
mod dma;
pub(crate) mod lamp;
pub(crate) mod machine;
pub(crate) mod memory;
pub(crate) mod store;
pub(crate) mod timer;
#[cfg(feature = "async")]
pub(crate) mod wake;
