use crate::{Desk, SENSORS, assert_near, assert_says};

#[test]
fn pixel_k_of_the_scene_is_column_k_at_the_planned_rate() {
    let desk = Desk::new();
    for (sensor, pixels) in SENSORS {
        let lit = |pixel: usize| pixel * pixel % 7 < 2;
        desk.write_line("scene", pixels, |pixel| if lit(pixel) { 5e6 } else { 1e6 });
        let options = format!("--sensor {sensor} --exposure 5ms");
        let args = format!("capture {options} --scene scene --noise off --lines 3 --output a.csv");
        assert!(!desk.run(0, &args).contains("warning"), "{sensor}");
        let plan = desk.run(0, &format!("plan --json {options}"));
        let plan: serde_json::Value = serde_json::from_str(&plan).unwrap();

        let rows = desk.rows("a.csv");
        assert_eq!(rows.len(), 3);
        let period_ns = plan["line_period_ns"].as_f64().unwrap();
        assert_near(rows[2].timestamp_ns - rows[1].timestamp_ns, period_ns, period_ns / 100.0);
        for row in rows {
            assert_near(row.exposure_ns, 5e6, 5e4);
            assert_eq!((row.flags.as_str(), row.pixels.len()), ("", pixels), "{sensor}");
            let middle = row.pixels[1].midpoint(row.pixels[2]);
            assert!((0..pixels).all(|at| (row.pixels[at] > middle) == lit(at)), "{sensor}");
        }
    }
}

#[test]
fn healthy_scenes_get_no_warning_and_glare_does() {
    let desk = Desk::new();
    for (sensor, _) in SENSORS {
        for scene in ["spectrum", "shadow", "flat"] {
            let text = desk.run(0, &format!("capture --sensor {sensor} --scene {scene}"));
            assert!(text.contains('┤') && !text.contains("warning"), "{text}");
        }
        let text = desk.run(0, &format!("capture --sensor {sensor} --scene glare --peaks"));
        assert_says(&text, &["pixels saturated", "  saturated\n"]);
    }
}

#[test]
fn a_seed_repeats_and_no_noise_is_flat() {
    let desk = Desk::new();
    let line = |args: &str| {
        desk.run(0, &format!("capture --sensor tsl1410r --scene flat --output a.csv {args}"));
        desk.rows("a.csv").remove(0).pixels
    };
    assert_eq!(line("--seed 1"), line("--seed 1"));
    assert_ne!(line("--seed 1"), line("--seed 2"));
    let flat = line("--noise off");
    assert!(flat.iter().all(|&code| code == flat[0] && code > 1000.0));
}

#[test]
fn dark_and_flat_remove_the_fixed_pattern() {
    let desk = Desk::new();
    let capture =
        |status, args: &str| desk.run(status, &format!("capture --sensor tsl1410r {args}"));
    capture(0, "--scene dark --lines 16 --output dark.csv");
    capture(0, "--scene flat --lines 16 --output flat.csv");
    desk.write_line("scene", 1280, |_| 1.0);
    let spread = |args: &str| {
        capture(0, &format!("--scene scene --lines 2 --output a.csv {args}"));
        let line = desk.rows("a.csv").remove(1).pixels;
        let mean = line.iter().sum::<f64>() / 1280.0;
        (line.iter().map(|code| (code / mean - 1.0).powi(2)).sum::<f64>() / 1280.0).sqrt()
    };
    assert!(spread("") > 0.02);
    assert!(spread("--dark dark.csv --flat flat.csv") < 0.002);
    assert_eq!(desk.rows("a.csv")[0].flags, "CORRECTED");
    assert_says(&capture(2, "--flat a.csv"), &["corrected already"]);
    assert_says(&capture(2, "--flat dark.csv --dark dark.csv"), &["dark.csv", "the flat"]);
    assert_says(&capture(0, "--dark dark.csv --exposure 20ms"), &["10 ms, not 20 ms"]);

    capture(0, "--scene glare --dark dark.csv --output a.csv");
    assert_eq!(desk.rows("a.csv")[0].pixels[130], f64::INFINITY);
}

