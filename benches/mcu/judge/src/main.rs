//! Judges firmware on the emulator: `judge proof|figures FOLDER [FILTER]`. The `run` and `prove`
//! scripts build what it needs into the folder.

use std::path::Path;
use std::process::ExitCode;

mod emulator;
mod figures;
mod proof;
mod scenarios;
mod tags;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Returns an error with a message unless a condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        if !$condition {
            return Err(format!($($message)*).into());
        }
    };
}
use ensure;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().collect();
    let argument = |index: usize| arguments.get(index).map_or("", String::as_str);
    let (folder, filter) = (Path::new(argument(2)), argument(3));
    let result = match argument(1) {
        "proof" => Ok(proof::prove(folder, filter)),
        "figures" => figures::measure(folder, filter),
        _ => Err("usage: judge proof|figures FOLDER [FILTER]".into()),
    };
    match result {
        Ok(passed) => ExitCode::from(u8::from(!passed)),
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
