//! `linescan capture`.

use anyhow::Result;

use crate::interrupt;
use crate::outcome::Outcome;
use crate::output::file::check_distinct;
use crate::output::remark;
use crate::source::contract::{Request, Source};

mod args;
mod calibration;
mod diagnosis;
mod features;
mod live;
mod run;
mod sinks;

pub(crate) use args::Args;
use calibration::Calibration;
use run::Run;
use sinks::Sinks;

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let wanted = |pixels| args.wanted(pixels);
    let request = Request { sensor: &args.options, wanted: &wanted, streams: args.streams() };
    let Source { facts, reads, writes, open } = args.sources.prepare(&request)?;
    let calibration = Calibration::new(args, facts.pixels, facts.levels, facts.exposure)?;
    if args.live {
        live::check_terminal()?;
    }
    interrupt::catch()?;
    let sinks = Sinks::reserve(args, calibration.corrects())?;
    let read = [&args.dark, &args.flat].into_iter().flatten();
    check_distinct(read.chain(&reads), args.output.iter().chain(&writes))?;

    // The request stands. Whatever goes wrong from here on is a failed capture.
    let mut run = Run::new(args, facts, calibration, sinks);
    let mut errors = Vec::new();
    match open() {
        Ok(mut feed) => {
            let taken =
                if args.live { live::watch(&mut run, &mut *feed) } else { run.record(&mut *feed) };
            errors.extend(taken.err().into_iter().chain(feed.close()));
        }
        Err(error) => errors.push(error),
    }
    let breached = run.has_breach();
    errors.extend(run.finish());
    errors.iter().for_each(|error| remark("error", format_args!("{error:#}")));
    Ok(if breached || !errors.is_empty() { Outcome::Failure } else { Outcome::Success })
}
