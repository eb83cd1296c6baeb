//! `linescan calibrate`.

use std::fs;

use linescan_analysis::record::{Draft, Record};
use linescan_core::pipeline::Knot;

use crate::{Desk, assert_near, assert_says};

const SIX_LASERS: &str = "210 405\n262 445\n268 450\n362 520\n381 532\n540 650\n";
const MERCURY: [(f64, f64); 7] = [
    (365.015, 0.3),
    (404.656, 0.5),
    (407.783, 0.05),
    (435.833, 0.9),
    (546.074, 1.0),
    (576.960, 0.2),
    (579.066, 0.2),
];

impl Desk {
    fn calibration(&self, name: &str) -> Record<'static> {
        Record::open(fs::read(self.path(name)).unwrap().leak()).unwrap()
    }

    fn nm(&self, name: &str, pixel: f32) -> f64 {
        self.calibration(name).wavelengths().unwrap().at(pixel)
    }

    /// A refusal that leaves `x.cal` as it was.
    #[track_caller]
    fn refuses(&self, args: &str, cause: &str) {
        let before = fs::read(self.path("x.cal")).ok();
        assert_says(&self.run(2, &format!("calibrate {args} --output x.cal")), &[cause]);
        assert_eq!(fs::read(self.path("x.cal")).ok(), before);
    }
}

/// An axis that falls from 880 nm to about 340 nm.
fn true_nm(pixel: f64) -> f64 {
    880.0 - 0.23 * pixel - 1.6e-5 * pixel * pixel
}

fn mercury(pixel: usize) -> f64 {
    let light =
        |(nm, height): (f64, f64)| height * (-(true_nm(pixel as f64) - nm).powi(2) / 0.3).exp();
    MERCURY.map(light).iter().sum()
}

/// From -1 to 1, in no order.
fn jitter(pixel: usize) -> f64 {
    (pixel * pixel * 7919 % 201) as f64 / 100.0 - 1.0
}

#[test]
fn a_lamp_gives_an_axis_that_analyse_uses() {
    let desk = Desk::new();
    desk.write_line("codes", 2048, |pixel| {
        (80.0 + 5000.0 * mercury(pixel) + 3.0 * jitter(pixel)).round().min(4095.0)
    });
    desk.write_line("volts", 2048, |pixel| 0.002 * mercury(pixel));
    for (file, remark) in [("codes", "saturated"), ("volts", "Hg")] {
        let text = desk.run(
            0,
            &format!("calibrate {file} --lamp mercury --range 380nm..830nm --output x.cal"),
        );
        assert_says(
            &text,
            &[
                "7 of 7 peaks",
                "residual",
                "404.656",
                remark,
                "degree 2",
                "trusted from pixel 1207 (579.1 nm)",
            ],
        );
        for pixel in [1210.0, 1500.0, 1960.0] {
            assert_near(desk.nm("x.cal", pixel as f32), true_nm(pixel), 0.04);
        }
    }
    assert_says(&desk.run(0, "analyse volts --calibration x.cal --peaks"), &["435.8"]);

    desk.refuses("codes --lamp neon --range 380nm..830nm", "chance");
    desk.refuses("codes --lamp mercury --range 380..830 --degree 1", "does not follow");
    desk.refuses("codes --lamp mercury", "--range");
    desk.write_line("noise", 2048, |pixel| 80.0 + jitter(pixel));
    desk.refuses("noise --lamp mercury --range 380nm..830nm", "4 are needed");
}

#[test]
fn a_cropped_line_is_calibrated_from_its_own_first_pixel() {
    let desk = Desk::new();
    desk.write_line("lamp", 2048, |pixel| 1000.0 * mercury(pixel));
    let text =
        desk.run(0, "calibrate lamp --pixels 1000..2048 --lamp mercury --range 340..630 -o x.cal");
    assert_says(&text, &["trusted from pixel 1207 ", "1048 pixels"]);
    assert_near(desk.nm("x.cal", 500.0), true_nm(1500.0), 0.04);
}

#[test]
fn pairs_get_a_degree_that_they_can_bear() {
    let desk = Desk::new();
    desk.write("lasers", SIX_LASERS);
    assert_says(
        &desk.run(0, "calibrate --pairs lasers --line-length 800 -o x.cal"),
        &["6 pairs", "210 (40", "to 540 (6"],
    );
    assert_near(desk.nm("x.cal", 0.0), 247.0, 12.0);
    assert_near(desk.nm("x.cal", 799.0), 841.0, 12.0);
    desk.refuses("--pairs lasers --degree 4", "turn back");
    desk.refuses("--pairs lasers --degree 5", "turn back");

    let bent = (1..8).map(|step| format!("{}={}", 250 * step, true_nm(f64::from(250 * step))));
    let text = desk.run(
        0,
        &format!("calibrate --pairs {} --sensor cmos1421 -o y.cal", Vec::from_iter(bent).join(",")),
    );
    assert_says(&text, &["degree 2", "CMOS 1421"]);
    assert_near(desk.nm("y.cal", 0.0), 880.0, 1e-6);
}

