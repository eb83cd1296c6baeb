//! The pipelines and the analysis against numpy, scipy, stcal and the EMVA 1288 reference.
//!
//! `vectors/README.md` describes the data and sets the tolerances. `LINESCAN_VECTORS` names another
//! folder of it, made with any seed.

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::Duration;

use linescan_analysis::{Moments, Peaks, PhotonTransfer, Quality, Step, Uniformity, centroid};
use linescan_core::pipeline::{Fowler, OptimalRamp, Ramp, RampCell, Signal, cds};

const RAMP_SATURATION: u16 = 60_000;

struct Row {
    place: String,
    cells: HashMap<String, String>,
}

impl Row {
    fn text(&self, column: &str) -> &str {
        self.cells.get(column).unwrap_or_else(|| panic!("{}: no column {column}", self.place))
    }

    fn number(&self, column: &str) -> f64 {
        self.text(column)
            .parse()
            .unwrap_or_else(|error| panic!("{}, {column}: {error}", self.place))
    }

    /// `None` must be `nan` in the table, and a number must be within the tolerance.
    #[track_caller]
    fn check(&self, column: &str, actual: Option<impl Into<f64>>, tolerance: f64) {
        let (actual, expected) = (actual.map(Into::into), self.number(column));
        let agrees = actual.map_or(expected.is_nan(), |it| (it - expected).abs() <= tolerance);
        assert!(agrees, "{}, {column}: {actual:?}, not {expected} ± {tolerance}", self.place);
    }

    #[track_caller]
    fn check_count(&self, column: &str, actual: usize) {
        self.check(column, Some(actual as f64), 0.0);
    }
}

fn table(name: &str) -> Vec<Row> {
    let committed = || concat!(env!("CARGO_MANIFEST_DIR"), "/tests/vectors").into();
    let path =
        PathBuf::from(std::env::var_os("LINESCAN_VECTORS").unwrap_or_else(committed)).join(name);
    let mut reader =
        csv::Reader::from_path(&path).unwrap_or_else(|error| panic!("{path:?}: {error}"));
    let rows = reader.deserialize().zip(2..);
    let rows: Vec<_> = rows
        .map(|(cells, line)| Row { place: format!("{name}:{line}"), cells: cells.unwrap() })
        .collect();
    assert!(!rows.is_empty(), "{path:?} has no rows");
    rows
}

/// The reads as lines, and a row of answers for each pixel.
fn ramps() -> (Vec<Vec<u16>>, Vec<Row>) {
    let (pixels, expected) = (table("ramps_in.csv"), table("ramps_expected.csv"));
    assert_eq!(pixels.len(), expected.len());
    let read = |k| pixels.iter().map(|pixel| pixel.number(&format!("r{k:02}")) as u16).collect();
    ((0..16).map(read).collect(), expected)
}

#[test]
fn cds_and_fowler_match_numpy() {
    let (reads, expected) = ramps();
    let mut line = vec![Signal::ZERO; expected.len()];
    for pairs in [1, 4, 8] {
        let mut fowler = Fowler::new(&mut line, pairs, 16, RAMP_SATURATION).unwrap();
        reads.iter().for_each(|read| fowler.push(read).unwrap());
        for (pixel, row) in fowler.finish().unwrap().iter().zip(&expected) {
            row.check(&format!("fowler{pairs}"), pixel.to_f32(), 0.0);
        }
    }
    cds(&reads[0], &reads[15], RAMP_SATURATION, &mut line).unwrap();
    // Two reads cannot show a saturation that came and went between them.
    for (pixel, row) in line.iter().zip(&expected).filter(|(_, row)| row.text("kind") != "foldback")
    {
        row.check("fowler1", pixel.to_f32(), 0.0);
    }
}

#[test]
fn the_equal_weight_ramp_matches_numpy() {
    let (reads, expected) = ramps();
    let mut memory = vec![RampCell::default(); expected.len()];
    let mut ramp = Ramp::new(&mut memory, RAMP_SATURATION);
    reads.iter().for_each(|read| ramp.push(read).unwrap());
    for (fit, row) in ramp.fits().zip(&expected) {
        row.check_count("n_good", fit.reads());
        row.check("ols_slope", fit.slope(), 1.0 / 256.0);
        row.check("ols_intercept", fit.intercept(), 1.0 / 16.0);
    }
}

#[test]
fn the_optimal_ramp_matches_stcal() {
    let (reads, expected) = ramps();
    let fitter = OptimalRamp::new(12.0, 4.0, RAMP_SATURATION).unwrap();
    let mut fits = Vec::new();
    fitter.fit_each(&reads, |_, fit| fits.push(fit)).unwrap();
    assert_eq!(fits.len(), expected.len());
    for (fit, row) in fits.iter().zip(&expected) {
        row.check_count("n_good", fit.reads());
        row.check_count("stcal_jump_mask", fit.jumps() as usize);
        row.check("stcal_slope", fit.slope(), 0.01);
        let (read, shot) = (fitter.read_variance(fit), fitter.shot_variance(fit));
        for (column, variance) in [("stcal_var_rnoise", read), ("stcal_var_poisson", shot)] {
            row.check(column, variance, row.number(column) / 1000.0 + 1.0 / 256.0);
        }
    }
}

