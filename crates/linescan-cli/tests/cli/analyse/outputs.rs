//! The files that hold one spectrum.

use super::support::{Printed, bytes, desk, draft};
use crate::files::picture;
use crate::{assert_near, assert_says};

#[test]
fn a_table_has_a_row_for_each_pixel_and_reads_back() {
    let desk = desk();
    desk.write("a.cal", bytes(&draft("", 128)));
    desk.run(0, "analyse own-corrected.csv --calibration a.cal --pixels 10..14 -o a.csv -o a.jdx");
    let rows = "10,420.00000,306.25\n11,422.00000,764.25\n12,424.00000,inf\n13,426.00000,inf\n";
    assert_eq!(desk.read("a.csv"), format!("pixel,wavelength_nm,value\n{rows}"));
    let values = Printed::by(&desk, "analyse a.csv").values();
    assert_eq!(values, [Some(306.25), Some(764.25), None, None]);
    let points = "##NPOINTS=2\n##XYPOINTS=(XY..XY)\n420, 306.25\n422, 764.25\n##END=\n";
    assert_says(&desk.read("a.jdx"), &["##XUNITS=NANOMETERS\n", "##LASTX=422\n", points]);
}

#[test]
fn a_plot_runs_along_the_wavelengths() {
    let desk = desk();
    let falling = linescan_analysis::WavelengthAxis::from_coefficients(&[900.0, -0.5]).unwrap();
    desk.write("a.cal", bytes(&draft("", 1001).wavelengths(falling, 0.0..=1000.0)));
    desk.write_line("line", 1001, |pixel| if pixel == 750 { 2e-7 } else { 0.0 });
    desk.run(0, "analyse line --calibration a.cal -o a.png");
    let (_, bytes) = picture(&desk, "a.png");
    let rgb = |x: usize, y: usize| &bytes[3 * (y * 1000 + x)..][..3];
    let peak = (0..1000).find(|&x| i32::from(rgb(x, 150)[2]) - i32::from(rgb(x, 150)[0]) > 50);
    assert_near(peak.unwrap() as f64, 80.0 + 0.25 * 892.0, 4.0);
}

#[test]
fn any_line_can_be_shown_and_saved() {
    let desk = desk();
    for line in ["7", "0 0 0", "-5 -5", "NaN 1 inf", "1e-25 2e-25 0", "1e30 -1e30 1e30 5"] {
        desk.write("line", line);
        desk.run(0, "analyse line --peaks --edges");
        desk.run(0, "analyse line --peaks --edges -o a.csv -o a.jdx -o a.png");
    }
    desk.write("line", "NaN inf");
    assert_says(&desk.run(1, "analyse line -o a.jdx"), &["no pixel has a value"]);
}

#[cfg(unix)]
#[test]
fn a_name_stays_text() {
    let desk = desk();
    let name = format!("=1+1 $$ dye\n##END=\u{1b}[2J{}", "µ".repeat(60));
    desk.write(&name, "1 2 3");
    let output = desk.command("analyse -o a.jdx -o a.csv -o a.png").arg(&name).output().unwrap();
    assert!(output.status.success() && !output.stdout.contains(&0x1b));
    let text = desk.read("a.jdx");
    assert!(text.starts_with("##TITLE==1+1 $ $ dye") && text.matches("##END").count() == 1);
    assert!(text.lines().all(|row| row.len() <= 80));
    assert!(!desk.read("a.csv").contains('='));
}
