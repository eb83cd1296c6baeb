//! What a command asks of a line file.

use super::number::Mark;

/// What to look for in a file.
#[derive(Clone, Copy)]
pub(crate) struct Wanted<'a> {
    pub(crate) pixels: usize,
    pub(crate) column: Option<&'a str>,
    /// The option that names the column, for messages.
    pub(crate) option: &'a str,
    pub(crate) decimal: Option<Mark>,
}
