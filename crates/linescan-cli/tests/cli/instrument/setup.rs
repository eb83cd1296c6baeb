use super::support::{Server, assert_pattern, pattern};
use crate::{Desk, assert_near, assert_says};

#[test]
fn a_setup_is_stored_and_a_refused_one_changes_nothing() {
    let desk = Desk::new();
    let server = Server::new(&desk, pattern(&desk, 1280));
    let run = |status, args: &str| desk.run(status, &format!("{args} {}", server.port()));
    assert_says(&run(2, "capture"), &["no sensor yet", "instrument setup --port tcp://"]);
    assert_says(&run(2, "instrument setup"), &["give --sensor"]);
    assert_says(&run(0, "instrument show"), &["simulator", "Sensor       none"]);

    let wiring = "--pins clk=6,SI=GP7,SO=8 --invert SI,VIDEO --adc-inputs 2,1 --wiring parallel";
    run(0, &format!("instrument setup --sensor tsl1410r {wiring}"));
    let shown = run(0, "instrument setup --exposure 7ms --clock 500kHz --adc spi --settling 0.3us");
    let rows =
        ["TSL1410R, parallel", "CLK=6,SI=7,SO=8,CS=17", "SI,VIDEO", "SPI, 12 bits, input 2,1"];
    assert_says(&shown, &rows);
    assert_says(&shown, &["500 kHz", "7 ms"]);
    for (args, cause) in [
        ("--exposure 9ms --pins SI=6", "both on GPIO 6"),
        ("--exposure 9ms --pins TCK=3", "none of CLK"),
        ("--exposure 9ms --set NONSENSE", "NONSENSE"),
        ("--set *RST", "expected a setting"),
        ("--pins CLK", "such as CLK=2"),
        ("--sensor tsl9999", "is no sensor"),
        ("--sensor ccd143a", "the sensor has 2048"),
    ] {
        assert_says(&run(2, &format!("instrument setup {args}")), &[cause]);
        assert_eq!(run(0, "instrument show"), shown);
    }
    assert_eq!(server.client().ask("*RST;EXP?;*RCL 0;:EXP?"), "0.01;0.007");
    run(0, "capture -o a.csv");
    assert_pattern(&desk.rows("a.csv")[0].pixels, 1280);

    let mut averaging = desk.command(&format!("instrument setup {}", server.port()));
    let shown = averaging.args(["--set", "sense:average 4"]).output().unwrap().stdout;
    assert_says(&String::from_utf8_lossy(&shown), &["Mean of      4 lines"]);
    assert_eq!(server.stop(), "");
}

#[test]
fn a_calibration_is_loaded_used_fetched_and_deleted() {
    let desk = Desk::new();
    let server = Server::new(&desk, "--sensor tsl1410r");
    let run = |status, args: &str| desk.run(status, &format!("{args} {}", server.port()));
    desk.run(0, "capture --sensor tsl1410r --scene dark --average 4 -o dark.csv");
    desk.run(0, "calibrate --dark dark.csv --coefficients 575,0.078125 --first-pixel 0 -o a.cal");
    assert_says(&run(2, "instrument fetch-calibration b.cal"), &["no calibration"]);
    assert_says(&run(0, "instrument load-calibration a.cal"), &["stored a.cal", "a dark line"]);
    assert_says(&run(0, "instrument show"), &["wavelengths from 575.0 nm"]);

    assert_says(&run(0, "capture --peaks -o a.csv"), &[" 585.2", " 650.7"]);
    assert_eq!(desk.rows("a.csv")[0].flags, "CORRECTED");
    assert_says(&run(2, "capture --reference a.csv"), &["--no-calibration"]);
    assert_says(&run(0, "capture --exposure 5ms"), &["instrument's calibration was exposed for"]);
    assert!(!run(0, "capture --no-calibration --peaks -o blank.csv").contains("nm"));
    assert_eq!(desk.rows("blank.csv")[0].flags, "");
    run(0, "capture --reference blank.csv -o a.csv");
    assert_near(desk.rows("a.csv")[0].pixels[130], 1.0, 0.01);

    desk.write_line("short", 128, |_| 1.0);
    desk.run(0, "calibrate short --coefficients 400,1 --first-pixel 0 -o short.cal");
    assert_says(&run(2, "instrument load-calibration short.cal"), &["for the TSL1410R", "128"]);
    assert_says(&run(2, "instrument load-calibration dark.csv"), &["cannot use dark.csv"]);
    run(0, "instrument fetch-calibration b.cal");
    let bytes = |name| std::fs::read(desk.path(name)).unwrap();
    assert_eq!(bytes("b.cal"), bytes("a.cal"));

    run(0, "instrument setup --sensor tsl1401cl");
    assert_says(&run(2, "capture"), &["instrument's calibration", "--no-calibration"]);
    run(0, "capture --calibration short.cal");
    run(0, "instrument delete-calibration");
    run(0, "capture");
}
