//! Real recordings of a neon lamp from a B&W Tek spectrometer, published in ramanchada2 (MIT).
//!
//! They are not part of the repository. `.ci/steps/30-pipelines` runs these tests.

use std::path::Path;
use std::time::Duration;

use linescan_analysis::{Peak, Peaks, Quality, WavelengthAxis};
use linescan_core::pipeline::{Coefficients, Correction, Signal, cds};
use linescan_sim::Scene;

use crate::{number, rig};

/// The highest pixel of eight neon lines, and their wavelengths in air in nanometres.
const LINES: [(usize, f64); 8] = [
    (649, 585.249),
    (953, 609.616),
    (1013, 614.306),
    (1173, 626.650),
    (1263, 633.443),
    (1328, 638.299),
    (1354, 640.225),
    (1496, 650.653),
];

/// A recording's raw line, and that less its dark line.
fn recording(name: &str) -> (Vec<u16>, Vec<Signal>) {
    let shared =
        std::env::var_os("SHARED").expect("SHARED must name the folder that holds captures/");
    let path = Path::new(&shared).join("captures").join(name);
    let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path:?}: {error}"));
    let column = |name: &str| -> Vec<u16> {
        let mut rows = text.lines().skip_while(|row| !row.starts_with("Pixel;"));
        let index = rows.next().unwrap().split(';').position(|cell| cell == name).unwrap();
        let cells = rows.filter_map(|row| row.split(';').nth(index));
        cells.map(|cell| cell.replace(',', ".").parse::<f32>().unwrap() as u16).collect()
    };
    let (raw, mut line) = (column("Raw data #1"), vec![Signal::ZERO; 2048]);
    cds(&column("Dark"), &raw, u16::MAX, &mut line).unwrap();
    (raw, line)
}

fn peak_at(peaks: &[Peak], pixel: usize, reach: usize) -> &Peak {
    let found = peaks.iter().find(|peak| peak.index().abs_diff(pixel) <= reach);
    found.unwrap_or_else(|| panic!("no peak at pixel {pixel}"))
}

#[test]
#[ignore = "needs the recordings in $SHARED/captures"]
fn eight_lines_fit_to_within_20_picometres() {
    let peaks: Vec<_> = Peaks::new(1000.0).find(&recording("bwtek_neon_25ms.txt").1).collect();
    assert!(peaks.iter().all(|peak| peak.quality() == Quality::Good));
    let lines = LINES.map(|(pixel, nm)| (peak_at(&peaks, pixel, 0).centre(), nm));
    let axis = WavelengthAxis::fit(&lines, 3).unwrap();
    let worst = axis.residuals(&lines).map(f64::abs).fold(0.0, f64::max);
    println!("neon, cubic through 8 lines: worst residual {worst:.4} nm");
    assert!(worst <= 0.02);
}

#[test]
#[ignore = "needs the recordings in $SHARED/captures"]
fn the_clipped_peaks_and_no_others_are_marked() {
    let (raw, line) = recording("bwtek_neon_800ms_saturated.txt");
    assert_eq!(line.iter().filter(|&&pixel| pixel == Signal::SATURATED).count(), 63);
    let clipped_runs = raw.chunk_by(|a, b| a == b).filter(|run| run[0] == u16::MAX).count();

    let from_marks: Vec<_> = Peaks::new(1000.0).find(&line).collect();
    let from_codes: Vec<_> = Peaks::new(1000.0).saturation(u16::MAX).find(&raw).collect();
    for peaks in [from_marks, from_codes] {
        let (clipped, whole): (Vec<_>, Vec<_>) =
            peaks.into_iter().partition(|peak| peak.quality() == Quality::Saturated);
        println!("saturated neon: {} peaks marked, {} not", clipped.len(), whole.len());
        assert_eq!(clipped.len(), clipped_runs);
        assert!(!whole.is_empty() && whole.iter().all(|peak| raw[peak.index()] < u16::MAX));
        for (pixel, _) in LINES {
            assert!(peak_at(&clipped, pixel, 1).top().contains(&pixel));
        }
    }
}

#[test]
#[ignore = "needs the recordings in $SHARED/captures"]
fn the_tsl1410r_driver_returns_the_replayed_lines_at_the_same_pixels() {
    const FIRST: usize = 400;
    const EXPOSURE: Duration = Duration::from_millis(25);
    let (_, recorded) = recording("bwtek_neon_25ms.txt");
    let recorded = &recorded[FIRST..FIRST + tsl1410r::PIXELS];

    let mut rig = rig::tsl1410r();
    let dark = rig.light(Scene::dark(), EXPOSURE).mean_of(8);
    let flat = rig.light(Scene::flat(0.5), EXPOSURE).mean_of(8);
    let mut table = vec![Coefficients::IDENTITY; tsl1410r::PIXELS];
    let mut correction = Correction::new(&mut table, 62_000);
    correction.set_flat(&flat, &dark).unwrap();

    // One code of the recording is 0.8 of a code here.
    let wells_per_code = 0.8 / rig.swing();
    let scene = Scene::recorded(recorded.iter().map(|&pixel| number(pixel) * wells_per_code));
    let raw = rig.light(scene, EXPOSURE).capture();
    let mut line = [Signal::ZERO; tsl1410r::PIXELS];
    correction.apply(&raw, &mut line).unwrap();

    let uncorrected: Vec<_> = Peaks::new(4000.0).find(&raw).collect();
    let expected: Vec<_> = Peaks::new(2000.0).find(recorded).collect();
    let found: Vec<_> = Peaks::new(1600.0).find(&line).collect();
    for (pixel, _) in LINES {
        peak_at(&uncorrected, pixel - FIRST, 0);
    }
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(&expected) {
        assert_eq!(found.index(), expected.index());
        assert!((found.centre() - expected.centre()).abs() < 0.02, "{found:?}, not {expected:?}");
    }
    println!("replayed neon: {} lines at the same pixels", found.len());
}
