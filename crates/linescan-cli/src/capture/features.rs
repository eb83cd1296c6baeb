//! `--peaks` and `--edges`.

use linescan_analysis::{Edges, Peaks, Quality};
use linescan_core::pipeline::Signal;

use super::args::Args;
use crate::quantity::counted;

/// What was found in a line.
#[derive(Default)]
pub(super) struct Features {
    /// The tables to print.
    pub(super) text: String,
    /// The points to mark on a plot, highest first.
    pub(super) marks: Vec<(f32, f32)>,
}

impl Features {
    /// `saturation` is for a line in which saturated pixels are not marked.
    pub(super) fn find(line: &[Signal], args: &Args, saturation: u16) -> Self {
        let mut found = Self::default();
        let threshold = Threshold::of(line);
        let threshold = |share| args.threshold.map_or(threshold.at(share), f32::from);
        if args.peaks {
            let least = threshold(0.05);
            let mut peaks = Vec::from_iter(Peaks::new(least).saturation(saturation).find(line));
            // Two tops of just the same height within one peak each count as the whole peak.
            peaks.dedup_by_key(|peak| peak.flanks());
            let rows = peaks.iter().map(|peak| {
                let (centre, height, prominence) =
                    (peak.centre(), peak.height(), peak.prominence());
                let row =
                    format!("{centre:9.2} {height:9.0} {prominence:11.0} {:7.2}", peak.width());
                ((centre, height), row, peak.quality())
            });
            found.table("peak", least, "    pixel    height  prominence   width", rows.collect());
        }
        if args.edges {
            let least = threshold(0.5);
            let edges = Edges::new(least).saturation(saturation).find(line);
            // Two stray pixels may swing far enough, but leave the levels on either side alike.
            let edges = edges.filter(|edge| {
                let is_doubtful = matches!(edge.quality(), Quality::Speck | Quality::Indistinct);
                let needed = if is_doubtful { least } else { least / 2.0 };
                (edge.levels().1 - edge.levels().0).abs() > needed
            });
            let rows = edges.map(|edge| {
                let (at, (from, to)) = (edge.position(), edge.levels());
                let way = if edge.is_rising() { "rising" } else { "falling" };
                (
                    (at, from.midpoint(to)),
                    format!("{at:9.2} {way:>9} {from:7.0} {to:7.0}"),
                    edge.quality(),
                )
            });
            found.table("edge", least, "    pixel direction    from      to", rows.collect());
        }
        found.marks.sort_by(|a, b| b.1.total_cmp(&a.1));
        found
    }

    fn table(
        &mut self,
        noun: &str,
        least: f32,
        heading: &str,
        rows: Vec<((f32, f32), String, Quality)>,
    ) {
        self.text += &format!("{} of {least:.0} codes or more\n", counted(rows.len(), noun));
        if !rows.is_empty() {
            self.text.extend([heading, "\n"]);
        }
        for (mark, row, quality) in rows {
            let remark = match quality {
                Quality::Good => "",
                Quality::Saturated => "  saturated",
                _ => "  has a bad pixel",
            };
            self.text.extend([&row, remark, "\n"]);
            self.marks.push(mark);
        }
    }
}

/// The least step that counts, from the line itself.
struct Threshold {
    range: f32,
    /// The median step from pixel to pixel, which is about the noise.
    roughness: f32,
}

impl Threshold {
    fn of(line: &[Signal]) -> Self {
        let values: Vec<_> = line.iter().filter_map(|pixel| pixel.to_f32()).collect();
        let mut steps: Vec<_> = values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
        steps.sort_by(f32::total_cmp);
        let extreme = |pick| values.iter().copied().reduce(pick).unwrap_or(0.0);
        let range = extreme(f32::max as fn(f32, f32) -> f32) - extreme(f32::min);
        // On a short line crowded with features, the median step is signal.
        let at = if line.len() < 512 { steps.len() / 4 } else { steps.len() / 2 };
        Self { range, roughness: steps.get(at).copied().unwrap_or(0.0) }
    }

    /// That share of the line's range, but well above its noise.
    fn at(&self, share: f32) -> f32 {
        (share * self.range).max(10.0 * self.roughness).max(4.0)
    }
}
