//! `--calibration`.

use linescan_core::pipeline::{Signal, U3F13};

use super::support::{Printed, assert_all_near, bell, bytes, desk, draft};
use crate::assert_says;

#[test]
fn each_pixel_and_peak_gets_its_wavelength() {
    let desk = desk();
    desk.write("a.cal", bytes(&draft("TSL1401CL", 128)));
    desk.write_line("line", 128, |pixel| bell(pixel, 50.0) + bell(pixel, 110.0));
    for command in ["analyse", "capture --sensor tsl1401cl --noise off --scene"] {
        let args = format!("{command} line --calibration a.cal --pixels 20..");
        let printed = Printed::by(&desk, &args);
        assert_eq!(printed.list("nm").len(), 108);
        assert_eq!(printed.list("nm")[..2], [440.0, 442.0]);
        assert_all_near(&printed.each("peaks", "nm"), &[500.0, 620.0], 0.01);
        assert_all_near(&printed.each("peaks", "width_nm"), &[10.0; 2], 0.2);
        let text = desk.run(0, &format!("{args} --peaks"));
        assert_says(&text, &["50.00   500.000 ", "\nnm "]);
        assert_eq!(text.matches("beyond the calibrated span").count(), 1);
    }
    assert!(Printed::by(&desk, "analyse line").json.get("nm").is_none());
    let args = "analyse extra-pixels.txt --column counts --pixels 4..132 --calibration a.cal";
    assert_eq!(Printed::by(&desk, args).list("nm")[0], 400.0);
}

#[test]
fn a_stored_dark_and_flat_are_applied_unless_a_file_replaces_them() {
    let desk = desk();
    let (dark, mut gains) = ([Signal::from(100); 128], [U3F13::from_num(2); 128]);
    gains[5] = U3F13::ZERO;
    desk.write("a.cal", bytes(&draft("", 128).dark(&dark).gains(&gains)));
    desk.write_line("line", 128, |_| 400.0);
    desk.write_line("dark", 128, |_| 150.0);
    for (options, right) in [("", 600.0), ("--dark dark", 500.0), ("--reference dark", 6.0)] {
        let printed = Printed::by(&desk, &format!("analyse line --calibration a.cal {options}"));
        assert_eq!((printed.values()[0], printed.gaps()), (Some(right), vec![5]), "{options}");
    }
    let corrected = Printed::by(&desk, "analyse own-corrected.csv --calibration a.cal");
    assert_eq!((corrected.values()[0], corrected.list("nm").len()), (Some(282.0), 128));
}

#[test]
fn a_calibration_that_does_not_fit_is_refused_with_the_reason() {
    let desk = desk();
    let good = bytes(&draft("", 128));
    let mut damaged = good.clone();
    damaged[70] ^= 1;
    for (file, cause) in [
        (damaged, "damaged"),
        (good[..80].to_vec(), "cut short"),
        (b"400 2".to_vec(), "not a calibration"),
        (bytes(&draft("", 256)), "of 256 pixels and not 128"),
        (bytes(&draft("S10122-128", 128)), "another sensor, the S10122-128"),
    ] {
        desk.write("a.cal", file);
        let text = desk.run(2, "capture --sensor tsl1401cl --calibration a.cal");
        assert_says(&text, &["cannot use a.cal", cause]);
    }
}
