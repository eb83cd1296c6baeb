//! Placeholder target.
