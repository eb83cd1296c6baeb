//! The programs in `examples/firmware`, as they are.

use std::path::Path;

use linescan_sim::Slot;
use linescan_sim::tsl14xx::{Part, Tsl14xx};

use crate::checks::Check;
use crate::tags::tag;
use crate::wiring::{Chip, JITTERY, Wiring};
use crate::{Result, emulator, ensure};

const EXAMPLES: [(&str, Chip); 6] = [
    ("rp2040-blocking", Chip::Rp2040),
    ("rp2040-streaming", Chip::Rp2040),
    ("rp235x-streaming", Chip::Rp2350),
    ("embassy-gpio", Chip::Rp2040),
    ("embassy-streaming", Chip::Rp2040),
    ("embassy-streaming-rp2350", Chip::Rp2350),
];

pub fn checks(folder: &Path) -> impl Iterator<Item = Check<'_>> {
    let check = move |(name, chip)| {
        Check::new(format!("example {name}"), move || example(&folder.join(name), chip))
    };
    EXAMPLES.into_iter().map(check)
}

/// An example prints `line N: sum S` for each line.
fn example(elf: &Path, chip: Chip) -> Result<()> {
    let wiring = Wiring::new(Tsl14xx::new(Part::Tsl1410r));
    let wiring =
        Wiring { chip, silicon: JITTERY, first_gpio: 2, channels: [0, 1, 2, 3, 4], ..wiring };
    let run = emulator::run(elf, "", wiring, 3)?.legal()?;
    for (number, text) in run.printed.iter().enumerate() {
        let sum: u32 = (0..1280).map(|pixel| u32::from(tag(Slot::Pixel(pixel), 0, number))).sum();
        ensure!(*text == format!("line {number}: sum {sum}"), "it says {text:?}, not sum {sum}");
    }
    Ok(())
}
