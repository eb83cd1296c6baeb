//! Judges firmware on the emulator: `judge proof|instrument|figures FOLDER [FILTER]`. The scripts
//! in the folder above build what it needs into the folder.

use std::path::Path;
use std::process::ExitCode;

mod checks;
mod emulator;
mod examples;
mod figures;
mod instrument;
mod lamp;
mod modes;
mod outcome;
mod pio;
mod proof;
mod scenarios;
mod tags;
mod triggers;
mod wiring;

use outcome::{Result, ensure};

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().collect();
    let argument = |index: usize| arguments.get(index).map_or("", String::as_str);
    let (folder, filter) = (Path::new(argument(2)), argument(3));
    let result = match argument(1) {
        "proof" => {
            let all = proof::checks(folder)
                .chain(pio::checks(folder))
                .chain(triggers::checks(folder))
                .chain(modes::checks(folder))
                .chain(examples::checks(folder));
            checks::run(&all.collect::<Vec<_>>(), filter)
        }
        "instrument" => checks::run(&instrument::checks(folder), filter),
        "figures" => figures::measure(folder, filter),
        _ => Err("usage: judge proof|instrument|figures FOLDER [FILTER]".into()),
    };
    match result {
        Ok(passed) => ExitCode::from(u8::from(!passed)),
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
