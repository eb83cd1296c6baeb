//! The tool's own format, and the tables that other programs export.

use std::time::Duration;

use proptest::prelude::*;

use super::support::*;
use crate::input::lines::number::Mark;
use crate::input::lines::{Wanted, read};
use crate::input::text::Rows;

fn grouped(pixel: usize, separator: &str) -> String {
    let code = code(pixel);
    if code < 1000 { code.to_string() } else { format!("1{separator}{:03}", code - 1000) }
}

fn own_format() -> String {
    let pixels = |add: usize| line(",", |pixel| (code(pixel) + add).to_string());
    let names = line(",", |pixel| format!("p{pixel}"));
    format!(
        "line,timestamp_ns,exposure_ns,flags,{names}0,0,4000,,{}1,9,6000,GAP,{}",
        pixels(0),
        pixels(1)
    )
}

#[test]
fn the_own_format_gives_the_mean_line_and_its_exposure() {
    assert_reads(&own_format(), WANTED, 0.5);
    assert_reads(&own_format().replace(',', ";"), column("meant for another file"), 0.5);
    let lines = parse(&own_format(), WANTED).unwrap();
    assert_eq!((lines.lines, lines.exposure), (2, Some(Duration::from_micros(5))));
    assert!(!lines.corrected);
    assert_warns(&lines, &["1 of 2 lines flagged GAP: lines were lost"]);
    let mixed = own_format().replace("GAP", "GAP|CORRECTED");
    assert_refused(&mixed, WANTED, "only 1 of its lines are flagged CORRECTED");
    assert!(parse(&mixed.replace(",,", ",CORRECTED,"), WANTED).unwrap().corrected);
    assert_eq!(assert_reads(&mixed[..mixed.len() - 20], WANTED, 0.0).lines, 1);
}

#[test]
fn a_pixel_that_is_marked_in_one_line_is_marked_in_the_mean() {
    let marked = own_format().replacen(",937,974,", ",inf,NaN,", 1);
    let [first, saturated, bad, ..] = values(&parse(&marked, WANTED).unwrap())[..] else {
        panic!()
    };
    assert!(first == 900.5 && saturated == f64::INFINITY && bad.is_nan());

    let saturated = |text: &str, saturation| {
        let line = parse(text, Wanted { saturation, ..WANTED }).unwrap().line;
        Vec::from_iter(line.pixels.iter().map(|pixel| (pixel.value, pixel.saturated)))
    };
    let text = "5 4095 7\n5 4001 7\n";
    assert_eq!(saturated(text, None), [(5.0, false), (4048.0, true), (7.0, false)]);
    assert!(!saturated(text, Some(f64::INFINITY))[1].1 && saturated(text, Some(7.0))[2].1);
}

#[test]
fn a_damaged_first_row_does_not_shift_the_line() {
    let table = format!("nm;light\n{}", rows(|pixel| format!("{};{}", 400 + pixel, code(pixel))));
    let with = |first: &str| table.replacen("400;900", first, 1);
    assert_reads(&with(";900"), column("light"), 0.0);
    assert_refused(&with("400;"), column("light"), "row 2 has no value in column 2");
    assert_refused(&with("400;9o0"), column("light"), "row 2, column 2: `9o0`");
    assert_refused(&with("about 400;900"), column("light"), "row 2, `about 400;900`");
    let single = rows(|pixel| code(pixel).to_string()).replacen("900", "9o0", 1);
    assert_warns(&parse(&single, WANTED).unwrap(), &["row 1, `9o0`, is not taken for a value"]);
}

#[test]
fn a_total_is_no_line() {
    let text = format!("{}Total,,,,{}", own_format(), line(",", |_| "5".into()));
    assert_warns(&assert_reads(&text, WANTED, 0.5), &["row 4 is called `Total`", "GAP"]);
}

#[test]
fn a_line_may_have_any_length() {
    for length in [1, 2, 3, 9, 63, 3694, 100_000] {
        let cells = Vec::from_iter((0..length).map(|pixel| (pixel * 7 % 5).to_string()));
        for delimiter in ["\n", " "] {
            assert_eq!(values(&parse(&cells.join(delimiter), WANTED).unwrap()).len(), length);
        }
    }
    assert_refused(&"1\n".repeat((1 << 20) + 1), WANTED, "over the limit of 1048576 values");
}

#[test]
fn one_value_per_row() {
    let plain = rows(|pixel| code(pixel).to_string());
    assert_reads(&plain, WANTED, 0.0);
    assert_reads(&format!("Neon, 25 ms\ngain;2\n\ncounts\n{plain}\nEnd of data\n"), WANTED, 0.0);
    assert_reads(&format!("counts\n{plain}"), column("Counts"), 0.0);
    assert_reads(&rows(|pixel| format!("{:e}", code(pixel) as f64 + 0.25)), WANTED, 0.25);
    assert_reads(&rows(|pixel| format!("{},5", code(pixel))), WANTED, 0.5);
    assert_reads(&rows(|pixel| format!("{},0625", code(pixel))), WANTED, 0.0625);
    assert_reads(&rows(|pixel| format!("\"{},25\"", code(pixel))), WANTED, 0.25);
}

#[test]
fn one_line_per_row() {
    for delimiter in [",", ", ", ";", "\t", " ", "   "] {
        let lines = |add: usize| line(delimiter, |pixel| (code(pixel) + add).to_string());
        assert_reads(&lines(0), WANTED, 0.0);
        assert_reads(&format!("A title\n{}{}", lines(0), lines(1)), WANTED, 0.5);
        let numbers = line(delimiter, |pixel| pixel.to_string());
        assert_reads(&format!("{numbers}{}", lines(0)), WANTED, 0.0);
    }
    for delimiter in [";", "\t", " "] {
        assert_reads(&line(delimiter, |pixel| format!("{},25", code(pixel))), WANTED, 0.25);
    }
}

