//! Triggers, strobes and Fowler sampling, on the simulator and through a server.

use crate::instrument::support::{Server, assert_pattern, pattern};
use crate::{Desk, Row, SENSORS, assert_near, assert_says};

const MS: f64 = 1e6;

/// The lines that `capture` gives by itself, and those that it gets from a server of `bench`.
#[track_caller]
fn both_ways(desk: &Desk, bench: &str, args: &str) -> [Vec<Row>; 2] {
    desk.run(0, &format!("capture {bench} {args} -o own.csv"));
    let server = Server::new(desk, bench);
    desk.run(0, &format!("capture {} {args} -o port.csv", server.port()));
    assert_eq!(server.stop(), "", "{bench} {args}");
    ["own.csv", "port.csv"].map(|name| desk.rows(name))
}

/// The times in nanoseconds at which a wire of a trace goes to `level`.
fn edges(trace: &str, wire: &str, level: char) -> Vec<f64> {
    let declaration = trace.lines().find(|row| row.contains(&format!(" {wire} "))).unwrap();
    let change = format!("{level}{}", declaration.split(' ').nth(3).unwrap());
    let (mut now, mut times) = (0.0, Vec::new());
    for row in trace.lines() {
        now = row.strip_prefix('#').map_or(now, |ns| ns.parse().unwrap());
        times.extend((row == change && now > 0.0).then_some(now));
    }
    times
}

#[test]
fn each_pulse_starts_a_line_after_the_latency_that_plan_gives() {
    let desk = Desk::new();
    for (sensor, pixels) in SENSORS {
        let timing =
            format!("--sensor {sensor} --exposure 8ms --trigger rising --trigger-delay 30us");
        let plan: serde_json::Value =
            serde_json::from_str(&desk.run(0, &format!("plan {timing} --json"))).unwrap();
        let latency = plan["trigger_latency_ns"].as_f64().unwrap();
        let bench = format!("{timing} --pulses 41ms,97.3ms {}", pattern(&desk, pixels));
        let [own, port] = both_ways(&desk, &bench, "--lines 2");
        let clock = 1e9 / plan["clock_hz"].as_f64().unwrap();
        let polling = 2.0 * clock + 1e3;
        assert_near(own[0].timestamp_ns, 41.0 * MS + latency, polling);
        for rows in [own, port] {
            assert_near(rows[1].timestamp_ns - rows[0].timestamp_ns, 56.3 * MS, polling);
            rows.iter().for_each(|row| assert_pattern(&row.pixels, pixels));
        }
    }
    assert_says(&desk.run(0, "plan --sensor ccd143a --trigger falling"), &["Trigger latency"]);
    assert!(!desk.run(0, "plan --sensor ccd143a --json").contains("latency"));
}

#[test]
fn a_gate_and_an_encoder_set_the_exposure() {
    let desk = Desk::new();
    for (pulses, args, exposures) in [
        ("1ms..3ms,10ms..14ms,30ms", "falling --trigger-mode gate", [4.0, 10.0]),
        (
            "1ms,3ms,10ms,12ms,15ms,20ms,24ms",
            "rising --trigger-mode encoder --trigger-every 2",
            // The chip's reset takes 18 clocks of each period.
            [4.982, 8.982],
        ),
    ] {
        let bench = format!("--sensor tsl1401cl --pulses {pulses} {}", pattern(&desk, 128));
        for rows in both_ways(&desk, &bench, &format!("--trigger {args} --lines 3")) {
            // An encoder's first line loses the time of the flush.
            let rows = &rows[1..];
            for (row, exposure) in rows.iter().zip(exposures) {
                assert_near(row.exposure_ns, exposure * MS, 5e3);
                assert_eq!(row.flags, "");
            }
            let [first, second] = [0, 1].map(|at| rows[at].pixels[1] - rows[at].pixels[2]);
            assert_near(first / second, exposures[0] / exposures[1], 0.02);
        }
    }
}

