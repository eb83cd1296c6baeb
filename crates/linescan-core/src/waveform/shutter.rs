//! How a chip's pixels share their exposure.

/// How the exposures of a chip's pixels lie between the edges that its steps [mark](super::Marks).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Shutter {
    /// All begin and end at those edges.
    Global,
    /// The first pixel's does, and the others follow one by one. All have begun by the time that
    /// the driver waits for a [`Deadline::Exposure`](super::Deadline::Exposure).
    Rolling,
    /// The chip times them itself, somewhere between those edges.
    Internal,
}
