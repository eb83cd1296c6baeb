//! One waveform gives one report, however it was saved.

use std::fmt::Write;

use super::recording::{FAMILIES, Recording};
use crate::assert_says;

/// A report without its first row, which has the trace's length.
fn body(report: &str) -> &str {
    report.split_once('\n').unwrap().1
}

#[test]
fn logic_2s_export_reads_like_a_dump() {
    for (sensor, ..) in FAMILIES {
        let recording = Recording::of(sensor, "--adc-time 20ns");
        let report = recording.check(0, &recording.vcd(), "");
        assert_eq!(recording.check(0, &recording.csv(0), ""), report);
        let triggered = recording.check(0, &recording.csv(5_000_000), "");
        assert_eq!(
            triggered.replace("\nNote: times count from the file's first row.\n", ""),
            report
        );
    }
}

#[test]
fn pins_may_be_bits_of_a_vector_that_runs_either_way() {
    for (sensor, ..) in FAMILIES {
        let recording = Recording::of(sensor, "--adc-time 20ns");
        let report = recording.check(0, &recording.vcd(), "");
        let mut changes = String::new();
        for (ns, levels) in recording.rows() {
            let word = levels.iter().rev().fold(0, |word, &level| word << 1 | u32::from(level));
            writeln!(changes, "#{ns}\nb{word:b} !").unwrap();
        }
        for (declared, rightmost, leftwards) in
            [("PORTB", 0, 1), ("PORTB [103:4]", 4, 1), ("portb[0:99]", 99, -1)]
        {
            let header = format!("$timescale 1ns $end $var wire 100 ! {declared} $end");
            let file = format!("{header} $enddefinitions $end\n{changes}");
            let map = (0..).zip(&recording.pins).map(|(place, pin)| {
                format!("--map {pin}=PORTB[{}] ", rightmost + leftwards * place)
            });
            assert_eq!(body(&recording.check(0, &file, &String::from_iter(map))), body(&report));
        }
    }
}

#[test]
fn a_vector_or_a_bit_that_it_lacks_is_refused() {
    let recording = Recording::of("tsl1401cl", "");
    let file = "$timescale 1ns $end $var wire 8 ! PORTB [7:0] $end $enddefinitions $end";
    assert_says(&recording.check(2, file, "--map CLK=PORTB"), &["as in `PORTB[0]`"]);
    assert_says(&recording.check(2, file, "--map CLK=PORTB[8]"), &["only `PORTB[7:0]`"]);
}

#[test]
fn a_channel_is_named_by_as_many_scopes_as_it_takes() {
    let recording = Recording::of("tsl1401cl", "");
    let report = recording.check(0, &recording.vcd(), "");
    let (wires, changes) = recording.vcd_parts();
    let still = "$var wire 1 q CLK $end";
    let file = format!(
        "$timescale 1ns $end $scope module tb $end {still} \
         $scope module spare $end $scope module dut $end {still} $upscope $end $upscope $end \
         $scope module dut $end {wires} $upscope $end $upscope $end $enddefinitions $end\n{changes}"
    );
    for name in ["tb.dut.CLK", "TB.dut.clk", "tb/dut/CLK"] {
        assert_eq!(recording.check(0, &file, &format!("--map CLK={name}")), report);
    }
    assert_says(&recording.check(1, &file, "--map CLK=spare.dut.CLK"), &["CLK never moves"]);
    let choice = "`tb.spare.dut.CLK`, `tb.dut.CLK`";
    assert_says(&recording.check(2, &file, "--map CLK=dut.CLK"), &[choice]);
    assert_says(&recording.check(2, &file, ""), &["`tb.CLK`", choice]);
}
