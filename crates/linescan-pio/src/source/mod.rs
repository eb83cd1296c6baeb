//! The converters.

pub(crate) mod describe;
pub(crate) mod on_chip;
pub(crate) mod parallel;
pub(crate) mod spi;
