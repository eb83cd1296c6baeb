//! The commands of `docs/first-spectrum.md`, in a simulated spectrometer with a dye that is known.

use std::fs;
use std::time::Duration;

use linescan_sim::tcd1304::{self, Tcd1304};
use linescan_sim::{Model, Scene};

use super::pico::Board;
use super::socket::{Reading, Socket};
use super::{manual, tool};
use crate::wiring::Chip;
use crate::{Result, ensure};

/// What the page sets.
const EXPOSURE: Duration = Duration::from_millis(10);

/// A fluorescent lamp's mercury lines and phosphor bands: nanometres, share of a full well, width.
const LAMP: [(f64, f64, f64); 11] = [
    (404.656, 0.25, 1.5),
    (435.833, 0.6, 1.5),
    (487.2, 0.15, 6.0),
    (541.9, 0.4, 3.0),
    (546.074, 0.6, 1.5),
    (576.960, 0.1, 1.5),
    (579.066, 0.1, 1.5),
    (587.1, 0.1, 2.0),
    (592.9, 0.07, 2.0),
    (611.1, 0.65, 2.0),
    (630.6, 0.1, 2.5),
];
const DYE_NM: f64 = 520.0;
const DYE_ABSORBANCE: f64 = 0.6;

/// A grating, a little off the range that the page guesses.
fn nanometres(share_of_line: f64) -> f64 {
    390.0 + 360.0 * share_of_line - 15.0 * share_of_line.powi(2)
}

fn band(nm: f64, centre: f64, width: f64) -> f64 {
    0.5_f64.powf((2.0 * (nm - centre) / width).powi(2))
}

/// The light that the page asks for before `command`, which its file's name tells.
fn light(command: &str) -> Option<fn(f64) -> f64> {
    fn white(nm: f64) -> f64 {
        0.65 * band(nm, 600.0, 400.0)
    }
    match command.split_once("--output ")?.1.split_once('.')?.0 {
        "dark" => Some(|_| 0.0),
        "lamp" => Some(|nm| LAMP.iter().map(|&(at, peak, width)| peak * band(nm, at, width)).sum()),
        "blank" => Some(white),
        "sample" => Some(|nm| white(nm) / 10_f64.powf(DYE_ABSORBANCE * band(nm, DYE_NM, 50.0))),
        _ => None,
    }
}

/// The page has two sensors, and each chip takes one. Both run on 3.3 V, the ADC's reference.
pub fn follow(board: &Board) -> Result<()> {
    let (other_sensor, socket) = if board.chip == Chip::Rp2040 {
        let socket = Socket::new(Tcd1304::new(tcd1304::Part::Tcd1304).supply(3.3));
        ("tsl1410r", Socket { reading: Reading::Volts { full_scale: 3.3 }, ..socket })
    } else {
        let socket = Socket::tsl1410r();
        let supply = socket.model.full_scale();
        ("tcd1304", Socket { reading: Reading::Volts { full_scale: supply }, ..socket })
    };
    let pixels = socket.model.pixels() as f64;
    let mut pico = board.start(socket)?;

    let script = manual::blocks("first-spectrum.md", "sh")?.concat().replace("\\\n", "");
    let commands = script.lines().filter(|it| it.starts_with("linescan "));
    // The one needs USB itself, and the other a terminal.
    let left_out = ["instrument list", "--live", other_sensor];
    for command in commands.filter(|it| !left_out.iter().any(|words| it.contains(words))) {
        if let Some(light) = light(command) {
            let scene = Scene::from_fn(move |at| light(nanometres(at.pixel as f64 / pixels)));
            pico.socket.model.array_mut().set_scene(pico.now, scene.per(EXPOSURE));
        }
        if command.contains("--port auto") || command.contains(" instrument ") {
            tool::run(&mut pico, &command.replace("--port auto", ""), board.folder())?;
        } else {
            pico.run(command, board.folder())?;
        }
    }
    check_spectrum(&fs::read_to_string(board.folder().join("absorbance.csv"))?)
}

/// Over each 10 nm that the lamp's lines span, the mean must be the dye's.
fn check_spectrum(csv: &str) -> Result<()> {
    let point = |row: &str| -> Result<(f64, f64)> {
        let [_pixel, nm, value] = row.split(',').collect::<Vec<_>>()[..] else {
            return Err(format!("the spectrum has the row {row}").into());
        };
        Ok((nm.parse()?, value.parse()?))
    };
    let points = csv.lines().skip(1).map(point).collect::<Result<Vec<_>>>()?;
    for from in (410..630).step_by(10).map(f64::from) {
        let within = points.iter().filter(|(nm, _)| (from..from + 10.0).contains(nm));
        let error = |(nm, value): &(f64, f64)| value - DYE_ABSORBANCE * band(*nm, DYE_NM, 50.0);
        let mean = within.clone().map(error).sum::<f64>() / within.count() as f64;
        let is_right = mean.abs() < 0.01;
        ensure!(is_right, "from {from} nm the absorbance is off by {mean}");
    }
    Ok(())
}
