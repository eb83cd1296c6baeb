//! Triggers and strobes, for every sensor on every engine.
//!
//! A [`Trigger`] is an input that says when to expose. A [`Strobe`] is an output that switches a
//! lamp during the exposure. Give a sensor the pins with
//! [`with_sync_pins`](crate::Sensor::with_sync_pins), or give them to its engine and call
//! [`synced`](crate::Sensor::synced). Then [`set_trigger`](crate::Sensor::set_trigger) and
//! [`set_strobe`](crate::Sensor::set_strobe) say how they are used, and lines are taken as ever.
//!
//! ```
//! use core::time::Duration;
//! use linescan_core::sync::{Edge, Strobe, Trigger};
//!
//! const EVERY_FOURTH_EDGE: Trigger =
//!     Trigger::encoder(Edge::Rising, 4).timeout(Duration::from_secs(1));
//! const FLASH: Strobe = Strobe::pulse(Duration::ZERO, Duration::from_micros(200));
//! ```

mod check;
mod outline;
mod protocol;
mod signals;
mod strobe;
mod trigger;
mod untriggered;
mod weave;

pub use check::Synced;
pub use signals::SyncSignals;
pub use strobe::Strobe;
pub use trigger::{Edge, Mode, Trigger};
pub use untriggered::Untriggered;