#[test]
fn photon_transfer_matches_the_emva_reference() {
    let rows = table("ptc_in.csv");
    let lines = |series: &str, step: &str, light: &str| -> Vec<Vec<u16>> {
        let key = |row: &&Row| {
            ["series", "step", "light"].map(|it| row.text(it)) == [series, step, light]
        };
        let codes = |row: &Row| (0..384).map(|p| row.number(&format!("p{p:03}")) as u16).collect();
        rows.iter().filter(key).map(codes).collect()
    };

    let points = table("ptc_points_expected.csv");
    let step = |point: &Row| {
        let [bright, dark] = ["bright", "dark"].map(|light| {
            let pair = lines("temporal", point.text("step"), light);
            let moments = Moments::of_pair(&pair[0], &pair[1]).unwrap();
            point.check(&format!("mean_{light}"), Some(moments.mean()), 1.0 / 256.0);
            let tolerance = moments.variance() / 10_000.0 + 1.0 / 16.0;
            point.check(&format!("var_{light}"), Some(moments.variance()), tolerance);
            moments
        });
        let exposure = Duration::from_micros(point.number("exposure_us") as u64);
        Step::new(exposure, point.number("photons"), bright, dark)
    };
    let steps: Vec<_> = points.iter().map(step).collect();
    let transfer = PhotonTransfer::fit(&steps).unwrap();
    for (step, point) in steps.iter().zip(&points) {
        point.check("linearity_dev_pct", Some(100.0 * transfer.deviation(step)), 0.005);
    }

    let [bright, dark] = ["bright", "dark"].map(|light| lines("spatial", "0", light));
    let pattern = Uniformity::measure(&bright, &dark).unwrap();
    for row in table("ptc_expected.csv") {
        let (name, expected) = (row.text("name"), row.number("value"));
        let tolerance = match name.split('_').next() {
            Some("index") => 0.0,
            Some("LE") => 0.005,
            _ => expected.abs() / 1000.0,
        };
        row.check("value", Some(emva_figure(name, &transfer, &pattern)), tolerance);
    }
}

/// A figure by its name in the reference, and in its unit.
fn emva_figure(name: &str, transfer: &PhotonTransfer, pattern: &Uniformity) -> f64 {
    match name {
        "index_u_ysat" => transfer.saturation_step as f64,
        "index_sensitivity_max" => *transfer.gain_steps.end() as f64,
        "index_linearity_min" => *transfer.linearity_steps.start() as f64,
        "index_linearity_max" => *transfer.linearity_steps.end() as f64,
        "K" => transfer.gain,
        "R" => transfer.responsivity,
        "QE" => 100.0 * transfer.quantum_efficiency,
        "sigma_y_dark" => transfer.dark_noise_codes,
        "sigma_d" => transfer.dark_noise,
        "u_p_sat" => transfer.saturation_photons,
        "u_e_sat" => transfer.saturation_capacity,
        "SNR_max" => transfer.max_snr,
        "u_p_min" => transfer.threshold_photons,
        "DR" => transfer.dynamic_range,
        "LE_min" => 100.0 * transfer.linearity_error.0,
        "LE_max" => 100.0 * transfer.linearity_error.1,
        "u_I_mean" => transfer.dark_current.unwrap(),
        "s_2_y" => pattern.bright_variance,
        "s_2_y_dark" => pattern.dark_variance,
        "DSNU1288_DN" => pattern.dsnu,
        "DSNU1288" => pattern.dsnu / transfer.gain,
        "PRNU1288" => 100.0 * pattern.prnu,
        _ => panic!("ptc_expected.csv has an unknown figure, {name}"),
    }
}

#[test]
fn peaks_match_scipy() {
    let line: Vec<_> =
        table("spectrum_in.csv").iter().map(|row| row.number("code") as u16).collect();
    let peaks: Vec<_> = Peaks::new(200.0).saturation(u16::MAX).find(&line).collect();
    let expected = table("peaks_expected.csv");
    assert_eq!(peaks.len(), expected.len());
    for (peak, row) in peaks.iter().zip(&expected) {
        row.check_count("index", peak.index());
        row.check_count("plateau_size", peak.top().count());
        row.check_count("left_base", peak.bases().0);
        row.check_count("right_base", peak.bases().1);
        row.check("code", Some(peak.height()), 0.0);
        row.check("prominence", Some(peak.prominence()), 0.0);
        row.check("width_height", Some(peak.height() - peak.prominence() / 2.0), 0.5);
        for (column, position) in [
            ("left_ips", Some(peak.flanks().0)),
            ("right_ips", Some(peak.flanks().1)),
            ("width", Some(peak.width())),
            ("centre_halfmax", Some(peak.centre())),
            ("centre_parabola", peak.vertex()),
            ("centre_centroid", centroid(&line, peak.index(), 4, 2000.0)),
        ] {
            row.check(column, position, 1.0 / 128.0);
        }
        assert_eq!(peak.quality() == Quality::Saturated, row.text("kind") == "clipped");
    }
}