#[test]
fn pairs_are_read_as_people_write_them() {
    let desk = Desk::new();
    for pairs in [
        "10.5,400\n20.5,500\n30.5,600\n",
        "pixel;nm\r\n10,5;400\r\n30,5;600\r\n20,5;500\r\n",
        "Wavelength (nm)\tPixel\n400\t10.5\n500\t20.5\n600\t30.5",
        "lamp,pixel,wavelength\nHg,10.5,400\nHg,20.5,500\nNe,30.5,600\n",
    ] {
        desk.write("pairs", pairs);
        desk.run(0, "calibrate --pairs pairs --first-pixel 1 --line-length 700 -o x.cal");
        assert_near(desk.nm("x.cal", 0.0), 305.0, 1e-6);
    }
    assert_says(&desk.run(0, "calibrate --pairs 1=400,9=408 -o x.cal"), &["nothing checks it"]);
    assert_says(
        &desk.run(0, "calibrate --pairs 0=400,100=500,200=560,300=700 -o x.cal"),
        &["check the pairs"],
    );
    for (pairs, cause) in
        [("pixel\n1\n2\n", "a pixel and a wavelength"), ("1,400\n2,nan\n3,500\n", "pair 2 lacks")]
    {
        desk.write("pairs", pairs);
        desk.refuses("--pairs pairs", cause);
    }
    desk.refuses("--pairs 1=400", "2 to");
    desk.refuses("--pairs 1=400,700=500", "not on the line");
    desk.refuses("--pairs 1=400,5=700,9=500", "5=700 and 9=500");
    desk.refuses("--pairs 1=0.4,9=0.5", "10 nm");
    Desk::new().refuses("--pairs 1=400,9=500", "how many pixels");
}

#[test]
fn coefficients_count_from_the_pixel_that_their_maker_does() {
    let desk = Desk::new();
    desk.run(
        0,
        "calibrate --coefficients 310,2.7,-1.2e-3,-7e-6 --first-pixel 1 --line-length 288 -o x.cal",
    );
    for number in [1.0_f64, 100.0, 288.0] {
        let expected = 310.0 + 2.7 * number - 1.2e-3 * number.powi(2) - 7e-6 * number.powi(3);
        assert_near(desk.nm("x.cal", number as f32 - 1.0), expected, 1e-9);
    }
    desk.refuses("--coefficients 310,2.7", "--first-pixel");
    desk.refuses("--coefficients 500,0 --first-pixel 0", "constant wavelength");
    desk.refuses("--coefficients 2.7,310 --first-pixel 0", "constant first");
    desk.refuses("--coefficients 310,2.7,-0.01 --first-pixel 0", "turn back");
}

/// Pixel 7 is hot, 40 is dead and 90 is under dust. Odd pixels have a higher dark level.
fn write_dark_and_flat(desk: &Desk) {
    let dark = |pixel| {
        100.0 + 30.0 * (pixel % 2) as f64 + jitter(pixel) + if pixel == 7 { 300.0 } else { 0.0 }
    };
    let response = |pixel| match pixel {
        40 => 0.0,
        90 => 0.45,
        _ => 1.0 + 0.05 * jitter(pixel + 3) - (pixel as f64 / 200.0).powi(2),
    };
    desk.write_line("dark", 128, dark);
    desk.write_line("flat", 128, |pixel| dark(pixel) + 2000.0 * response(pixel));
}

#[test]
fn dark_and_flat_mark_the_bad_pixels_and_even_out_the_rest() {
    let desk = Desk::new();
    write_dark_and_flat(&desk);
    desk.refuses("--flat flat", "--dark");
    assert_says(
        &desk.run(0, "calibrate --dark dark --flat flat -o x.cal"),
        &["3 bad pixels: 7, 40, 90"],
    );
    let json = desk.run(0, "analyse flat --calibration x.cal --json");
    let json: serde_json::Value = serde_json::from_str(json.lines().next().unwrap()).unwrap();
    for (pixel, value) in json["values"].as_array().unwrap().iter().enumerate() {
        assert_eq!(value.is_null(), [7, 40, 90].contains(&pixel));
        value
            .as_f64()
            .inspect(|&value| assert_near(value, json["values"][0].as_f64().unwrap(), 0.5));
    }

    desk.write_line("clipped", 128, |pixel| if pixel < 20 { 1023.0 } else { 1000.0 });
    desk.refuses("--flat clipped", "saturated at 20 pixels");
    desk.refuses("--flat dark", "above the dark");
    desk.write_line("short", 127, |_| 100.0);
    desk.refuses("--dark short --flat flat", "short has 127 pixels, but flat has 128");
}