#[test]
fn a_column_of_a_table_below_settings() {
    let body = rows(|pixel| {
        format!("{pixel};{};7,0;{},5000;", if pixel < 99 { "530,7" } else { " " }, code(pixel))
    });
    let text = format!("Dark;1\nlaser;532,14\nPixel;nm;Dark;Raw data #1;\n{body}");
    assert_reads(&text, column("raw data #1"), 0.5);
    assert_reads(&text, column("4"), 0.5);
    assert_eq!(values(&parse(&text, column("Dark")).unwrap()), [7.0; PIXELS]);
    assert_refused(&text, WANTED, "--column: they are `Pixel`, `nm`, `Dark`, `Raw data #1`");
    assert_refused(&text.replace(&body, ""), column("Raw data #1"), "no numbers below");
    assert_refused(&text, column("Raw"), "`Raw` is none of its columns");
    assert_refused(&text, column("nm"), "row 103 has no value in column 2");
    assert_refused(&text.replace(";nm;", ";Dark;"), column("Dark"), "several columns");
}

#[test]
fn headings_may_be_comments_or_have_units_below() {
    assert_reads(
        &format!("# pixel light\n{}", rows(|p| format!("{p} {}", code(p)))),
        column("light"),
        0.0,
    );
    assert_reads(
        &format!("x,light\nmm,V\n{}", rows(|p| format!("{p},{}", code(p)))),
        column("light"),
        0.0,
    );
}

#[test]
fn a_quoted_cell_may_hold_anything() {
    let body = rows(|pixel| format!("\"a \"\"b\"\", 1\n2\",{}", code(pixel)));
    assert_reads(&format!("note,light\n{body}"), column("light"), 0.0);
    let body = rows(|pixel| format!("{},5\" lens", code(pixel)));
    assert_reads(&format!("light,optics\n{body}"), column("light"), 0.0);
}

#[test]
fn what_is_ambiguous_is_refused_until_an_option_settles_it() {
    let pairs = rows(|pixel| format!("{pixel},{}", code(pixel)));
    assert_refused(&pairs, WANTED, "row 1, `0,900`, is ambiguous");
    assert_reads(&pairs, column("2"), 0.0);
    for (separator, decimal) in [(",", Mark::Point), (".", Mark::Comma)] {
        let text = rows(|pixel| grouped(pixel, separator));
        assert_refused(&text, WANTED, "--decimal");
        assert_reads(&text, Wanted { decimal: Some(decimal), ..WANTED }, 0.0);
    }
    assert_reads(&rows(|pixel| grouped(pixel, ".") + ",5"), WANTED, 0.5);
    let axis = line(",", |pixel| format!("{}.5", 500 + 2 * pixel));
    assert_refused(&(axis + &line(",", |pixel| code(pixel).to_string())), WANTED, "an axis");
}

#[test]
fn damage_is_named_with_its_row() {
    let with = |odd: &str| rows(|p| if p == 9 { odd.into() } else { format!("{}.5", code(p)) });
    assert_refused(&with("9x"), WANTED, "row 10, `9x`");
    assert_refused(&with("12,5"), WANTED, "row 10");
    assert_refused(&with("1e31"), WANTED, "row 10, `1e31`");
    assert_refused(&with("\"1.5"), WANTED, "a quote in row 10 is never closed");
    assert!(values(&parse(&with("#N/A"), WANTED).unwrap())[9].is_nan());
    assert_refused(&own_format().replace(",938,", ",9x8,"), WANTED, "row 3, column 6: `9x8`");
    assert_refused("", WANTED, "empty");
    assert_refused("words\nonly\n", WANTED, "no numbers");
    assert_refused(&"\u{89}PNG\r\n\u{1a}\n\0\0\0\rIHDR\0\0\u{3}1".repeat(9), WANTED, "not text");
}

proptest! {
    #![proptest_config(crate::input::seeded())]

    #[test]
    fn no_bytes_cause_a_panic(bytes: Vec<u8>) {
        if let Ok(recording) = Rows::new(&bytes[..]).and_then(|rows| read(rows, &WANTED)) {
            prop_assert!(!recording.line.pixels.is_empty());
        }
    }

    #[test]
    fn nothing_like_a_table_causes_a_panic(
        text in r##"([0-9]{1,4}|[-,;. \t"#|µ:\[\]]|\r?\n|\n|a|p0|1e308|inf|exposure_ns|(1,){9}|(2\n){9}){0,40}"##,
        column in proptest::option::of("[a012]"),
        length in proptest::option::of(1..4usize),
    ) {
        if let Ok(recording) = parse(&text, Wanted { length, column: column.as_deref(), ..WANTED }) {
            prop_assert!(recording.averaged > 0 && !recording.line.pixels.is_empty());
        }
    }

    #[test]
    fn a_table_is_read_rightly_or_refused(
        numbers in proptest::collection::vec(0..70_000_000u32, 8),
        delimiter in "[;\t, ]",
        mark in "[.,]",
        decimals in 0..5usize,
    ) {
        let (mut text, mut expected) = (format!("pixel{delimiter}light\n"), Vec::<f64>::new());
        for (at, value) in numbers.into_iter().enumerate() {
            let cell = format!("{:.decimals$}", f64::from(value) / 1e3);
            text += &format!("{at}{delimiter}{}\n", cell.replace('.', &mark));
            expected.push(cell.parse().unwrap());
        }
        match parse(&text, column("light")) {
            Ok(lines) => prop_assert_eq!(values(&lines), expected),
            Err(_) => prop_assert!(decimals == 3 || delimiter == mark),
        }
    }
}
