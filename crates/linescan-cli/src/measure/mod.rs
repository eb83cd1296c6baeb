//! From a line to a result: the options and the steps that `analyse` and `capture` share.

mod companion;
mod features;
mod flat;
mod options;
mod recipe;
mod report;
mod stored;
mod subject;

pub(crate) use features::Features;
pub(crate) use options::Options;
pub(crate) use recipe::Recipe;
pub(crate) use report::Report;
pub(crate) use subject::Subject;
