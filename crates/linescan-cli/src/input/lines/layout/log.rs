//! A line in each row, as firmware prints it: with or without a label, a time stamp or brackets,
//! and with other messages in between.

use std::borrow::Cow;

use anyhow::{Result, ensure};

use super::carrier::Carrier;
use super::contract::{Layout, usual_length};
use super::run::Run;
use super::stamps;
use crate::input::lines::cells::Splitter;
use crate::input::lines::gather::{Candidate, Gatherer};
use crate::input::lines::number::{Mark, codes, guess};
use crate::input::lines::row::{MOST_IDLE_ROWS, Row};
use crate::input::lines::wanted::Wanted;
use crate::quantity::counted;

/// A message has fewer numbers in a run than this, and a label fewer in all.
const FEW: usize = 8;

pub(super) struct Log {
    carrier: Option<Carrier>,
    splitter: Splitter,
    mark: Mark,
    /// How many numbers the usual row has in a run, and how many of those are no pixels.
    width: usize,
    stamps: usize,
    last_line_row: u64,
}

impl Log {
    pub(super) fn new(
        rows: &[Row],
        mut carrier: Option<Carrier>,
        wanted: &Wanted,
        lines: &mut Gatherer,
    ) -> Result<Self> {
        let texts = Vec::from_iter(rows.iter().map(|row| text(&mut carrier, row)));
        let mut splitter = Splitter::fitting(texts.iter().map(|text| &**text), true);
        let delimiter = splitter.delimiter;
        let rows = Vec::from_iter(texts.iter().map(|text| splitter.split(text)));
        let runs = Vec::from_iter(rows.iter().map(|cells| Run::longest(cells, delimiter, guess)));
        let width = usual_length(runs.iter().map(|run| run.values.len()));
        let whole = || rows.iter().zip(&runs).filter(|(_, run)| run.values.len() == width);
        let is_list = whole().all(|(_, run)| run.is_list);
        let values = Vec::from_iter(whole().map(|(_, run)| &run.values[..]));
        let stamps = stamps::count(&values, wanted);
        let mark_after = |skipped: usize| {
            let cells =
                whole().flat_map(|(cells, run)| cells[run.cells.clone()].iter().skip(skipped));
            Mark::of(cells.map(|cell| &**cell), delimiter, wanted.decimal)
        };
        // A time such as `12.345` may be read either way, since it is not used.
        let mark = mark_after(0).or_else(|_| mark_after(stamps))?;

        let length = *lines.length.get_or_insert(width - stamps);
        if wanted.length.is_none() && stamps > 0 {
            lines.warnings.push(format!(
                "each row begins with {} that only rises, and is taken for a time or a count; \
                 if all {width} are pixels, give --line-length {width}",
                if stamps == 1 { "a number" } else { "more than one number" }
            ));
        } else if wanted.likely_length() != Some(length) && !is_list {
            if values.first().is_some_and(|line| stamps::has_odd_end(line)) {
                lines.warnings.push(format!(
                    "each row has {width} values; if the first or the last is no pixel, \
                     leave it out with --pixels"
                ));
            } else if let Some((_, run)) = whole().find(|(_, run)| run.strays > 0) {
                let strays = counted(run.strays, "number");
                lines.warnings.push(format!(
                    "a line is taken to be {width} values in a run, without the {strays} that \
                     a word or a gap parts from them"
                ));
            }
        }
        Ok(Self { carrier, splitter, mark, width, stamps, last_line_row: 0 })
    }

    fn add(
        &mut self,
        row: &Row,
        mut values: Vec<f64>,
        fault: Option<String>,
        lines: &mut Gatherer,
    ) -> Result<bool> {
        self.last_line_row = row.number;
        values.drain(..self.stamps.min(values.len()));
        lines.add(Candidate { values, fault, ..Candidate::in_row(row) })?;
        Ok(true)
    }
}

fn text<'a>(carrier: &mut Option<Carrier>, row: &'a Row) -> Cow<'a, str> {
    match carrier {
        _ if row.is_comment() => "".into(),
        Some(carrier) => carrier.load(&row.text),
        None => row.text.as_str().into(),
    }
}

impl Layout for Log {
    fn read(&mut self, row: &Row, lines: &mut Gatherer) -> Result<bool> {
        let text = text(&mut self.carrier, row);
        let plain = codes(&text, self.splitter.delimiter);
        if let Some(values) = plain.filter(|values| values.len() == self.width) {
            return self.add(row, values, None, lines);
        }
        let cells = self.splitter.split(&text);
        let run = Run::longest(&cells, self.splitter.delimiter, |cell| self.mark.parse(cell));
        if run.values.len() < FEW.min(self.width / 2 + 1) {
            let is_stump = !run.values.is_empty() && !text.contains(char::is_alphabetic);
            if is_stump && (row.number == 1 || !row.ended) {
                lines.leave_out(format!("row {} is cut short", row.number));
            } else if run.strays >= FEW {
                let fault = format!("row {} has words or gaps among its numbers", row.number);
                lines.add(Candidate { fault: Some(fault), ..Candidate::in_row(row) })?;
            }
            let since = self.last_line_row + 1;
            ensure!(row.number < since + MOST_IDLE_ROWS, "from row {since} on it has no line");
            return Ok(true);
        }
        let is_sound = run.values.len() == self.width && run.strays < FEW;
        let fault = run.obstacle(&cells).filter(|_| !is_sound).map(|at| {
            format!("row {}, column {}: {}", row.number, at + 1, self.mark.complaint(&cells[at]))
        });
        self.add(row, run.values, fault, lines)
    }
}