#[test]
fn a_wait_ends_when_the_pulses_are_used_up_or_at_its_timeout() {
    let desk = Desk::new();
    for sensor in ["tsl1401cl", "ccd143a"] {
        let bench = format!("--sensor {sensor} --pulses 20ms,22ms,60ms");
        let server = Server::new(&desk, &bench);
        for source in [&bench, &server.port()] {
            let capture = |args| desk.run(1, &format!("capture {source} --trigger rising {args}"));
            let told = capture("--lines 3 -o a.csv");
            assert_says(&told, &["line 2 failed", "pulses are used up", "gaps come to 1 line"]);
            assert_eq!(desk.rows("a.csv")[1].flags, "GAP");
            assert_says(&capture("--trigger-mode encoder --trigger-every 3"), &["used up"]);
            assert_says(&capture("--trigger-timeout 5ms"), &["within its timeout"]);
        }
    }
}

#[test]
fn lit_lines_less_unlit_ones_are_free_of_room_light() {
    let desk = Desk::new();
    let bench = format!("--sensor tsl1401cl --ambient 30 {}", pattern(&desk, 128));
    for strobe in ["", "--strobe-width 1ms --strobe-delay 2ms --strobe-polarity low"] {
        for rows in both_ways(&desk, &bench, &format!("--strobe alternate {strobe} --lines 4")) {
            assert_eq!(Vec::from_iter(rows.iter().map(|row| &row.flags)), ["LIT", "", "LIT", ""]);
            assert_pattern(&rows[2].pixels, 128);
            assert!(rows[3].pixels[1] > 1000.0 && rows[3].pixels[1] == rows[3].pixels[2]);
        }
        let told =
            desk.run(0, "analyse own.csv --line lit --dark own.csv --dark-line unlit --json");
        let lamp: serde_json::Value = serde_json::from_str(&told).unwrap();
        let [bright, dim] = [1, 2].map(|pixel| lamp["values"][pixel].as_f64().unwrap());
        assert_near(bright / dim, 5.0, 0.05);
    }
    assert_says(&desk.run(2, "analyse own.csv"), &["lit only some", "--line unlit"]);
    desk.run(0, &format!("capture {bench} --strobe --average 2 -o lit.csv"));
    assert_says(&desk.run(2, "analyse lit.csv --line unlit"), &["no such line"]);
}

#[test]
fn the_trace_has_both_pins_and_can_be_checked() {
    let desk = Desk::new();
    let args =
        "--trigger falling --pulses 41ms,97.3ms --strobe --strobe-delay 1ms --strobe-width 200us";
    desk.run(0, &format!("capture --sensor tsl1410r {args} --lines 2 --vcd a.vcd -o a.csv"));
    let trace = desk.read("a.vcd");
    assert_eq!(edges(&trace, "TRIGGER", '0'), [41.0 * MS, 97.3 * MS]);
    let (on, off) = (edges(&trace, "STROBE", '1'), edges(&trace, "STROBE", '0'));
    assert_eq!((on.len(), off.len()), (2, 2));
    for (at, row) in desk.rows("a.csv").iter().enumerate() {
        assert_near(on[at] - row.timestamp_ns, MS, 2e3);
        assert_near(off[at] - on[at], 0.2 * MS, 2e3);
    }
    assert_says(&desk.run(0, "check --sensor tsl1410r a.vcd"), &["PASS"]);
}

#[test]
fn fowler_sampling_gives_one_line_for_each_exposure_with_less_noise() {
    let desk = Desk::new();
    let timing = "--sensor cmos1421 --mode mrdi --exposure 40ms";
    let bench = format!("{timing} --fowler 4 {}", pattern(&desk, 2048));
    desk.run(0, &format!("capture {timing} --fowler 4 --scene dark --noise off -o dark.csv"));
    let dark = desk.rows("dark.csv")[0].pixels[1];
    for rows in both_ways(&desk, &bench, "--lines 2") {
        for row in &rows {
            assert_pattern(&row.pixels, 2048);
            assert_near(row.exposure_ns, 40.0 * MS, 5e3);
            assert_near((row.pixels[1] - dark) / (row.pixels[2] - dark), 5.0, 0.1);
            assert_eq!(row.flags, "");
        }
        assert!(rows[1].timestamp_ns - rows[0].timestamp_ns > 40.0 * MS);
    }
    let variance = |rows: Vec<Row>| {
        let pixels = rows[0].pixels.iter().zip(&rows[1].pixels);
        pixels.map(|(one, other)| (one - other).powi(2)).sum::<f64>()
    };
    // In a longer exposure the dark current's shot noise would hide that of the reads.
    let dark = "--sensor cmos1421 --mode mrdi --exposure 8.3ms --scene dark";
    let [one, four] = [1, 4].map(|pairs| {
        let args = format!("--fowler {pairs} --lines 2");
        both_ways(&desk, dark, &args).map(variance)
    });
    assert!(four[0] < 0.65 * one[0] && four[1] < 0.65 * one[1], "{one:?} {four:?}");
    assert_says(
        &desk.run(0, &format!("capture {timing} --fowler 2 --scene glare")),
        &["saturated"],
    );
}

