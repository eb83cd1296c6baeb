//! The tool, as a user runs it. It must be on the `PATH`.

use std::fs;
use std::path::Path;

use super::pico::{Board, Pico};
use super::socket::Socket;
use super::terminal::PORT;
use crate::scenarios::plain;
use crate::{Result, ensure};

/// Runs a command of the tool on the instrument, which is far slower than a real one.
pub fn run(pico: &mut Pico, command: &str, folder: &Path) -> Result<String> {
    pico.run(&format!("{command} --port {PORT} --port-timeout 300s"), folder)
}

/// The lines of a CSV file of `capture`.
pub fn lines(file: &Path) -> Result<Vec<Vec<u16>>> {
    let codes = |row: &str| {
        Ok(row.split(',').skip(4).map(str::parse).collect::<std::result::Result<_, _>>()?)
    };
    fs::read_to_string(file)?.lines().skip(1).map(codes).collect()
}

/// It sets the instrument up, captures, streams, stores a calibration, and finds all after a reset.
pub fn session(board: &Board) -> Result<()> {
    let folder = board.folder();
    let tool =
        |pico: &mut Pico, arguments: &str| run(pico, &format!("linescan {arguments}"), folder);
    let capture = |pico: &mut Pico, count: usize| -> Result<()> {
        tool(pico, &format!("capture --lines {count} --output lines.csv"))?;
        let lines = lines(&folder.join("lines.csv"))?;
        let readouts: Vec<_> = lines.iter().map(|line| pico.socket.readout(line, plain)).collect();
        let is_right = readouts.is_sorted_by(|a, b| a < b) && !readouts.contains(&None);
        ensure!(lines.len() == count && is_right, "the lines are of the readouts {readouts:?}");
        Ok(())
    };

    let mut pico = board.start(Socket::tsl1410r())?;
    tool(&mut pico, "instrument setup --sensor tsl1410r --exposure 4ms --pins SO=12")?;
    capture(&mut pico, 1)?;
    capture(&mut pico, 12)?;
    pico.run(
        "linescan calibrate --sensor tsl1410r --coefficients 400,0.25 --first-pixel 0 --output sent.cal",
        folder,
    )?;
    tool(&mut pico, "instrument load-calibration sent.cal")?;

    // The UF2 is written again too, as in an update.
    pico = board.start(Socket::tsl1410r())?;
    tool(&mut pico, "instrument fetch-calibration found.cal")?;
    let [sent, found] = ["sent.cal", "found.cal"].map(|file| fs::read(folder.join(file)));
    ensure!(sent? == found?, "the calibration has changed");
    capture(&mut pico, 1)?;
    let result: serde_json::Value =
        serde_json::from_str(json(&tool(&mut pico, "capture --json")?))?;
    ensure!(result["nm"][1000] == 650.0, "pixel 1000 is at {} nm", result["nm"][1000]);
    let exposure = pico.ask("SENS:EXP?")?;
    ensure!(exposure.parse() == Ok(0.004), "the exposure is {exposure}");
    Ok(())
}

/// The object among the warnings that a program has printed.
fn json(printed: &str) -> &str {
    printed.find('{').zip(printed.rfind('}')).map_or("", |(first, last)| &printed[first..=last])
}
