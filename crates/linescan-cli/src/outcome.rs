//! How a command ends, and the exit status that says so.

/// How a request that was not refused came out. A refusal is an error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    Success = 0,
    Failure = 1,
}

/// The exit status of a refusal.
pub(crate) const REFUSED: u8 = 2;