#[test]
fn an_update_keeps_the_parts_that_it_is_not_given() {
    let desk = Desk::new();
    write_dark_and_flat(&desk);
    let knots = [Knot::new(0, 0), Knot::new(3600, 4000)];
    desk.write("x.cal", Vec::from_iter(Draft::new("", 128).linearity(&knots).bytes().unwrap()));
    desk.run(0, "calibrate --dark dark --sensor tsl1401cl -o x.cal");
    desk.run(0, "calibrate --pairs 0=400,50=500,100=600 -o x.cal");
    let text = desk.run(0, "calibrate --flat flat -o x.cal");
    assert_says(
        &text,
        &["TSL1401CL", "400.0 nm to 654.0 nm", "a dark line", "gains", "linearity", "7, 40, 90"],
    );
    assert!(desk.calibration("x.cal").linearity().eq(knots));

    desk.run(0, "calibrate --dark dark --replace -o x.cal");
    let record = desk.calibration("x.cal");
    assert!(
        record.wavelengths().is_none() && record.gains().is_none() && record.bad_pixels().eq([7])
    );
}

#[test]
fn a_file_that_cannot_be_updated_is_left_as_it_is() {
    let desk = Desk::new();
    write_dark_and_flat(&desk);
    desk.run(0, "calibrate --dark dark --sensor tsl1401cl -o x.cal");
    desk.refuses("--dark dark --sensor s10121-128", "another sensor");
    desk.refuses("--pairs 1=400,9=500 --line-length 99", "128 pixels and not 99");
    desk.refuses("--dark dark --sensor tsl1410r", "TSL1410R has 1280");
    desk.refuses("--dark x.cal --replace", "named twice");

    let mut bytes = fs::read(desk.path("x.cal")).unwrap();
    bytes[99] ^= 1;
    for (bytes, cause) in
        [(&bytes[..], "damaged"), (&bytes[..200], "cut short"), (b"my notes", "not a calibration")]
    {
        desk.write("x.cal", bytes);
        desk.refuses("--dark dark", cause);
    }
    assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 3);
}

#[test]
#[ignore = "needs the recordings in $SHARED/captures"]
fn real_neon_recordings_are_calibrated_to_a_fiftieth_of_a_nanometre() {
    const LINES: [(f64, f64); 8] = [
        (649.0, 585.249),
        (953.0, 609.616),
        (1013.0, 614.306),
        (1173.0, 626.650),
        (1263.0, 633.443),
        (1328.0, 638.299),
        (1354.0, 640.225),
        (1496.0, 650.653),
    ];
    let desk = Desk::new();
    let captures = std::path::PathBuf::from(std::env::var("SHARED").unwrap()).join("captures");
    let run = |args: &str, file: &str| {
        let mut command = desk.command(args);
        let output =
            command.arg(captures.join(file)).args(["--column", "Raw data #1"]).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        output.stdout
    };
    for (file, limit) in [("bwtek_neon_25ms.txt", 0.02), ("bwtek_neon_800ms_saturated.txt", 0.03)] {
        for range in ["530..690", "480..760", "550..650", "580..750"] {
            run(&format!("calibrate --lamp neon --range {range} -o x.cal"), file);
            let peaks = run("analyse --json", "bwtek_neon_25ms.txt");
            let peaks: serde_json::Value = serde_json::from_slice(&peaks).unwrap();
            let centres = Vec::from_iter(
                peaks["peaks"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|peak| peak["pixel"].as_f64().unwrap()),
            );
            let off = |(pixel, nm): (f64, f64)| {
                let centre = centres.iter().find(|&centre| (centre - pixel).abs() < 1.0).unwrap();
                (desk.nm("x.cal", *centre as f32) - nm).abs()
            };
            let worst = LINES.map(off).into_iter().fold(0.0, f64::max);
            println!("{file}, guessed as {range} nm: {worst:.4} nm off at most");
            assert!(worst <= limit);
        }
    }
}
