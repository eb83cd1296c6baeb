//! What is known of the lines that are to be measured.

use std::ops::Range;
use std::time::Duration;

use linescan_analysis::record::Record;

use crate::output::remark;
use crate::quantity::time;
use crate::spectrum::Quantity;

pub(crate) struct Subject<'a> {
    /// Where they come from, for messages: "the sensor", or a file's name.
    pub(crate) owner: &'a str,
    /// The sensor's name, or nothing if it is unknown.
    pub(crate) sensor: &'a str,
    pub(crate) pixels: Range<usize>,
    pub(crate) quantity: Quantity,
    /// Whether their dark level is gone already.
    pub(crate) corrected: bool,
    pub(crate) exposure: Option<Duration>,
    /// What the sensor should read in the dark, and when it is saturated.
    pub(crate) dark: Option<f64>,
    pub(crate) saturation: Option<f64>,
    /// The calibration that their instrument holds.
    pub(crate) calibration: Option<&'a Record<'static>>,
}

impl Subject<'_> {
    /// Warns if the file called `name` was taken at another exposure, so that `what` is off.
    pub(super) fn compare_exposure(&self, name: &str, other: Option<Duration>, what: &str) {
        let Some((own, other)) = self.exposure.zip(other) else { return };
        if other.abs_diff(own) > own / 20 {
            let (other, own) = (time(other), time(own));
            remark(
                "warning",
                format!("{name} was exposed for {other}, not {own}, so {what} is off"),
            );
        }
    }
}
