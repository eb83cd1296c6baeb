//! `linescan`, the bring-up tool for linear image sensors.

use std::process::ExitCode;

use clap::Parser;

mod analyse;
mod board;
mod calibrate;
mod capture;
mod check;
mod flags;
mod input;
mod instrument;
mod interrupt;
mod line;
mod lists;
mod measure;
mod outcome;
mod output;
mod plan;
mod port;
mod quantity;
mod sensor;
mod serve;
mod source;
mod span;
mod spectrum;
mod tally;

use outcome::Outcome;

lists::commands! {
    /// Print the least exposure, the line rate and the ADC rate of a timing
    Plan(plan::Args) => plan::run,
    /// Show or save the lines of an instrument, of a Linux board or of the simulator
    Capture(capture::Args) => capture::run,
    /// Turn a recording into a spectrum, a ratio, or a list of peaks and edges
    #[command(alias = "analyze")]
    Analyse(analyse::Args) => analyse::run,
    /// Write or update a calibration file: wavelengths, dark levels, gains and bad pixels
    Calibrate(calibrate::Args) => calibrate::run,
    /// Judge a trace of the sensor's inputs by the datasheet's rules
    Check(check::Args) => check::run,
    /// List instruments, set one up, or move its calibration
    Instrument(instrument::Args) => instrument::run,
    /// Be an instrument on the network, with the simulator or a Linux board as its sensor
    Serve(serve::Args) => serve::run,
}

const EXIT_STATUS: &str =
    "Exit status: 0 for success, 1 for broken rules or a failed capture, 2 for a refused request.";

/// Bring up a linear image sensor: plan a timing, see and analyse the line, check a logic-analyser trace.
#[derive(Parser)]
#[command(name = "linescan", version, after_help = EXIT_STATUS, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    match Cli::parse().command.run() {
        Ok(Outcome::Success) => ExitCode::SUCCESS,
        Ok(failure) => ExitCode::from(failure as u8),
        Err(error) => {
            output::remark("error", format_args!("{error:#}"));
            ExitCode::from(outcome::status(&error))
        }
    }
}
