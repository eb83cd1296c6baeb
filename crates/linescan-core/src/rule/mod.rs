//! Timing constraints, checked by the same code at compile time and at run time.
//!
//! ```
//! use linescan_core::rule::{Rule, Unit};
//!
//! const CLOCK: Rule = Rule::at_most("the clock", Unit::Hertz, "Acme A-1, Table 2");
//! let error = CLOCK.check(8_000_000, 8_500_000).unwrap_err();
//! assert_eq!(error.to_string(), "the clock must be at most 8 MHz, not 8.5 MHz (Acme A-1, Table 2)");
//! ```

mod check;
mod message;

pub use check::{Bound, ConfigError, Rule, Unit};
