//! Finding and hiding bad pixels.

use super::Signal;
use super::signal::divide_rounded;

/// The pixels that vote on each one: it and two on either side, so a bad pair is outvoted.
const WINDOW: usize = 5;

/// Marks as bad each pixel that is more than `tolerance` codes from the median of the five around
/// it, and returns how many it marked. A line of fewer than five pixels is left alone.
///
/// Use it on an averaged dark line for hot pixels and on a flat for weak ones, before they go into
/// a [`Correction`](super::Correction). It finds one or two bad pixels in any five. On a scene it
/// would take narrow peaks for defects.
///
/// ```
/// use linescan_core::pipeline::{Signal, mark_outliers, repair};
///
/// let mut line = [100, 102, 900, 106, 104].map(Signal::from);
/// assert_eq!(mark_outliers(&mut line, 20), 1);
/// assert_eq!(line[2], Signal::BAD);
///
/// assert_eq!(repair(&mut line, 2), 0);
/// assert_eq!(line[2], Signal::from(104));
/// ```
pub fn mark_outliers(line: &mut [Signal], tolerance: u16) -> usize {
    // A copy, so that a pixel just marked still votes with its value.
    let Some(mut window) = line.first_chunk::<WINDOW>().copied() else { return 0 };
    let mut marked = 0;
    for index in 0..line.len() {
        if let Some(&next) = line.get(index + WINDOW / 2).filter(|_| index > WINDOW / 2) {
            let [_, a, b, c, d] = window;
            window = [a, b, c, d, next];
        }
        let mut sorted = window;
        sorted.sort_unstable();
        let (Some(pixel), Some(median)) = (line.get_mut(index), sorted[WINDOW / 2].wide()) else {
            continue;
        };
        let is_near = |value: i64| (value - median).abs() <= i64::from(tolerance) << 8;
        if *pixel != Signal::BAD && !pixel.wide().is_some_and(is_near) {
            *pixel = Signal::BAD;
            marked += 1;
        }
    }
    marked
}

/// Fills each run of at most `longest` bad pixels with the straight line between its neighbours,
/// within 1/256 code, and returns how many pixels are still bad.
///
/// A run at an end of the line copies its one neighbour. A run beside a saturated pixel becomes
/// saturated, since nothing bounds it.
pub fn repair(line: &mut [Signal], longest: usize) -> usize {
    let mut runs = line.chunk_by_mut(|a, b| (*a == Signal::BAD) == (*b == Signal::BAD)).peekable();
    let (mut before, mut still_bad) = (None, 0);
    while let Some(run) = runs.next() {
        if run.first() != Some(&Signal::BAD) {
            before = run.last().copied();
            continue;
        }
        let after = runs.peek().and_then(|run| run.first().copied());
        match before.or(after).zip(after.or(before)) {
            Some((before, after)) if run.len() <= longest => bridge(before, run, after),
            _ => still_bad += run.len(),
        }
    }
    still_bad
}

fn bridge(before: Signal, run: &mut [Signal], after: Signal) {
    let steps = run.len() as i64 + 1;
    for (pixel, step) in run.iter_mut().zip(1..) {
        *pixel = before.wide().zip(after.wide()).map_or(Signal::SATURATED, |(before, after)| {
            Signal::narrow(before + divide_rounded((after - before) * step, steps))
        });
    }
}
