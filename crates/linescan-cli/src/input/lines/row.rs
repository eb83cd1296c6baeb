//! The rows of a line file that are not blank.

use anyhow::{Result, bail, ensure};

use super::cells::is_padding;
use crate::input::text::Rows;

/// The layout is found from so many rows, bytes or numbers, whichever come first.
const FIRST_ROWS: usize = 32_768;
const FIRST_BYTES: u64 = 2 << 20;
const FIRST_NUMBERS: usize = 250_000;
/// So many rows in a run may lack numbers.
pub(super) const MOST_IDLE_ROWS: u64 = 100_000;
const MOST_ROWS_IN_CELL: u64 = 100;

#[derive(Clone)]
pub(super) struct Row {
    /// From 1, as an editor counts.
    pub(super) number: u64,
    pub(super) text: String,
    pub(super) after_blank: bool,
    /// False if the file ends within it.
    pub(super) ended: bool,
}

impl Row {
    pub(super) fn next(rows: &mut Rows) -> Result<Option<Self>> {
        let mut text = String::new();
        for blanks in 0..MOST_IDLE_ROWS {
            if !rows.read(&mut text)? {
                return Ok(None);
            }
            if !text.chars().all(|c| is_padding(c) || matches!(c, ',' | ';' | '|')) {
                let number = rows.number();
                close_quotes(rows, &mut text)?;
                return Ok(Some(Self {
                    number,
                    text,
                    after_blank: blanks > 0,
                    ended: rows.ended(),
                }));
            }
        }
        bail!("it has over {MOST_IDLE_ROWS} blank rows in a run")
    }

    pub(super) fn is_comment(&self) -> bool {
        self.text.trim_start().starts_with("# ")
    }
}

/// The first rows of a file, which settle its layout.
pub(super) struct Sample {
    pub(super) rows: Vec<Row>,
    /// Whether they are all that it has.
    pub(super) is_whole: bool,
}

impl Sample {
    pub(super) fn take(source: &mut Rows) -> Result<Self> {
        let (mut rows, mut numbers, mut is_whole) = (Vec::new(), 0, false);
        while rows.len() < FIRST_ROWS && source.consumed() < FIRST_BYTES && numbers < FIRST_NUMBERS
        {
            let Some(row) = Row::next(source)? else {
                is_whole = true;
                break;
            };
            numbers += row
                .text
                .split(|c: char| !c.is_ascii_digit())
                .filter(|digits| !digits.is_empty())
                .count();
            rows.push(row);
        }
        ensure!(!rows.is_empty(), "it is empty");
        // A title may be filled with zeros, and a serial port may pick up a few stray bytes.
        let bytes = || rows.iter().flat_map(|row| row.text.trim_end_matches('\0').bytes());
        let controls = bytes().filter(|byte| byte.is_ascii_control() && *byte != b'\t').count();
        ensure!(
            controls < 8 || 16 * controls < bytes().count(),
            "it is not text: export it as text or CSV from the program that wrote it"
        );
        Ok(Self { rows, is_whole })
    }

    /// The rows in parts, each of which ends with a long run of rows that begin with a number.
    pub(super) fn sections(&self) -> impl Iterator<Item = &[Row]> {
        const LEAST_TABLE: usize = 32;
        let is_numeric = |row: &Row| {
            let text = row.text.trim_start_matches(is_padding).trim_start_matches(['-', '+']);
            text.starts_with(|c: char| c.is_ascii_digit())
        };
        let mut run = 0;
        self.rows.chunk_by(move |row, next| {
            run = if is_numeric(row) { run + 1 } else { 0 };
            run < LEAST_TABLE || (is_numeric(next) && !next.after_blank)
        })
    }
}

/// Joins on the rows that a quoted cell runs into.
fn close_quotes(rows: &mut Rows, row: &mut String) -> Result<()> {
    let opens_cell =
        |(before, _): (&str, &str)| before.is_empty() || before.ends_with([',', ';', '\t', '|']);
    let is_open = |row: &str| row.matches('"').count() % 2 == 1;
    if !is_open(row) || !row.replace("\"\"", "").rsplit_once('"').is_some_and(opens_cell) {
        return Ok(());
    }
    let (start, mut more) = (rows.number(), String::new());
    while is_open(row) {
        let near = rows.number() < start + MOST_ROWS_IN_CELL && row.len() < FIRST_BYTES as usize;
        if near && rows.read(&mut more)? {
            row.extend([" ", &more]);
        } else {
            // The last row may be cut short within its quotes.
            ensure!(near && rows.number() == start, "a quote in row {start} is never closed");
            break;
        }
    }
    Ok(())
}
