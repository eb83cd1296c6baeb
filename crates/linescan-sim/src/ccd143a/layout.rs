//! What each slot of a line carries.

use std::ops::Range;

pub(super) const PIXELS: usize = 2048;
/// Two registers of 1041 cells.
pub(super) const SLOTS: usize = 2082;

/// Where the cells lie among the 2082 slots of a line. Even slots come out of A and odd ones out
/// of B. The default is an assumption.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    pixels: usize,
    dark: [usize; 2],
    white: usize,
}

/// What fills a slot at a transfer.
#[derive(Clone, Copy, Debug)]
pub(super) enum Source {
    Pixel(usize),
    Dark,
    White,
    /// An isolation cell, with the pixel that is nearest.
    Isolation(usize),
    Nothing,
}

impl Default for Layout {
    fn default() -> Self {
        Self { pixels: 18, dark: [10, 2070], white: 2078 }
    }
}

impl Layout {
    /// From the first slots of the 2048 pixels, of both groups of four dark cells, and of the two
    /// white cells. `None` if any of them overlap or pass the end of the line.
    pub fn new(pixels: usize, dark: [usize; 2], white: usize) -> Option<Self> {
        let mut groups = [(pixels, PIXELS), (dark[0], 4), (dark[1], 4), (white, 2), (SLOTS, 0)];
        groups.sort_unstable();
        let apart = groups.windows(2).all(|pair| pair[1].0 - pair[0].0 >= pair[0].1);
        (apart && groups[4] == (SLOTS, 0)).then_some(Self { pixels, dark, white })
    }

    /// The slots of the pixels.
    pub const fn pixels(&self) -> Range<usize> {
        self.pixels..self.pixels + PIXELS
    }

    /// The slots of the dark cells.
    pub fn dark(&self) -> [Range<usize>; 2] {
        self.dark.map(|first| first..first + 4)
    }

    /// The slots of the white reference.
    pub const fn white(&self) -> Range<usize> {
        self.white..self.white + 2
    }

    pub(super) fn source(&self, slot: usize) -> Source {
        let pixels = self.pixels();
        if pixels.contains(&slot) {
            Source::Pixel(slot - pixels.start)
        } else if self.dark().iter().any(|dark| dark.contains(&slot)) {
            Source::Dark
        } else if self.white().contains(&slot) {
            Source::White
        } else if slot + 2 >= pixels.start && slot < pixels.end + 2 {
            Source::Isolation(if slot < pixels.start { 0 } else { PIXELS - 1 })
        } else {
            Source::Nothing
        }
    }
}
