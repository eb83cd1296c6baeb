//! Rules kept, broken and in doubt.

use super::firmware::{Firmware, GOOD, check};
use crate::{Desk, SENSORS, assert_says};

#[test]
fn every_driver_passes_with_the_exposure_that_was_set() {
    let desk = Desk::new();
    for (sensor, pixels) in SENSORS {
        desk.run(0, &format!("capture --sensor {sensor} --exposure 5ms --lines 3 --vcd a.vcd"));
        let seen = |text: String| {
            let row = text.lines().find_map(|row| row.strip_prefix("Exposure")).unwrap();
            let ms: f64 = row.split_whitespace().next().unwrap().parse().unwrap();
            assert!((ms - 5.0).abs() < 0.01 && !text.contains("coarse"), "{text}");
            text
        };
        let text = seen(desk.run(0, &format!("check --sensor {sensor} a.vcd")));
        assert!(!text.contains("Note") && !text.contains("left out"), "{text}");
        let all = format!("Sampled      pixels 1 to {pixels} of {pixels}");
        assert_says(&text, &[&all, " 0 came before the output settled"]);

        // Only the inputs, from somewhere in the first line on.
        let whole = desk.read("a.vcd");
        let (header, changes) = whole.split_once("$dumpvars").unwrap();
        let (start, changes) = changes.split_once("$end").unwrap();
        let (before, after) =
            changes.split_at(changes.len() / 4 + changes[changes.len() / 4..].find("\n#").unwrap());
        let levels = start.split_whitespace().map(|first| {
            before
                .lines()
                .rfind(|row| !row.starts_with('#') && row.get(1..) == first.get(1..))
                .unwrap_or(first)
        });
        desk.write("b.vcd", format!("{header}{}{after}", Vec::from_iter(levels).join("\n")));
        seen(desk.run(0, &format!("check --sensor {sensor} --map SAMPLE=none b.vcd")));
    }
}

#[test]
fn the_dump_has_the_datasheets_names() {
    let desk = Desk::new();
    for (sensor, names) in [
        ("tsl1401cl", "CLK SI SAMPLE"),
        ("cmos1421", "TCK TX TDI PD TRSTN IMODE0 IMODE1 TMS SAMPLE"),
        ("ccd143a", "PHI_T PHI_X SAMPLE"),
        ("tcd1254", "PHI_M SH ICG SAMPLE"),
        ("c12880ma", "CLK ST SAMPLE"),
        ("s10121-128", "CLK ST INT SAMPLE"),
    ] {
        desk.run(0, &format!("capture --sensor {sensor} --vcd a.vcd"));
        let dump = desk.read("a.vcd");
        names
            .split(' ')
            .for_each(|name| assert!(dump.contains(&format!(" {name} $end")), "{name}"));
    }
}

#[test]
fn good_firmware_passes_from_mid_line_and_in_any_timescale() {
    let seen = ["Exposure     963.5 µs", "1000 lines/s", "up to 500 kHz", "PASS"];
    let trace = GOOD.trace(10, 100_000);
    assert_says(&check(0, &trace), &[&seen[..], &["Whole lines  3\n"]].concat());
    for (timescale, rescale) in [("100fs", (10_000, 1)), ("1 ps", (1000, 1)), ("100 ns", (1, 100))]
    {
        let rows = trace.lines().map(|row| {
            match row.strip_prefix('#').and_then(|it| it.split_once(' ')) {
                Some((ns, rest)) => {
                    format!("#{} {rest}\n", ns.parse::<u64>().unwrap() * rescale.0 / rescale.1)
                }
                None => row.replace("1 ns", timescale) + "\n",
            }
        });
        assert_says(&check(0, &String::from_iter(rows)), &seen);
    }
}

#[test]
fn broken_rules_are_grouped_and_counted() {
    let text = check(1, &Firmware { high: 30, setup: 10, ..GOOD }.trace(1, 0));
    assert_says(
        &text,
        &[
            "CLK high: 516 times (TAOS043E, Timing Requirements)",
            "must be at least 50 ns; was 30 ns at 10.03 µs",
            "SI setup: 4 times",
            "FAIL: 2 rules broken",
        ],
    );
    assert!(text.lines().count() < 20);
    assert_says(&check(1, &Firmware { clocks: 128, ..GOOD }.trace(1, 0)), &["129 clocks; was 128"]);
    let slow = Firmware { period: 150_000_000, ..GOOD }.trace(1, 0);
    assert_says(&check(1, &slow), &["at most 100 ms", "SAMPLE"]);
}

