//! What a chip needs on its pins, as data. Only authors of drivers and engines need this.
//!
//! An [`Op`] is one action, such as "drive this pin high". A *pattern* is a short list of ops, most
//! often one cycle of the chip's clock. A [`Step`] plays a pattern some number of times. A
//! [driver](crate::driver) hands a few steps a line to a [`Steps`], and an [engine](crate::engine)
//! plays them. Neither knows the other.
//!
//! The vocabulary may grow for new chips. An engine must refuse what it does not know, and the
//! drivers that exist today will keep to today's. The ops and deadlines of
//! [triggers and strobes](crate::sync) come only in a waveform that has one.

mod bits;
mod clocks;
mod op;
mod operation;
mod pattern;
mod protocol;
pub(crate) mod replay;
mod shutter;
mod signals;
mod sink;
mod step;

pub use crate::schedule::Equations;
pub use bits::Bits;
pub use clocks::{READ, Read, SKIP, Skip, wait};
pub use op::{CLOCK, Op};
pub use operation::Operation;
pub use pattern::Pattern;
pub use protocol::{Protocol, SPARE, Section};
pub use shutter::Shutter;
pub use signals::Signals;
pub use sink::{Flow, Steps, Stop};
pub use step::{Cycles, Deadline, Marks, Step, Target, Watch, times};
