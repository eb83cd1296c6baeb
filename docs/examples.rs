//! Runs the Rust examples of the README and the manual as doctests.

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("analysis.md")]
#[doc = include_str!("c12880ma.md")]
#[doc = include_str!("pipelines.md")]
#[doc = include_str!("tcd1304.md")]
#[doc = include_str!("testing.md")]
#[doc = include_str!("timing.md")]
#[doc = include_str!("triggers.md")]
mod pages {}
