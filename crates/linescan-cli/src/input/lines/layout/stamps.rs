//! Time stamps and counters that stand before a line as plain numbers, with no heading to say so.

use crate::input::lines::wanted::{Wanted, is_round};

/// A row may begin with so many.
pub(super) const MOST_STAMPS: usize = 3;
/// No pixel rises through so many lines in a row by chance.
const SURE_ROWS: usize = 10;

/// How many of the first values of each row are no pixels. The rows are equally long.
pub(super) fn count(rows: &[&[f64]], wanted: &Wanted) -> usize {
    let (Some(&first), Some(&last)) = (rows.first(), rows.last()) else { return 0 };
    let width = first.len();
    if let Some(length) = wanted.length {
        return width.checked_sub(length).filter(|&extra| extra <= MOST_STAMPS).unwrap_or(0);
    }
    let column = |at: usize| rows.iter().map(move |row| row[at]);
    let rises = |&at: &usize| column(at).is_sorted() && last[at] > first[at];
    let rising = (0..MOST_STAMPS.min(width / 2)).take_while(rises).count();
    let leaving = |fits: &dyn Fn(usize) -> bool| (0..=rising).find(|stamps| fits(width - stamps));
    if let Some(stamps) = leaving(&|length| Some(length) == wanted.expected) {
        return stamps;
    }
    let rises_always = |at: usize| rows.len() >= SURE_ROWS && column(at).is_sorted_by(|a, b| a < b);
    let sure = (0..rising).take_while(|&at| rises_always(at)).count();
    if sure > 0 && !rises_always(sure) {
        return sure;
    }
    leaving(&is_round).unwrap_or_else(|| {
        let change = |at: usize| (last[at] - first[at]).abs();
        let of_pixels = (MOST_STAMPS.min(width)..width).map(change).fold(1.0, f64::max);
        (0..rising).rfind(|&at| change(at) > 4.0 * of_pixels).map_or(0, |at| at + 1)
    })
}

/// Whether a line has one value more than most sensors, and one at an end is unlike all others.
pub(super) fn has_odd_end(line: &[f64]) -> bool {
    let [first, inner @ .., last] = line else { return false };
    let (low, high) = inner.iter().fold((f64::MAX, f64::MIN), |(a, b), &it| (a.min(it), b.max(it)));
    let margin = (high - low) / 8.0;
    let is_odd = |value: &f64| *value < low - margin || *value > high + margin;
    is_round(line.len() - 1) && (is_odd(first) || is_odd(last))
}
