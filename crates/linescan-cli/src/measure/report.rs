//! A result, as text for people and as JSON for programs.

use anyhow::Result;
use linescan_analysis::Quality;
use serde_json::{Value, json};

use super::features::{Edge, Features, Found, Peak};
use super::options::Options;
use crate::output::sheet::Sheet;
use crate::output::{self, remark, terminal};
use crate::quantity::{counted, decimals, figures};
use crate::spectrum::{Quantity, Spectrum};

pub(crate) struct Report<'a> {
    options: &'a Options,
    spectrum: &'a Spectrum,
    features: Features,
}

impl<'a> Report<'a> {
    pub(crate) fn new(spectrum: &'a Spectrum, options: &'a Options) -> Self {
        Self { options, spectrum, features: Features::find(spectrum, options) }
    }

    /// What goes into a file.
    pub(crate) fn sheet(&self, title: &'a str) -> Sheet<'a> {
        Sheet { spectrum: self.spectrum, title, marks: self.features.marks(self.options) }
    }

    /// Prints the result. Of the `lines` that were read, `averaged` are in it.
    pub(crate) fn print(&self, heading: &str, lines: u64, averaged: u64, plot: bool) -> Result<()> {
        if self.options.json {
            return output::print(&format!("{}\n", self.json(lines, averaged)));
        }
        let mut rows = vec![heading.to_owned()];
        if plot {
            let (columns, height) = terminal::size();
            rows.extend(terminal::plot(self.spectrum, columns, height.saturating_sub(4).min(19)));
        }
        rows.extend(self.features.peaks.iter().flat_map(|peaks| self.peak_table(peaks)));
        rows.extend(self.features.edges.iter().flat_map(|edges| self.edge_table(edges)));
        output::print(&(rows.join("\n") + "\n"))
    }

    /// Says how many pixels of a ratio have no value.
    pub(crate) fn warn_of_gaps(&self) {
        let Spectrum { line, quantity, .. } = self.spectrum;
        let gaps = Vec::from_iter(line.numbered().filter(|(_, pixel)| pixel.number().is_none()));
        if let Some((first, _)) = gaps.first().filter(|_| quantity.is_ratio()) {
            let which = if *quantity == Quantity::Absorbance { "or the sample " } else { "" };
            remark(
                "warning",
                format!(
                    "no {} at {} of {}, from pixel {first} on: a line is saturated or bad there, \
                     or the reference {which}is not above the dark",
                    quantity.name(),
                    gaps.len(),
                    counted(line.pixels.len(), "pixel"),
                ),
            );
        }
    }

    fn peak_table(&self, peaks: &Found<Peak>) -> Vec<String> {
        let digits = self.decimals();
        let rows = peaks.items.iter().map(|peak| {
            let Peak { height, prominence, .. } = peak;
            let width = peak.flanks.1 - peak.flanks.0;
            let cells = format!("{height:9.digits$} {prominence:11.digits$} {width:7.2}");
            self.row(peak.pixel, &cells, peak.quality)
        });
        self.table("peak", peaks.least, "   height  prominence   width", rows.collect())
    }

    fn edge_table(&self, edges: &Found<Edge>) -> Vec<String> {
        let digits = self.decimals();
        let rows = edges.items.iter().map(|edge| {
            let ((from, to), way) = (edge.levels, direction(edge));
            self.row(edge.pixel, &format!("{way:>9} {from:7.digits$} {to:7.digits$}"), edge.quality)
        });
        self.table("edge", edges.least, "direction    from      to", rows.collect())
    }

    fn table(&self, noun: &str, least: f64, columns: &str, rows: Vec<String>) -> Vec<String> {
        let least = match self.spectrum.quantity {
            Quantity::Codes => format!("{least:.0} codes"),
            _ => figures(least, 3),
        };
        let nm = if self.spectrum.wavelengths.is_some() { "        nm" } else { "" };
        let heading = (!rows.is_empty()).then(|| format!("    pixel{nm} {columns}"));
        let count = format!("{} of {least} or more", counted(rows.len(), noun));
        [count].into_iter().chain(heading).chain(rows).collect()
    }

    fn row(&self, pixel: f64, cells: &str, quality: Quality) -> String {
        let nm = self.spectrum.nm(pixel).map_or(String::new(), |nm| format!(" {nm:9.3}"));
        let mut row = format!("{pixel:9.2}{nm} {cells}");
        let remarks = [
            (quality != Quality::Good).then(|| words(quality).1),
            self.is_extrapolated(pixel).then_some("beyond the calibrated span"),
        ];
        row.extend(remarks.into_iter().flatten().flat_map(|remark| ["  ", remark]));
        row
    }

    fn is_extrapolated(&self, pixel: f64) -> bool {
        self.spectrum.wavelengths.as_ref().is_some_and(|axis| !axis.trusts(pixel))
    }

    /// Enough for four figures of the largest value.
    fn decimals(&self) -> usize {
        let numbers = self.spectrum.line.pixels.iter().filter_map(|pixel| pixel.number());
        match self.spectrum.quantity {
            Quantity::Codes => 0,
            _ => decimals(numbers.map(f64::abs).fold(0.0, f64::max), 4),
        }
    }

    fn json(&self, lines: u64, averaged: u64) -> Value {
        let Spectrum { line, quantity, wavelengths } = self.spectrum;
        let peaks = self.features.peaks.iter().flat_map(|found| &found.items).map(|peak| {
            let Peak { height, prominence, flanks: (left, right), .. } = *peak;
            let width = ((right - left) * 1e4).round() / 1e4;
            let mut item = json!({ "height": height, "prominence": prominence, "width": width });
            if let Some(axis) = wavelengths {
                item["width_nm"] = (axis.nm(right) - axis.nm(left)).abs().into();
            }
            self.placed(item, peak.pixel, peak.quality)
        });
        let edges = self.features.edges.iter().flat_map(|found| &found.items).map(|edge| {
            let (from, to) = edge.levels;
            let item = json!({ "direction": direction(edge), "from": from, "to": to });
            self.placed(item, edge.pixel, edge.quality)
        });
        let saturated = line.numbered().filter(|(_, pixel)| pixel.saturated).map(|(at, _)| at);
        let mut result = json!({
            "lines": lines,
            "averaged": averaged,
            "quantity": quantity.name(),
            "first_pixel": line.first,
            "values": Value::from_iter(line.pixels.iter().map(|pixel| pixel.number())),
            "saturated": Value::from_iter(saturated),
            "peaks": Value::from_iter(peaks),
            "edges": Value::from_iter(edges),
        });
        if let Some(axis) = wavelengths {
            result["nm"] = line.span().map(|pixel| axis.nm(pixel as f64)).collect();
        }
        result
    }

    fn placed(&self, mut item: Value, pixel: f64, quality: Quality) -> Value {
        item["pixel"] = pixel.into();
        item["quality"] = words(quality).0.into();
        if let Some(nm) = self.spectrum.nm(pixel) {
            item["nm"] = nm.into();
            item["extrapolated"] = self.is_extrapolated(pixel).into();
        }
        item
    }
}

fn direction(edge: &Edge) -> &'static str {
    if edge.rising { "rising" } else { "falling" }
}

/// Its name in JSON, and its remark in a table.
fn words(quality: Quality) -> (&'static str, &'static str) {
    match quality {
        Quality::Good => ("good", ""),
        Quality::Saturated => ("saturated", "saturated"),
        Quality::Bridged => ("bridged", "has a bad pixel"),
        Quality::Speck => ("speck", "a speck may have moved it"),
        Quality::Indistinct => ("indistinct", "not one clear step"),
        _ => ("doubtful", "doubtful"),
    }
}