#[test]
fn a_coarse_trace_neither_breaks_a_rule_nor_proves_it() {
    // SI and CLK rise in one sample, or in two that may be a nanosecond apart.
    for setup in [100, 300] {
        let text = check(0, &Firmware { setup, ..GOOD }.trace(250, 0));
        assert_says(&text, &["too coarse", "SI setup: 4 times", "1 rule could not be judged"]);
    }
    let text = check(0, &GOOD.trace(250, 0));
    assert!(!text.contains("coarse"), "{text}");
}

#[test]
fn a_sample_rate_that_is_not_stated_is_suspected() {
    let desk = Desk::new();
    desk.write("a.vcd", Firmware { setup: 100, ..GOOD }.trace(250, 0).replace("channels", ""));
    let args = "check --sensor tsl1401cl --map CLK=D0,SI=D1 a.vcd";
    assert_says(&desk.run(1, args), &["SI setup", "sampled at 2 MHz"]);
    assert_says(&desk.run(0, &format!("{args} --sample-rate 2MHz")), &["could not be judged"]);
}

#[test]
fn edges_that_share_a_sample_break_no_protocol() {
    let desk = Desk::new();
    for sensor in ["tsl1410r", "cmos1421 --mode roi", "ccd143a", "s10122-128"] {
        desk.run(0, &format!("capture --sensor {sensor} --exposure 3ms --lines 4 --vcd a.vcd"));
        let dump = desk.read("a.vcd");
        // Every 100 ns, with the changes of each sample in one order and then in the other.
        let (header, changes) = dump.split_once("$dumpvars").unwrap();
        let (mut ns, mut samples) = (0_u64, Vec::new());
        for row in changes.lines().filter(|row| row.len() > 1 && *row != "$end") {
            match row.strip_prefix('#') {
                Some(time) => ns = time.parse().unwrap(),
                None => samples.push((ns.next_multiple_of(100), row)),
            }
        }
        for sign in [1, -1] {
            samples.sort_by_key(|(ns, row)| (*ns, sign * i32::from(row.as_bytes()[1])));
            let rows = String::from_iter(samples.iter().map(|(ns, row)| format!("#{ns} {row}\n")));
            desk.write("b.vcd", format!("{header}{rows}"));
            let args =
                format!("check --sensor {sensor} --sample-rate 10MHz --map SAMPLE=none b.vcd");
            assert_says(&desk.run(0, &args), &["could not be judged"]);
        }
    }
}

#[test]
fn a_run_of_cycles_proves_what_one_cannot() {
    let clock = |high, low| Firmware { high, low, ..GOOD }.trace(50, 0);
    assert_says(&check(0, &clock(63, 63)), &["too coarse", "CLK period"]);
    assert_says(&check(1, &clock(57, 57)), &["Broken rules\n  CLK period", "FAIL: 1 rule"]);
}

#[test]
fn no_whole_line_is_no_pass() {
    assert_says(&check(1, &GOOD.trace(10, 3_100_000)), &["FAIL: the trace holds no whole line"]);
    assert_says(&check(1, &GOOD.trace(10, u64::MAX)), &["CLK never moves"]);
}

#[test]
fn channels_are_mapped_by_name_and_may_be_inverted() {
    let desk = Desk::new();
    let trace = GOOD.trace(10, 0);
    desk.write("a.vcd", &trace);
    desk.write("named.vcd", trace.replace("D0", "clk").replace("D1", "Si"));
    desk.write(
        "inverted.vcd",
        trace.replace(" 01\n", " L\n").replace(" 11\n", " 01\n").replace(" L\n", " 11\n"),
    );
    desk.write("twice.vcd", trace.replace("D0", "CLK").replace("D1", "CLK"));
    for (status, args, phrase) in [
        (0, "named.vcd", "PASS"),
        (0, "inverted.vcd --map clk=d0 --map SI=!D1", "PASS"),
        (1, "inverted.vcd --map CLK=D0,SI=D1", "SI high for two clocks"),
        (2, "a.vcd", "choose among `D0`, `D1` with --map CLK=CHANNEL,SI=CHANNEL"),
        (2, "a.vcd --map CLK=D7", "no channel `D7`"),
        (2, "a.vcd --map TCK=D0", "no pin of the TSL1401CL"),
        (2, "a.vcd --map D0", "PIN=CHANNEL"),
        (2, "twice.vcd", "several channels"),
    ] {
        assert_says(&desk.run(status, &format!("check --sensor tsl1401cl {args}")), &[phrase]);
    }
}
