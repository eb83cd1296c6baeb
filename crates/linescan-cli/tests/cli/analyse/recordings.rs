//! Files as people have them, and the tool's own.

use super::support::{Printed, desk};
use crate::assert_says;

#[test]
fn each_kind_of_recording_gives_its_lines() {
    let desk = desk();
    for (args, lines, first, warning) in [
        ("cut-last-row.txt", 3, 41.0, "row 4 is cut short"),
        ("bracket-rows.txt", 3, 41.0, ""),
        ("list-in-cell.csv --column camera", 3, 41.0, ""),
        ("time-then-pixels.csv", 3, 41.0, ""),
        ("nul-in-title.txt --column counts", 1, 40.25, ""),
        ("second-section.txt --column counts", 1, 40.0, "row 130"),
        ("extra-pixels.txt --column counts --pixels 4..132", 1, 40.0, ""),
        ("extra-pixels.txt --column counts --pixels 4..=131", 1, 40.0, ""),
        ("bracket-rows.txt --line 2", 3, 42.0, ""),
        ("bracket-rows.txt --line ..2", 3, 40.5, ""),
    ] {
        let printed = Printed::by(&desk, &format!("analyse {args}"));
        // Each has a sawtooth, with a peak at pixel 70.
        let values = printed.values();
        assert_eq!(values.len(), 128, "{args}");
        for pixel in (0..66).chain(75..128) {
            assert_eq!(values[pixel], Some(first + (pixel % 3) as f64), "{args}");
        }
        assert_eq!(values[70], Some(first + 301.0), "{args}");
        assert_eq!(printed.json["lines"], lines, "{args}");
        assert_eq!(printed.warnings.is_empty(), warning.is_empty(), "{}", printed.warnings);
        assert_says(&printed.warnings, &[warning]);
    }
    assert_eq!(Printed::by(&desk, "analyse extra-pixels.txt --column counts").values().len(), 136);
}

#[test]
fn a_corrected_recording_keeps_its_marks_and_is_not_corrected_twice() {
    let desk = desk();
    let printed = Printed::by(&desk, "analyse own-corrected.csv");
    let written = desk.rows("own-corrected.csv").remove(0).pixels;
    let expected = written.iter().map(|&value| value.is_finite().then_some(value));
    assert_eq!(printed.values(), Vec::from_iter(expected));
    assert_eq!(printed.json["saturated"], serde_json::json!(printed.gaps()));
    assert_eq!(printed.list("peaks")[0]["quality"], "saturated");
    assert_says(&printed.warnings, &["saturated, from pixel 12 on"]);
    assert_says(&desk.run(2, "analyse own-corrected.csv --dark edge-speck.txt"), &["already"]);
    desk.run(0, "capture --sensor tsl1401cl --scene own-corrected.csv");
}

#[test]
fn a_capture_reopens_with_the_same_values_peaks_and_edges() {
    let desk = desk();
    for options in ["--scene shadow", "--pixels 100..900", "--average 4"] {
        let taken = Printed::by(&desk, &format!("capture --sensor tsl1410r {options} -o a.csv"));
        let reopened = Printed::by(&desk, "analyse a.csv");
        for key in ["first_pixel", "values", "peaks", "edges"] {
            assert_eq!(taken.json[key], reopened.json[key], "{key} of {options}");
        }
        assert!(!taken.list("edges").is_empty());
    }
}

#[test]
fn a_sensor_that_saturates_below_the_top_code_reopens_as_saturated() {
    let desk = desk();
    for sensor in ["tsl1410r", "ccd143a"] {
        let taken =
            Printed::by(&desk, &format!("capture --sensor {sensor} --scene glare -o a.csv"));
        let reopened = Printed::by(&desk, "analyse a.csv");
        assert_eq!(taken.json["saturated"], reopened.json["saturated"]);
        let ratio = Printed::by(&desk, "analyse a.csv --reference a.csv");
        assert!(ratio.gaps().len() > 30 && ratio.gaps().len() == taken.list("saturated").len());

        // As version 0.1.0 wrote it.
        let flags = desk.rows("a.csv").remove(0).flags;
        desk.write("old.csv", desk.read("a.csv").replace(&flags, ""));
        assert_says(&Printed::by(&desk, "analyse old.csv").warnings, &["may be saturated"]);
    }
}

#[test]
fn an_average_is_the_mean_of_the_lines_that_a_stream_gives() {
    let desk = desk();
    let capture = |args: &str| Printed::by(&desk, &format!("capture --sensor tsl1401cl {args}"));
    capture("--lines 8 -o all.csv");
    let averaged = capture("--lines 2 --average 4 -o means.csv");
    assert_eq!(averaged.values(), Printed::by(&desk, "analyse all.csv --line 4..").values());
    assert!(averaged.json["lines"] == 8 && averaged.json["averaged"] == 4);
    let (all, means) = (desk.rows("all.csv"), desk.rows("means.csv"));
    assert_eq!((means.len(), means[1].timestamp_ns), (2, all[4].timestamp_ns));
    assert_eq!(means[1].exposure_ns, all[4].exposure_ns);
    assert!(capture("--average 2 --scene glare").gaps().contains(&13));
}

#[test]
fn a_refusal_names_its_cause() {
    let desk = desk();
    for (args, cause) in [
        ("missing", "cannot use missing"),
        ("extra-pixels.txt", "--column: they are `nm`, `counts`"),
        ("bracket-rows.txt --line 3", "beyond its 3 lines"),
        ("bracket-rows.txt --pixels 4..129", "the pixels 0 to 127"),
        ("bracket-rows.txt --pixels 9..4", "empty"),
        (
            "bracket-rows.txt --dark tied-top.txt",
            "9 values (rows 1 to 1), but bracket-rows.txt has 128",
        ),
        ("bracket-rows.txt --flat clipped-flat.txt", "the flat is clipped"),
        ("bracket-rows.txt --quantity absorbance", "--reference"),
        ("bracket-rows.txt --reference own-corrected.csv", "corrected already"),
        ("bracket-rows.txt -o a.txt", ".jdx"),
        ("time-then-pixels.csv -o time-then-pixels.csv", "named twice"),
        ("bracket-rows.txt -o a.csv -o ./a.csv", "named twice"),
    ] {
        assert_says(&desk.run(2, &format!("analyse {args}")), &[cause]);
    }
    let text = desk.run(2, "capture --sensor tsl1401cl --flat clipped-flat.txt");
    assert_says(&text, &["the flat is clipped"]);
}
