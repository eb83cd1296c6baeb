//! Peaks and edges, on lines that mislead.

use super::support::{Printed, assert_all_near, bell, desk};
use crate::{assert_near, assert_says};

/// The options that read a file's own numbers, and that show it to a simulated sensor.
const BOTH: [&str; 2] = ["analyse", "capture --sensor tsl1401cl --noise off --scene"];

#[test]
fn dark_lines_are_found_where_a_lens_dims_the_ends() {
    let desk = desk();
    for command in BOTH {
        let printed = Printed::by(&desk, &format!("{command} vignetted-track.txt"));
        assert_all_near(&printed.each("edges", "pixel"), &[18.0, 23.0, 104.0, 109.0], 0.5);
    }
    for corner in [0.1, 0.3, 0.6, 1.0] {
        let light = |pixel: usize| corner + (1.0 - corner) * (pixel as f64 / 40.4).sin().powi(2);
        let is_dark = |pixel| [18..24, 60..66, 104..110].iter().any(|line| line.contains(&pixel));
        desk.write_line("track", 128, |at| light(at) * if is_dark(at) { 0.1 } else { 1.0 });
        let edges = Printed::by(&desk, "analyse track").each("edges", "pixel");
        assert_all_near(&edges, &[17.5, 23.5, 59.5, 65.5, 103.5, 109.5], 0.5);

        desk.write_line("floor", 128, light);
        let floor = Printed::by(&desk, "analyse floor");
        assert!(
            floor.list("edges").iter().all(|edge| edge["quality"] != "good"),
            "{}",
            floor.json["edges"]
        );
    }
}

#[test]
fn a_dark_line_on_white_is_no_inversion() {
    let desk = desk();
    for command in BOTH {
        let printed = Printed::by(&desk, &format!("{command} dark-line-on-white.txt"));
        assert_all_near(&printed.each("edges", "pixel"), &[60.0, 65.0], 0.1);
        assert_eq!(printed.warnings, "");
    }
}

#[test]
fn a_speck_leaves_an_edge_in_place_or_marked() {
    let printed = Printed::by(&desk(), "analyse edge-speck.txt");
    assert!(!printed.list("edges").is_empty());
    for edge in printed.list("edges").iter().filter(|edge| edge["quality"] == "good") {
        assert_near(edge["pixel"].as_f64().unwrap(), 64.0, 0.5);
    }
}

#[test]
fn a_tied_top_is_one_peak() {
    let desk = desk();
    assert_eq!(Printed::by(&desk, "analyse tied-top.txt").each("peaks", "pixel"), [4.0]);
    assert_says(&desk.run(0, "analyse tied-top.txt --peaks"), &["1 peak of", "  4.00 "]);
}

#[test]
fn the_unit_of_a_file_changes_no_position() {
    let desk = desk();
    for (scale, offset) in [(3e-9, 0.0), (3.3, 0.1), (4e12, 0.0), (30.0, -90.0)] {
        desk.write_line("line", 200, |at| {
            offset + scale * (bell(at, 50.3) + bell(at, 140.0) / 4.0)
        });
        let printed = Printed::by(&desk, "analyse line");
        assert_all_near(&printed.each("peaks", "pixel"), &[50.3, 140.0], 0.02);
        assert_near(printed.each("peaks", "prominence")[1], scale / 4.0, scale / 1e4);
        let high = format!("analyse line --threshold {} --pixels 30..", scale / 2.0);
        assert_all_near(&Printed::by(&desk, &high).each("peaks", "pixel"), &[50.3], 0.02);
    }
}

#[test]
fn a_step_into_saturation_is_a_marked_edge() {
    let desk = desk();
    desk.write_line("dark", 128, |_| 90.0);
    desk.write_line("line", 128, |pixel| if pixel < 70 { 100.0 } else { 4095.0 });
    for options in ["", "--dark dark"] {
        let printed = Printed::by(&desk, &format!("analyse line {options}"));
        assert_all_near(&printed.each("edges", "pixel"), &[69.5], 0.1);
        assert_eq!(printed.list("edges")[0]["quality"], "saturated");
    }
    let plain = Printed::by(&desk, "analyse line --saturation none");
    assert!(plain.list("edges")[0]["quality"] == "good" && plain.warnings.is_empty());
}
