//! What a line's flags mean to someone who runs the tool.

use linescan_core::Flags;

use crate::input::text::quoted;
use crate::quantity::counted;

/// The flags that stand for a broken rule of the datasheet.
pub(crate) const BREACHES: Flags = Flags::SLOW_CLOCK.union(Flags::EXPOSURE_TOO_LONG);

/// Says that `count` of so many `lines` had the flag called `name`, and what that means.
pub(crate) fn tell(name: &str, count: u64, lines: u64) -> String {
    let flagged = format!("{count} of {} flagged", counted(lines, "line"));
    match Flags::from_name(name).map(meaning) {
        Some(Some(meaning)) => format!("{flagged} {name}: {meaning}"),
        Some(None) => format!("{flagged} {name}"),
        None => format!("{flagged} {}", quoted(name)),
    }
}

fn meaning(flag: Flags) -> Option<&'static str> {
    Some(match flag {
        Flags::LOWER_BOUND => "the exposure may have been longer than is stated",
        Flags::OVERRUN => "the board was too slow for the exposure that was set",
        Flags::SLOW_CLOCK => "the clock stalled, or the ADC is too slow for this sensor",
        Flags::EXPOSURE_TOO_LONG => "the exposure was longer than the datasheet allows",
        Flags::GAP => "lines were lost just before",
        Flags::EXPOSURE_UNKNOWN => "the chip timed the exposure, within the time that is stated",
        Flags::NO_REFERENCE => "the chip's reference cells were unusable",
        Flags::BAD_CONVERSION => "a conversion of the ADC failed, so a pixel may be wrong",
        Flags::TIME_LOST => {
            "the board's clock ran backwards, so the exposure may have been cut short"
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flag_is_named_and_explained() {
        assert!(tell("TIME_LOST", 1, 3).starts_with("1 of 3 lines flagged TIME_LOST: the board's"));
        assert!(tell("BAD_CONVERSION", 1, 1).ends_with("so a pixel may be wrong"));
        assert_eq!(tell("NEWER", 2, 2), "2 of 2 lines flagged `NEWER`");
    }
}
