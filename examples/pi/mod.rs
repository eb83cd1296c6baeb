//! The `main` of the Raspberry Pi examples. It takes a line from the example's `sensor()`, and
//! prints its facts as a comment and then one code to a row.

use std::process::ExitCode;

#[cfg(target_os = "linux")]
pub(crate) type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub(crate) fn main() -> ExitCode {
    let Err(error) = print_line() else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}

#[cfg(target_os = "linux")]
fn print_line() -> Result<()> {
    use std::io::Write;

    use linescan_core::{Flags, LineSensor, SensorSettings};

    let mut sensor = crate::sensor()?;
    let mut line = vec![0; sensor.pixels()];
    let info = sensor.capture(&mut line).map_err(|error| error.to_string())?;
    if info.flags().contains(Flags::SLOW_CLOCK) {
        eprintln!(
            "warning: the sensor's clock fell outside its limits. If every run says so, the \
             converter is too slow; if only some do, Linux took the CPU away"
        );
    }

    let mut out = std::io::stdout().lock();
    writeln!(out, "# exposure {} us, flags [{}]", info.exposure().as_micros(), info.flags())?;
    Ok(line.iter().try_for_each(|code| writeln!(out, "{code}"))?)
}

#[cfg(not(target_os = "linux"))]
fn print_line() -> Result<(), &'static str> {
    Err("this example needs a Raspberry Pi with Linux; `--example capture` runs anywhere")
}
