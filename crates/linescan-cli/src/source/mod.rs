//! The list of places that lines can come from. Each is a [`Kind`] with its own options.

use anyhow::{Context, Result};

pub(crate) mod contract;
mod driven;
pub(crate) mod linux;
mod port;
pub(crate) mod simulator;

use contract::{Kind, Request, Source};

// The first that its options ask for is taken, so the simulator, which needs none, stands last.
crate::lists::alternatives! {
    struct Sources: dyn Kind {
        linux: linux::LinuxBoard,
        port: port::Instrument,
        simulator: simulator::Traced,
    }
}

impl Sources {
    /// The source that the command line asks for: checked, but not yet opened.
    pub(crate) fn prepare(&self, request: &Request) -> Result<Source> {
        let mut asked = self.all().into_iter().filter_map(|kind| kind.prepare(request).transpose());
        asked.next().context("no source of lines was chosen")?
    }
}