#[test]
fn peaks_and_edges_lie_where_the_scene_has_them() {
    let desk = Desk::new();
    let found = |option: &str| -> Vec<f64> {
        let args = format!("capture --sensor cmos1421 --scene scene --output a.csv {option}");
        let text = desk.run(0, &args);
        text.lines()
            .filter_map(|row| {
                row.split_whitespace().next().filter(|_| row.starts_with(' '))?.parse().ok()
            })
            .collect()
    };
    let bell = |pixel: usize, centre: f64| (-((pixel as f64 - centre) / 4.0).powi(2)).exp();
    desk.write_line("scene", 2048, |pixel| bell(pixel, 300.3) + bell(pixel, 1500.6) / 3.0);
    let [first, second] = found("--peaks")[..] else { panic!("not two peaks") };
    assert_near(first, 300.3, 0.15);
    assert_near(second, 1500.6, 0.15);
    assert_eq!(found("--peaks --threshold 1500"), [first]);

    desk.write_line("scene", 2048, |pixel| if (500..900).contains(&pixel) { 0.0 } else { 1.0 });
    let [first, second] = found("--edges")[..] else { panic!("not two edges") };
    assert_near(first, 499.5, 0.1);
    assert_near(second, 899.5, 0.1);
}

#[test]
fn noise_makes_no_edge_and_no_peak_twice() {
    let desk = Desk::new();
    let text = desk.run(0, "capture --sensor s10121-128 --scene flat --peaks --edges");
    assert_says(&text, &["0 peaks", "0 edges"]);
    desk.write_line("scene", 128, |pixel| match pixel {
        60 | 62 => 1.0,
        61 => 0.9,
        _ => 0.0,
    });
    let text = desk.run(0, "capture --sensor s10121-128 --scene scene --noise off --peaks");
    assert_says(&text, &["1 peak of", " 61.00 "]);
}

#[test]
fn a_scene_leaves_room_for_dark_current() {
    let text = Desk::new().run(0, "capture --sensor cmos1421 --exposure 150ms");
    assert!(!text.contains("saturated"), "{text}");
}

#[test]
fn a_sick_line_is_diagnosed() {
    let desk = Desk::new();
    type Light = fn(usize) -> bool;
    let cases: [(&str, usize, Light, &str); 2] = [
        ("tsl1410r", 1280, |pixel| pixel < 640, "SO1 goes to SI2"),
        ("cmos1421", 2048, |pixel| pixel < 70, "330 Ω"),
    ];
    for (sensor, pixels, lit, advice) in cases {
        desk.write_line("scene", pixels, |pixel| f64::from(u8::from(lit(pixel))));
        assert_says(&desk.run(0, &format!("capture --sensor {sensor} --scene scene")), &[advice]);
    }
    let dip = |pixel: usize| if pixel % 300 > 8 { 0.0 } else { 1.0 - pixel as f64 / 3000.0 };
    desk.write_line("scene", 2048, |pixel| 1.0 - dip(pixel));
    assert_says(&desk.run(0, "capture --sensor cmos1421 --scene scene"), &["inverted"]);
}

#[test]
fn a_slow_adc_lengthens_the_exposure_and_then_breaks_a_rule() {
    let desk = Desk::new();
    let args = "capture --sensor tsl1410r --exposure 2ms --lines 3 --output a.csv --adc-time";
    let text = desk.run(0, &format!("{args} 10us"));
    assert!(text.contains("flagged OVERRUN") && !text.contains("saturated"), "{text}");
    let last = desk.rows("a.csv").remove(2);
    assert!(last.exposure_ns > 1262.0 * 10e3 && last.flags == "OVERRUN");

    assert_says(&desk.run(1, &format!("{args} 300us")), &["SLOW_CLOCK", "at most 200 µs"]);
    assert_eq!(desk.rows("a.csv").len(), 3);
}

#[test]
fn each_flush_is_one_more_scan_before_the_line() {
    let desk = Desk::new();
    for (sensor, scan_ns) in [("tsl1410r", 1.3e6), ("ccd143a", 1.04e6), ("s10121-128", 0.52e6)] {
        let start_ns = |flushes: u8| {
            desk.run(0, &format!("capture --sensor {sensor} --flushes {flushes} -o a.csv"));
            desk.rows("a.csv")[0].timestamp_ns
        };
        assert_near(start_ns(7) - start_ns(4), 3.0 * scan_ns, 0.1 * scan_ns);
    }
}

#[test]
fn live_needs_a_terminal() {
    assert_says(&Desk::new().run(2, "capture --sensor tsl1410r --live"), &["needs a terminal"]);
}
