//! The level of a line's brightest feature.

use super::signal::code;

/// The highest code above `dark`, with each pixel believed only as far as its neighbours bear it out.
///
/// Light spreads, so a true peak has shoulders that rise towards it. A pixel may go on rising from
/// its higher neighbour by the ratio at which that one rose, up to fourfold. This admits peaks down
/// to 1.5 pixels wide, and cuts a hot pixel down to its surroundings. Below `faint`, noise hides
/// that ratio, and the full fourfold is allowed.
pub(super) fn brightest<T: Copy + Into<u16>>(line: &[T], dark: u16, faint: u32) -> u32 {
    let above = |sample: &T| (code(*sample) - i32::from(dark)).max(0) as u32;
    let mut best = 0;
    for (index, value) in line.iter().map(above).enumerate() {
        if value <= best {
            continue;
        }
        let higher = |away: usize| {
            let left = index.checked_sub(away).and_then(|left| line.get(left));
            left.map(above).max(line.get(index + away).map(above))
        };
        let shoulder = higher(1).unwrap_or(value);
        if value / 8 > shoulder {
            continue;
        }
        let foot = if value < faint { 0 } else { higher(2).unwrap_or(shoulder) };
        let foot = foot.max(shoulder / 4).min(shoulder);
        best = best.max(value.min(shoulder * shoulder / foot.max(1)));
    }
    best
}
