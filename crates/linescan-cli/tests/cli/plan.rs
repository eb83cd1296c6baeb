use serde_json::Value;

use crate::{Desk, assert_says};

fn plan(args: &str) -> Value {
    serde_json::from_str(&Desk::new().run(0, &format!("plan --json --sensor {args}"))).unwrap()
}

#[test]
fn the_figures_are_the_datasheets() {
    for (args, least_ns, period_ns) in [
        ("tsl1410r --clock 8MHz --exposure 177.75us", 177_750, 180_000),
        ("tsl1410r --clock 8MHz --exposure 97.75us --wiring parallel", 97_750, 100_000),
        ("cmos1421 --clock 20MHz --exposure 100us", 50, 4453 * 50),
        ("tcd1304 --exposure 5min", 10_000, 300_000_000_000_u64),
        ("c12880ma --clock 5MHz --exposure 10.8us", 54 * 200, 387 * 200),
        ("s10124-1024 --clock 250kHz --exposure 5ms", 1026 * 4000, 5_000_000),
    ] {
        let plan = plan(args);
        assert_eq!(plan["min_exposure_ns"], least_ns, "{args}");
        assert_eq!(plan["line_period_ns"], period_ns, "{args}");
    }
    assert_eq!(plan("ccd143a --clock 6MHz")["adc_rate_hz"], 12_000_000);
    let text = Desk::new().run(0, "plan --sensor tsl1410r --clock 8MHz");
    assert_says(&text, &["177.75 µs", "5555.6 lines/s", "8 MHz in all", "n − 18 clocks"]);
}

#[test]
fn a_sensor_has_many_spellings() {
    for (spellings, name) in [
        (["TSL1410R", "tsl1410", "Tsl-1410r"], "TSL1410R"),
        (["cmos1421", "CMOS-1421", "CMOS_1421"], "CMOS 1421"),
        (["ccd143a", "CCD143A", "CCD143ADC"], "CCD143A"),
        (["tcd1304", "TCD1304DG", "TCD1304AP"], "TCD1304"),
        (["tcd1254", "TCD1254GFG", "tcd-1254"], "TCD1254"),
        (["c12880ma", "C12880MA", "c12880"], "C12880MA"),
        (["s10121-512", "S10121-512Q", "S10121-512Q-01"], "S10121-512Q-01"),
        (["s15909-1024", "S15909-1024Q", "s15909_1024q"], "S15909-1024Q"),
    ] {
        for spelling in spellings {
            assert_eq!(plan(spelling)["sensor"], name);
        }
    }
}

#[test]
fn the_default_exposure_gives_way_to_a_slow_clock() {
    let plan = plan("tsl1410r --clock 50kHz");
    assert_eq!(plan["exposure_ns"], 1262 * 20_000 + 20_000);
}

#[test]
fn a_refusal_names_the_limit_and_a_request_that_works() {
    let desk = Desk::new();
    for (kept, wrong, limit, nearest) in [
        ("tsl1410r", "--clock 9MHz", "at most 8 MHz", "--clock 8MHz"),
        ("tsl1410r", "--exposure 1s", "at most 100 ms", "--exposure 100ms"),
        ("tsl1410r --clock 8MHz", "--exposure 0", "at least 177.75 µs", "--exposure 177.75us"),
        ("tsl1410r", "--clock 5kHz", "at most 100 ms", "--clock 12.623kHz"),
        ("cmos1421 --mode roi", "--clock 50MHz", "at most 40 MHz", "--clock 40MHz"),
        (
            "ccd143a",
            "--clock 7MHz --exposure 1us",
            "at most 6 MHz",
            "--clock 6MHz --exposure 173.7us",
        ),
        ("tcd1304", "--clock 500kHz", "at least 800 kHz", "--clock 800kHz"),
        ("tcd1304 --supply 5", "--clock 5MHz", "at most 4 MHz", "--clock 4MHz"),
        ("tcd1304", "--exposure 9us", "at least 10 µs", "--exposure 10us"),
        ("c12880ma --clock 1MHz", "--exposure 53us", "at least 54 µs", "--exposure 54us"),
        ("c12880ma", "--clock 100kHz", "at least 200 kHz", "--clock 200kHz"),
        ("s10121-512", "--clock 1MHz", "at most 250 kHz", "--clock 250kHz"),
    ] {
        assert_says(&desk.run(2, &format!("plan --sensor {kept} {wrong}")), &[limit, nearest]);
        desk.run(0, &format!("plan --sensor {kept} {nearest}"));
    }
}

#[test]
fn what_does_not_exist_is_refused() {
    for (args, cause) in [
        ("s10121-1024", "s10121-512"),
        ("tsl1401cl --wiring parallel", "--wiring serial"),
        ("tsl1410r --mode roi", "--mode is for the CMOS 1421"),
        ("cmos1421 --wiring serial", "--wiring is for the TSL14xx"),
        ("ccd143a --ports dual", "--ports is for the CMOS 1421"),
        ("cmos1421 --flushes 2", "takes no --flushes"),
        ("c12880ma --flushes 2", "takes no --flushes"),
        ("c12880ma --supply 5V", "--supply is for the TCD1304"),
        ("tcd1304 --supply 2.9V", "at least 3000"),
        ("tcd1304 --supply 3300", "a plain number is in volts"),
        ("tcd1304 --supply 5A", "no unit of voltage"),
        ("tcd1304gfg", "tcd1254"),
        ("ccd143a --flushes 0", "--flushes"),
        ("ccd143a --exposure 5", "needs a unit"),
        ("ccd143a --exposure -5ms", "negative"),
    ] {
        assert_says(&Desk::new().run(2, &format!("plan --sensor {args}")), &[cause]);
    }
}
