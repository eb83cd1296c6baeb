//! What a chip needs on its pins, as data. Only authors of drivers and engines need this.
//!
//! A driver implements [`Protocol`], which hands out a few coarse [`Step`]s per line. An
//! [engine](crate::engine) plays them. Neither knows the other.
//!
//! The vocabulary may grow for new chips. An engine must refuse what it does not know, and the
//! drivers that exist today will keep to today's.

mod bits;
mod op;
mod protocol;
mod step;

pub use crate::schedule::Equations;
pub use bits::Bits;
pub use op::{CLOCK, Op, READ, SKIP};
pub use protocol::{Operation, Protocol, SPARE, Section, Signals};
pub use step::{Cycles, Deadline, Marks, Step, Target, Watch};
