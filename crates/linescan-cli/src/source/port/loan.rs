//! An instrument that is set for one run, and then left as it was found.

use anyhow::{Context, Result};

use crate::interrupt;
use crate::port::Link;

pub(super) struct Loan {
    pub(super) link: Link,
    /// The commands that bring its settings back, until they are sent.
    earlier: Option<String>,
}

impl Loan {
    pub(super) fn new(mut link: Link) -> Result<Self> {
        interrupt::catch()?;
        Ok(Self { earlier: Some(link.ask("*LRN?")?), link })
    }

    /// Ends the stream or the wait, and brings the settings back.
    pub(super) fn give_back(&mut self) -> Result<()> {
        let Some(earlier) = self.earlier.take().filter(|_| !self.link.is_broken()) else {
            return Ok(());
        };
        let restored = self.link.abort().and_then(|()| self.link.command(&earlier));
        restored.context("cannot give the instrument its settings back")
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        // The request was refused, and that is the error to tell.
        let _ = self.give_back();
    }
}
