//! Which slot of a line holds what.

use linescan_core::rule::{Rule, Unit};
use linescan_core::{ConfigError, const_try};

use crate::chip::{DARK_CELLS, PIXELS, SLOTS, WHITE_CELLS};

const ORDER: Rule = Rule::at_least(
    "the first slot of each part of the layout",
    Unit::Count,
    "dark cells, pixels and dark cells follow each other, and the white reference overlaps none",
);
const END: Rule = Rule::at_most("the end of the layout", Unit::Count, "a line has 2082 slots");

/// Where the pixels and the reference cells lie among the [`SLOTS`] of a line, and which way light
/// moves the video. Even slots come from output A, and odd ones from B.
///
/// The figure that shows it is missing from the datasheet's text, so [`ASSUMED`](Self::ASSUMED)
/// is **unverified**. [`find`](Self::find) measures the real one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct Layout {
    pixels: u16,
    dark: [u16; 2],
    white: Option<u16>,
    positive_going: bool,
}

impl Layout {
    /// Dark cells from slot 10, pixels from 18, dark cells from 2070, the white reference from
    /// 2078, and negative-going video.
    pub const ASSUMED: Self = Self::new(18, [10, 2070]).with_white(2078);

    /// Negative-going video with its pixels from slot `first_pixel` on, and four dark cells from
    /// each of the slots `first_dark`.
    pub const fn new(first_pixel: usize, first_dark: [usize; 2]) -> Self {
        Self {
            pixels: narrow(first_pixel),
            dark: [narrow(first_dark[0]), narrow(first_dark[1])],
            white: None,
            positive_going: false,
        }
    }

    /// Says that slot `first_white` and the next hold the white reference.
    pub const fn with_white(self, first_white: usize) -> Self {
        Self { white: Some(narrow(first_white)), ..self }
    }

    /// Says that light raises the ADC's code, as it does behind an inverting amplifier.
    pub const fn positive_going(self) -> Self {
        Self { positive_going: true, ..self }
    }

    /// The slot of pixel 0.
    pub const fn first_pixel(&self) -> usize {
        self.pixels as usize
    }

    /// The first slot of the dark cells before the pixels, and of those after them.
    pub const fn first_dark(&self) -> [usize; 2] {
        [self.dark[0] as usize, self.dark[1] as usize]
    }

    /// The first slot of the white reference, if it is known.
    pub const fn first_white(&self) -> Option<usize> {
        match self.white {
            Some(slot) => Some(slot as usize),
            None => None,
        }
    }

    /// Whether light raises the ADC's code.
    pub const fn is_positive_going(&self) -> bool {
        self.positive_going
    }

    pub(crate) const fn check(&self) -> Result<(), ConfigError> {
        let [before, after] = self.first_dark();
        let parts = [(before, DARK_CELLS), (self.first_pixel(), PIXELS), (after, DARK_CELLS)];
        let (mut index, mut end, mut white) = (0, 0, self.first_white());
        while index < parts.len() || white.is_some() {
            let (start, length) = match white {
                Some(slot) if index == parts.len() || slot < parts[index].0 => {
                    white = None;
                    (slot, WHITE_CELLS)
                }
                _ => {
                    index += 1;
                    parts[index - 1]
                }
            };
            const_try!(ORDER.check(end as u64, start as u64));
            end = start + length;
        }
        END.check(SLOTS as u64, end as u64)
    }
}

/// A slot that does not fit stays far past the end, for the check to refuse.
const fn narrow(slot: usize) -> u16 {
    if slot as u16 as usize == slot { slot as u16 } else { u16::MAX }
}
