//! `linescan capture`.

use anyhow::{Result, ensure};

use crate::interrupt;
use crate::measure::{Recipe, Subject};
use crate::outcome::Outcome;
use crate::output::file::check_distinct;
use crate::output::remark;
use crate::source::contract::{Request, Source};
use crate::spectrum::Quantity;

mod args;
mod diagnosis;
mod live;
mod run;
mod sinks;

pub(crate) use args::Args;
use run::Run;
use sinks::Sinks;

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let wanted = args.measure.reading.wanted();
    let request = Request {
        sensor: &args.options,
        acquisition: &args.acquisition,
        wanted,
        stream: args.stream(),
        wants_calibration: !args.measure.has_calibration(),
    };
    let Source { facts, reads, writes, open } = args.sources.prepare(&request)?;
    ensure!(
        !facts.alternates || (args.average == 1 && !args.live),
        "a strobe on alternate lines needs a plain stream, with neither --average nor --live"
    );
    let saturation = args.measure.reading.saturation.unwrap_or(facts.levels.saturation.into());
    let subject = Subject {
        owner: "the sensor",
        sensor: &facts.sensor,
        pixels: 0..facts.pixels,
        quantity: Quantity::Codes,
        corrected: false,
        exposure: Some(facts.exposure),
        dark: Some(facts.levels.dark.into()),
        saturation: Some(saturation),
        calibration: facts.calibration.as_ref(),
    };
    let recipe = Recipe::new(&args.measure, &subject)?;
    if args.live {
        live::check_terminal()?;
    }
    interrupt::catch()?;
    let sinks = Sinks::reserve(args, recipe.corrects())?;
    check_distinct(args.measure.files().chain(&reads), args.output.iter().chain(&writes))?;

    // The request stands. Whatever goes wrong from here on is a failed capture.
    let mut run = Run::new(args, facts, saturation, recipe, sinks);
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
