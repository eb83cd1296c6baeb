//! Dark, flat, transmittance and absorbance.

use super::support::{Printed, assert_all_near, bell, desk};
use crate::{assert_near, assert_says};

#[test]
fn a_lamp_may_be_as_uneven_as_it_likes() {
    let args = "analyse lamp-reference.txt --line 2 --dark lamp-reference.txt --dark-line 0 \
                --reference lamp-reference.txt --reference-line 1 --quantity";
    for (quantity, right) in [("transmittance", 0.5), ("absorbance", std::f64::consts::LOG10_2)] {
        let printed = Printed::by(&desk(), &format!("{args} {quantity}"));
        let values = Vec::from_iter(printed.values().into_iter().flatten());
        assert_all_near(&values, &[right; 128], 1e-6);
        assert!(printed.list("peaks").is_empty() && printed.warnings.is_empty());
    }
}

#[test]
fn a_ratio_leaves_out_only_what_it_must() {
    let desk = desk();
    desk.write("dark", "100 100   100  100  100 100 NaN  100  100");
    desk.write("lamp", "101 65000 65535 1100 100 99  1100 1100 1100");
    desk.write("line", "102 749   500  65535 500 500 500  100  90");
    let run = |quantity| {
        Printed::by(
            &desk,
            &format!("analyse line --dark dark --reference lamp --quantity {quantity}"),
        )
    };
    let passed = run("transmittance");
    assert_eq!(passed.gaps(), [2, 3, 4, 5, 6]);
    assert_all_near(
        &Vec::from_iter(passed.values().into_iter().flatten()),
        &[2.0, 0.01, 0.0, -0.01],
        1e-9,
    );
    assert_says(&passed.warnings, &["no transmittance at 5 of 9 pixels"]);
    let absorbed = run("absorbance");
    assert_eq!((absorbed.values()[1], absorbed.gaps()), (Some(2.0), vec![2, 3, 4, 5, 6, 7, 8]));
    assert_says(&desk.run(0, "analyse line --reference lamp"), &["without --dark"]);
    assert_says(&desk.run(2, "analyse line --dark dark --reference dark"), &["not above the dark"]);
}

#[test]
fn dark_and_flat_are_exact_in_any_unit() {
    let desk = desk();
    let response = |pixel: usize| if pixel == 9 { 0.0 } else { 0.9 + 0.1 * (pixel % 3) as f64 };
    let mean = (0..128).map(response).sum::<f64>() / 127.0;
    for unit in [1e-3, 1000.0] {
        let dark = |pixel: usize| unit * (0.1 + (pixel % 5) as f64 / 100.0);
        desk.write_line("dark", 128, dark);
        desk.write_line("flat", 128, |pixel| dark(pixel) + 2.0 * unit * response(pixel));
        desk.write_line("line", 128, |pixel| dark(pixel) + unit * response(pixel));
        let printed = Printed::by(&desk, "analyse line --dark dark --flat flat");
        assert_eq!(printed.gaps(), [9]);
        let values = Vec::from_iter(printed.values().into_iter().flatten());
        assert_all_near(&values, &[unit * mean; 127], unit * 1e-12);
    }
}

#[test]
fn a_dark_may_hold_the_whole_line_or_just_the_crop() {
    let desk = desk();
    desk.write_line("whole", 136, |pixel| pixel as f64);
    desk.write_line("part", 128, |pixel| pixel as f64 + 4.0);
    for dark in ["whole", "part"] {
        let args =
            format!("analyse extra-pixels.txt --column counts --pixels 4..132 --dark {dark}");
        assert_eq!(Printed::by(&desk, &args).values()[..2], [Some(36.0), Some(36.0)]);
    }
}

#[test]
fn capture_measures_the_absorbance_that_analyse_does() {
    let desk = desk();
    let lamp = |pixel: usize| 0.1 + (pixel as f64 / 40.4).sin().powi(2);
    // Pixel 0 sets the scale of both scenes.
    let scene = |name, absorbance: f64| {
        let light = |at| lamp(at) * 10_f64.powf(-absorbance * bell(at, 80.0));
        desk.write_line(name, 128, |at| if at == 0 { 1.1 } else { light(at) });
    };
    scene("blank", 0.0);
    scene("dye", 0.7);
    let capture =
        |args: &str| Printed::by(&desk, &format!("capture --sensor tsl1401cl --average 16 {args}"));
    capture("--scene dark -o dark.csv");
    capture("--scene blank -o blank.csv");
    capture("--scene dye -o dye.csv");
    let options = "--dark dark.csv --reference blank.csv --quantity absorbance";
    let taken = capture(&format!("--scene dye {options} -o ratio.csv"));
    assert_all_near(&taken.each("peaks", "pixel"), &[80.0], 0.1);
    assert_near(taken.each("peaks", "height")[0], 0.7, 0.02);
    let numbers = |printed: &Printed| Vec::from_iter(printed.values().into_iter().flatten());
    for args in [format!("dye.csv {options}"), "ratio.csv".into()] {
        let reopened = Printed::by(&desk, &format!("analyse {args}"));
        assert_eq!(reopened.json["quantity"], "absorbance");
        assert_all_near(&numbers(&reopened), &numbers(&taken), 1e-4);
    }
    let longer = capture(&format!("{options} --exposure 12ms"));
    assert_says(
        &longer.warnings,
        &["blank.csv was exposed for 10 ms, not 12 ms, so the ratio is off"],
    );
}
