//! The printed table, in which each figure stands beside its target.

const CYCLE_NS: f64 = 8.0;

pub enum Target {
    AtLeast(f64),
    AtMost(f64),
}

use Target::{AtLeast, AtMost};

#[derive(Default)]
pub struct Table {
    pub short: bool,
}

impl Table {
    pub fn row(&mut self, name: &str, value: f64, target: Target) {
        let (holds, target) = match target {
            AtLeast(least) => (value >= least, format!(">={least}")),
            AtMost(most) => (value <= most, format!("<={most}")),
        };
        self.short |= !holds;
        let value = (value * 1000.0).round() / 1000.0;
        println!("{name:42} {value:>9} {target:>11} {}", if holds { "ok" } else { "short" });
    }
}

/// Nanoseconds as cycles for each pixel.
pub fn per_pixel(ns: Option<u64>, pixels: u32) -> f64 {
    ns.map_or(f64::NAN, |ns| ns as f64 / CYCLE_NS / f64::from(pixels))
}
