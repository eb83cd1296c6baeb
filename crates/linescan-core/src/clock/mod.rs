//! The optional clock, which tells the driver the time.
//!
//! With a clock, exposures are timed and measured, and a broken maximum flags its line. No minimum
//! time rests on the clock, so a coarse one is safe.
//!
//! | You have | Use |
//! |---|---|
//! | A hardware timer or a tick count, of any width and rate | [`Counter`] |
//! | Exact nanoseconds that never wrap | a closure that returns them |
//! | Anything else | your own [`Clock`] |

mod counter;
mod traits;

pub use counter::{Counter, Ticks};
pub use traits::{Clock, NoClock, OptionalClock};
