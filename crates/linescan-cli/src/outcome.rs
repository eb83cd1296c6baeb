//! How a command ends, and the exit status that says so.

use std::fmt;

/// How a request that was not refused came out. A refusal is an error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    Success = 0,
    Failure = 1,
}

/// The exit status of a refusal.
const REFUSED: u8 = 2;

#[derive(Debug)]
struct Failed(String);

impl fmt::Display for Failed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Failed {}

/// An error that is no refusal: the request was sound, and a device failed it.
pub(crate) fn failed(cause: impl Into<String>) -> anyhow::Error {
    Failed(cause.into()).into()
}

/// The exit status of a command that ends with `error`.
pub(crate) fn status(error: &anyhow::Error) -> u8 {
    if error.is::<Failed>() { Outcome::Failure as u8 } else { REFUSED }
}
