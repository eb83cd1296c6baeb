//! What the simulated sensor looks at.

use std::f64::consts::TAU;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use linescan_sim::Scene;

use crate::input::lines::{self, Wanted};

/// The share of a full well that the brightest pixel gathers.
const PEAK: f64 = 0.8;
/// So many times that saturates it.
const GLARE: f64 = 3.0;

/// Strong lines of neon in nanometres, each with a plausible height.
const NEON: [(f64, f64); 12] = [
    (585.2, 1.0),
    (594.5, 0.30),
    (603.0, 0.11),
    (609.6, 0.42),
    (614.3, 0.63),
    (621.7, 0.16),
    (626.6, 0.33),
    (633.4, 0.45),
    (640.2, 0.88),
    (650.7, 0.50),
    (659.9, 0.21),
    (667.8, 0.29),
];

/// The scene called `name`, or else that in the file, in shares of a full well.
pub(super) fn choose(
    name: &Path,
    wanted: &Wanted,
    length: usize,
    line_period: Duration,
) -> Result<Scene> {
    let pixels = length as f64;
    Ok(match name.to_str().map(str::to_lowercase).as_deref() {
        Some("spectrum") => spectrum(pixels),
        Some("glare") => spectrum(pixels).scaled(GLARE),
        Some("flat") => Scene::flat(0.5),
        Some("dark") => Scene::dark(),
        Some("shadow") => Scene::from_fn(move |at| wire(at.pixel as f64 / pixels, 0.45)),
        Some("moving") => Scene::varying(move |at, seconds| {
            let swing = (TAU * seconds / line_period.as_secs_f64() / 200.0).sin();
            wire(at.pixel as f64 / pixels, 0.5 + 0.3 * swing)
        }),
        _ if name.exists() => recorded(name, wanted, length)?,
        _ => bail!(
            "--scene {} is neither a file nor one of \
             spectrum, shadow, moving, flat, dark and glare",
            name.display()
        ),
    })
}

fn spectrum(pixels: f64) -> Scene {
    let lines = NEON.map(|(nm, height)| ((nm - 575.0) / 100.0 * pixels, 0.97 * PEAK * height));
    Scene::emission_lines(lines, (pixels / 150.0).max(2.0)).plus(Scene::flat(0.03 * PEAK))
}

/// The light at `x` behind a wire at `centre`, both as shares of the line.
fn wire(x: f64, centre: f64) -> f64 {
    let lit = (1.0 + (((x - centre).abs() - 0.1) * 150.0).tanh()) / 2.0;
    0.02 + 0.7 * lit
}

fn recorded(path: &Path, wanted: &Wanted, pixels: usize) -> Result<Scene> {
    let recording = lines::load(path, &Wanted { expected: Some(pixels), ..*wanted })?;
    recording.check_length("the sensor", pixels).with_context(|| lines::cannot_use(path))?;
    let light = || recording.line.pixels.iter().map(|pixel| pixel.value);
    let most = light().filter(|value| value.is_finite()).fold(f64::MIN, f64::max);
    ensure!(most >= 0.0, "{}: light cannot be all negative", lines::cannot_use(path));
    let share =
        |value: f64| if value > 0.0 { (value / most * PEAK).min(GLARE * PEAK) } else { 0.0 };
    Ok(Scene::recorded(light().map(share)))
}
