//! The proof of the instrument: the UF2s of `firmware/` as they are, on both chips.

use std::path::Path;

use crate::Result;
use crate::checks::Check;
use crate::wiring::CHIPS;
use pico::Board;

mod hosts;
mod manual;
mod pico;
mod python;
pub mod rate;
mod sensors;
mod socket;
mod store;
mod sync;
mod talk;
mod terminal;
mod tool;
mod tutorial;

type Verdict = fn(&Board) -> Result<()>;

const VERDICTS: &[(&str, Verdict)] = &[
    ("the manual's first spectrum", tutorial::follow),
    ("a session of the tool", tool::session),
    ("PyVISA takes a line", python::on_pico),
    ("it says what it is", hosts::identity),
    ("the host stops reading", hosts::stops_reading),
    ("the host closes the port", hosts::closes),
    ("the host reconnects", hosts::reconnects),
    ("only a chosen sensor's pins are driven", sensors::pins),
    ("a trigger and a strobe", sync::trigger),
    ("an inverted strobe", sync::inverted_strobe),
    ("the power fails during a store", store::power_cuts),
];

/// `images` is the folder of the UF2s.
pub fn checks(images: &Path) -> Vec<Check<'_>> {
    let mut checks = vec![Check::new("serve: PyVISA takes a line", python::on_server)];
    for chip in CHIPS {
        let board = move || Board::new(images, chip);
        let title = |name| format!("{}: {name}", format!("{chip:?}").to_lowercase());
        for &(name, verdict) in VERDICTS {
            checks.push(Check::new(title(name), move || verdict(&board()?)));
        }
        for case in sensors::CASES {
            checks.push(Check::new(title(case.name), move || case.check(&board()?)));
        }
    }
    checks
}