#[test]
fn an_instrument_keeps_a_trigger_and_a_strobe_until_they_are_turned_off() {
    let desk = Desk::new();
    let server = Server::new(&desk, "--sensor tsl1401cl");
    let run = |status, args: &str| desk.run(status, &format!("{args} {}", server.port()));
    run(0, "instrument setup --invert SI --trigger falling --trigger-timeout 5ms");
    let shown =
        run(0, "instrument setup --strobe alternate --strobe-width 1ms --strobe-polarity low");
    let rows =
        ["SI,STROBE", "falling, edge, delay 0 ns, timeout 5 ms", "alternate lines, for 1 ms"];
    assert_says(&shown, &rows);
    assert_says(&run(1, "capture"), &["within its timeout"]);
    assert_says(&run(2, "capture --average 2"), &["neither --average nor --live"]);
    run(0, "capture --trigger off --strobe off -o a.csv");
    assert_eq!(desk.rows("a.csv")[0].flags, "");
    assert_eq!(run(0, "instrument show"), shown);
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_wait_and_puts_the_lamp_out() {
    use crate::instrument::support::await_rows;

    let desk = Desk::new();
    for pulses in ["20ms..30ms,590s", "20ms..30ms,80ms..590s"] {
        let args = format!(
            "capture --sensor s10122-128 --trigger rising --trigger-mode gate --strobe \
             --pulses {pulses} --lines 2 --vcd a.vcd -o a.csv"
        );
        desk.write("a.csv", "");
        let mut command = desk.command(&args);
        let child =
            command.stdout(std::process::Stdio::null()).stderr(std::process::Stdio::piped());
        let child = child.spawn().unwrap();
        await_rows(&desk, "a.csv", 1);
        std::thread::sleep(std::time::Duration::from_millis(300));
        crate::interrupt(child.id());
        let told = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
        assert_says(&told, &["interrupted after 1 line"]);
        let trace = desk.read("a.vcd");
        assert_eq!(edges(&trace, "STROBE", '1').len(), edges(&trace, "STROBE", '0').len());
    }
}

#[test]
fn what_cannot_be_done_is_refused_with_the_reason() {
    let desk = Desk::new();
    for (args, cause) in [
        ("tsl1410r --trigger rising", "--pulses 41ms"),
        ("tsl1410r --pulses 5ms", "--trigger"),
        ("tsl1410r --trigger off --pulses 5ms", "--trigger"),
        ("tsl1410r --trigger rising --pulses 5ms,5ms", "5 ms follows 5 ms"),
        ("tsl1410r --trigger rising --pulses 5ms..9ms,7ms", "7 ms follows 9 ms"),
        ("tsl1410r --trigger rising --pulses 5", "needs a unit"),
        ("tsl1410r --trigger rising --pulses 11min", "600 s"),
        ("tsl1410r --trigger rising --pulses 5ms --trigger-every 2", "--trigger-mode encoder"),
        ("tsl1410r --trigger-delay 1ms", "--trigger <EDGE>"),
        ("tsl1410r --strobe --strobe-delay 1ms", "--strobe-width"),
        ("tsl1410r --strobe --strobe-width 9ms --exposure 5ms", "--exposure 9"),
        ("tsl1410r --strobe alternate --average 2", "neither --average"),
        ("tsl1410r --strobe --strobe-width 19ms --exposure 0.1ms", "has --exposure 19ms"),
        ("s10121-512 --strobe --exposure 2.056ms", "common to all"),
        ("tsl1410r --fowler 2", "--mode mrdi"),
        ("cmos1421 --fowler 2", "--mode mrdi"),
        ("cmos1421 --mode mrdi --fowler 0", "--fowler"),
        ("cmos1421 --mode mrdi --fowler 8 --exposure 3ms", "nearest legal request"),
        ("cmos1421 --mode mrdi --fowler 2 --strobe", "one read of each exposure"),
    ] {
        assert_says(&desk.run(2, &format!("capture --sensor {args}")), &[cause]);
    }
}
