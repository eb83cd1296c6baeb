//! What only the TCD1304 and the C12880MA have. The tests of all sensors cover the rest.

use serde_json::Value;

use crate::instrument::support::{Server, assert_pattern, pattern};
use crate::{Desk, assert_near, assert_says};

#[test]
fn the_exposure_chooses_the_shutter() {
    let desk = Desk::new();
    for (exposure, exposure_ns, period_ns) in [("10us", 1e4, 7_456_500.0), ("8ms", 8e6, 8e6)] {
        let options = format!("--sensor tcd1304 --exposure {exposure}");
        let plan: Value =
            serde_json::from_str(&desk.run(0, &format!("plan --json {options}"))).unwrap();
        assert_eq!(plan["line_period_ns"].as_f64(), Some(period_ns));
        desk.run(0, &format!("capture {options} {} --lines 2 -o a.csv", pattern(&desk, 3648)));
        let rows = desk.rows("a.csv");
        assert_eq!(rows[1].timestamp_ns - rows[0].timestamp_ns, period_ns);
        assert_eq!(rows[1].exposure_ns, exposure_ns);
        assert_pattern(&rows[1].pixels, 3648);
    }
}

#[test]
fn the_supply_limits_the_clock_of_the_driver_and_of_a_trace() {
    let desk = Desk::new();
    let refusal = desk.run(2, "capture --sensor tcd1304 --clock 4MHz");
    assert_says(&refusal, &["under 4 V", "--clock 2.4MHz"]);
    desk.run(0, "capture --sensor tcd1304 --clock 4MHz --supply 5V --exposure 1ms --vcd a.vcd");
    assert_says(&desk.run(0, "check --sensor tcd1304 --supply 4000mV a.vcd"), &["up to 4 MHz"]);
    assert_says(&desk.run(1, "check --sensor tcd1304 a.vcd"), &["PHI_M period", "--supply"]);
    assert_says(&desk.run(2, "check --sensor tcd1304 --supply 12V a.vcd"), &["at most 5500"]);
}

#[test]
fn a_module_with_inverters_is_set_up_and_read() {
    let desk = Desk::new();
    let server = Server::new(&desk, pattern(&desk, 3648));
    let run = |status, args: &str| desk.run(status, &format!("{args} {}", server.port()));
    let wiring = "--pins φM=6,SH=7,ICG=8 --invert PHI_M,SH,ICG,VIDEO --clock 4MHz";
    let setup = format!("instrument setup --sensor TCD1304DG --exposure 1ms {wiring}");
    assert_says(&run(2, &setup), &["at most 2.4 MHz"]);
    let shown = run(0, &format!("{setup} --supply 4.75V"));
    assert_says(&shown, &["TCD1304 at 4.75 V", "PHI_M=6,SH=7,ICG=8", "PHI_M,SH,ICG,VIDEO"]);
    run(0, "capture --sensor tcd1304ap -o a.csv");
    assert_pattern(&desk.rows("a.csv")[0].pixels, 3648);

    assert_eq!(server.client().ask("RAW ON;*OPC?"), "1");
    run(0, "capture -o raw.csv");
    let raw = desk.rows("raw.csv").remove(0).pixels;
    assert_eq!(raw.len(), 3694);
    assert_pattern(&raw[32..3680], 3648);
    assert_eq!(server.stop(), "");
}

#[test]
fn a_c12880ma_is_set_up_with_its_proof_and_its_wavelengths() {
    let desk = Desk::new();
    desk.write_line("scene", 288, |pixel| 1.0 + 9.0 / (1.0 + (pixel as f64 - 99.0).powi(2) / 9.0));
    let server = Server::new(&desk, "--scene scene --noise off");
    let run = |status, args: &str| desk.run(status, &format!("{args} {}", server.port()));
    let shown = run(0, "instrument setup --sensor c12880ma --pins EOS=9 --invert CLK,ST");
    assert_says(&shown, &["C12880MA, 288 pixels", "CLK=2,ST=3,EOS=9", "300 kHz"]);
    run(0, "capture -o a.csv");
    desk.run(0, "calibrate a.csv --coefficients 312,2.7,-8e-4 --first-pixel 1 -o a.cal");
    run(0, "instrument load-calibration a.cal");
    // The maker's pixel 100.
    assert_says(&run(0, "capture --peaks"), &["1 peak", " 574.0"]);
    assert_eq!(server.stop(), "");
}

#[test]
fn a_converter_that_is_too_slow_for_the_clock_fails_the_run_and_keeps_the_line() {
    let desk = Desk::new();
    for (sensor, quick, slow) in [("tcd1304", "700ns", "2us"), ("c12880ma", "800ns", "1us")] {
        let capture = format!("capture --sensor {sensor} --exposure 1ms -o a.csv --adc-time");
        desk.run(0, &format!("{capture} {quick}"));
        assert_near(desk.rows("a.csv")[0].exposure_ns, 1e6, 1e5);
        assert_says(&desk.run(1, &format!("{capture} {slow}")), &["1 line flagged SLOW_CLOCK"]);
        assert!(desk.rows("a.csv")[0].flags.contains("SLOW_CLOCK"));
    }
}
