//! A lamp's lines as an instrument shows them: those that it cannot part are one.

use super::tables::Line;

/// Lines closer than this many widths make one peak.
const MERGED_WITHIN: f64 = 0.9;
/// Lines closer than this many widths still pull at each other, and may or may not be parted.
const PULLED_WITHIN: f64 = 1.6;

/// One line, or several that make one peak.
#[derive(Clone, Debug)]
pub(crate) struct Blend {
    /// The brightest line's.
    pub(crate) source: &'static str,
    pub(crate) nm: f64,
    /// Whether other lines matter to where it lies.
    pub(crate) is_blended: bool,
    /// The standard deviation of `nm`.
    pub(super) doubt: f64,
    /// How likely it is to be the brightest peak, relative to the others. It is the root of the
    /// brightness, since that is only a guess.
    pub(super) weight: f64,
}

/// What `lines` look like when each is `width` nanometres wide at half its height.
pub(super) fn of(lines: &[Line], width: f64) -> Vec<Blend> {
    let mut left = lines.to_vec();
    left.sort_by(|a, b| a.brightness.total_cmp(&b.brightness));
    let mut blends = Vec::new();
    while let Some(&brightest) = left.last() {
        let within =
            |widths: f64| move |line: &Line| (line.nm - brightest.nm).abs() <= widths * width;
        let merged;
        (merged, left) = left.into_iter().partition::<Vec<_>, _>(within(MERGED_WITHIN));
        let near = Vec::from_iter(lines.iter().copied().filter(within(PULLED_WITHIN)));

        let nm = mean(&merged, |line| line.nm);
        // How far the centre moves when one line is much brighter or dimmer than was guessed.
        let total: f64 = near.iter().map(|line| line.brightness.sqrt()).sum();
        let pull = |line: &Line| line.brightness.sqrt() / total * (line.nm - nm);
        let pulled = 0.6 * near.iter().map(|line| pull(line).abs()).sum::<f64>();
        blends.push(Blend {
            source: brightest.source,
            nm,
            is_blended: total_brightness(&near) > 1.1 * brightest.brightness,
            doubt: pulled.hypot(mean(&merged, |line| line.doubt)),
            weight: total_brightness(&merged).sqrt(),
        });
    }
    blends
}

fn total_brightness(lines: &[Line]) -> f64 {
    lines.iter().map(|line| line.brightness).sum()
}

/// Weighted by brightness.
fn mean(lines: &[Line], value: impl Fn(&Line) -> f64) -> f64 {
    let total = total_brightness(lines);
    lines.iter().map(|line| line.brightness / total * value(line)).sum()
}
