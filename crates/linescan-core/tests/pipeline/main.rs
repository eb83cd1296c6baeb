//! The pipelines against float references, each held to the bound that its documentation states.

mod exposure;
