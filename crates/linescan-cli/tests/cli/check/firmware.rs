//! A trace to check.

use std::fmt::Write;

use crate::Desk;

/// Someone else's firmware for a TSL1401CL. Times are in nanoseconds.
#[derive(Clone, Copy)]
pub(super) struct Firmware {
    pub(super) setup: u64,
    pub(super) high: u64,
    pub(super) low: u64,
    pub(super) clocks: u64,
    pub(super) period: u64,
}

pub(super) const GOOD: Firmware =
    Firmware { setup: 500, high: 1000, low: 1000, clocks: 129, period: 1_000_000 };

impl Firmware {
    /// Four lines as an analyser sees them that samples every `step` nanoseconds, from `start` on.
    pub(super) fn trace(self, step: u64, start: u64) -> String {
        let mut edges = Vec::new();
        for first in (0..4).map(|line| 10_000 + line * self.period) {
            edges.extend([(first - self.setup, 1, 1), (first + self.high / 2, 1, 0)]);
            for rise in (0..self.clocks).map(|clock| first + clock * (self.high + self.low)) {
                edges.extend([(rise, 0, 1), (rise + self.high, 0, 0)]);
            }
        }
        // Within a sample, an analyser lists the channels in order.
        edges.sort_by_key(|&(ns, channel, _)| (ns.div_ceil(step), channel, ns));
        let mut text = format!(
            "$comment Acquisition with 2/8 channels at {} Hz $end $timescale 1 ns $end\n\
             $var wire 1 0 D0 $end $var wire 1 1 D1 $end $enddefinitions $end\n#0 00 01\n",
            1_000_000_000 / step
        );
        for (ns, channel, level) in edges.into_iter().filter(|edge| edge.0 > start) {
            writeln!(text, "#{} {level}{channel}", ns.next_multiple_of(step)).unwrap();
        }
        text
    }
}

#[track_caller]
pub(super) fn check(status: i32, trace: &str) -> String {
    let desk = Desk::new();
    desk.write("a.vcd", trace);
    desk.run(status, "check --sensor tsl1401cl --map CLK=D0,SI=D1 a.vcd")
}
