//! `linescan`, the bring-up tool for linear image sensors.

use std::process::ExitCode;

use clap::{Parser, Subcommand};

mod board;
mod capture;
mod check;
mod input;
mod interrupt;
mod output;
mod plan;
mod quantity;
mod sensor;
mod tally;

const EXIT_STATUS: &str =
    "Exit status: 0 for success, 1 for broken rules or a failed capture, 2 for a refused request.";

/// Bring up a linear image sensor: plan a timing, see the line, check a logic-analyser trace.
#[derive(Parser)]
#[command(name = "linescan", version, after_help = EXIT_STATUS, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print the least exposure, the line rate and the ADC rate of a timing
    Plan(plan::Args),
    /// Run the driver, on the simulator or on a Linux board, and show or save its lines
    Capture(Box<capture::Args>),
    /// Judge a trace of the sensor's inputs by the datasheet's rules
    Check(check::Args),
}

/// How a request that was not refused came out. A refusal is an error.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Success = 0,
    Failure = 1,
}

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Plan(args) => plan::run(&args),
        Command::Capture(args) => capture::run(&args),
        Command::Check(args) => check::run(&args),
    };
    ExitCode::from(outcome.map(|outcome| outcome as u8).unwrap_or_else(|refusal| {
        output::remark("error", format_args!("{refusal:#}"));
        2
    }))
}
