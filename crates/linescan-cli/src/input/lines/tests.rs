use proptest::prelude::*;

use super::*;

const PIXELS: usize = 128;
const WANTED: Wanted = Wanted { pixels: PIXELS, column: None, option: "--column", decimal: None };

/// Whole numbers on both sides of 1000.
fn code(pixel: usize) -> usize {
    900 + pixel * 37 % 301
}

fn rows(row: impl Fn(usize) -> String) -> String {
    (0..PIXELS).map(|pixel| row(pixel) + "\n").collect()
}

fn line(delimiter: &str, cell: impl Fn(usize) -> String) -> String {
    (0..PIXELS).map(cell).collect::<Vec<_>>().join(delimiter) + "\n"
}

fn grouped(pixel: usize, separator: &str) -> String {
    let code = code(pixel);
    if code < 1000 { code.to_string() } else { format!("1{separator}{:03}", code - 1000) }
}

fn parse(text: &str, wanted: Wanted) -> Result<Lines> {
    read(Rows::new(text.as_bytes())?, &wanted)
}

fn column(name: &str) -> Wanted<'_> {
    Wanted { column: Some(name), ..WANTED }
}

#[track_caller]
fn assert_reads(text: &str, wanted: Wanted, fraction: f64) {
    let expected: Vec<_> = (0..PIXELS).map(|pixel| code(pixel) as f64 + fraction).collect();
    assert_eq!(parse(text, wanted).unwrap().mean, expected);
}

#[track_caller]
fn assert_refused(text: &str, wanted: Wanted, cause: &str) {
    let message = format!("{:#}", parse(text, wanted).unwrap_err());
    assert!(message.contains(cause), "{message}");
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
    assert_eq!((lines.count, lines.exposure), (2, Some(Duration::from_micros(5))));
    assert!(!lines.corrected);
    assert!(parse(&own_format().replace("GAP", "GAP|CORRECTED"), WANTED).unwrap().corrected);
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
    assert_eq!(parse(&text, column("Dark")).unwrap().mean, [7.0; PIXELS]);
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
    assert_refused(&with("NaN"), WANTED, "row 10, `NaN`");
    assert_refused(&with("12,5"), WANTED, "row 10");
    assert_refused(&with(""), WANTED, "127 values (rows 1 to 128), but the sensor has 128");
    assert_refused(&with("1.5").replacen("900.5", "n/a", 1), WANTED, "row 1, `n/a`, was not taken");
    assert_refused(&with("\"1.5"), WANTED, "a quote in row 10 is never closed");
    let own = own_format();
    assert_refused(&own[..own.len() - 20], WANTED, "row 3 has 128 cells");
    assert_refused(&own, Wanted { pixels: 256, ..WANTED }, "128 pixels, but the sensor has 256");
    let good = line(",", |pixel| code(pixel).to_string());
    assert_refused(&format!("x{good}{good}{good}"), WANTED, "row 1, column 1: `x900`");
    assert_refused(&good, Wanted { pixels: 256, ..WANTED }, "128 values, but the sensor has 256");
    assert_refused("", WANTED, "empty");
    assert_refused("words\nonly\n", WANTED, "no numbers");
    assert_refused(&"1\n".repeat(9000), WANTED, "over 8192 values");
}

proptest! {
    #![proptest_config(crate::input::seeded())]

    #[test]
    fn no_bytes_cause_a_panic(bytes: Vec<u8>, pixels in 1..4usize) {
        let lines = Rows::new(&bytes[..]).and_then(|rows| read(rows, &Wanted { pixels, ..WANTED }));
        prop_assert!(lines.is_err() || lines.is_ok_and(|lines| lines.mean.len() == pixels));
    }

    #[test]
    fn nothing_like_a_table_causes_a_panic(
        text in r##"([0-9]{1,4}|[-,;. \t"#|µ]|\r?\n|\n|a|p0|1e308|exposure_ns){0,40}"##,
        column in proptest::option::of("[a012]"),
        pixels in 1..4usize,
    ) {
        if let Ok(lines) = parse(&text, Wanted { pixels, column: column.as_deref(), ..WANTED }) {
            prop_assert_eq!(lines.mean.iter().filter(|value| value.is_finite()).count(), pixels);
        }
    }

    #[test]
    fn a_table_is_read_rightly_or_refused(
        values in proptest::collection::vec(0..70_000_000u32, 8),
        delimiter in "[;\t, ]",
        mark in "[.,]",
        decimals in 0..5usize,
    ) {
        let (mut text, mut expected) = (format!("pixel{delimiter}light\n"), Vec::<f64>::new());
        for (at, value) in values.into_iter().enumerate() {
            let cell = format!("{:.decimals$}", f64::from(value) / 1e3);
            text += &format!("{at}{delimiter}{}\n", cell.replace('.', &mark));
            expected.push(cell.parse().unwrap());
        }
        match parse(&text, Wanted { pixels: 8, ..column("light") }) {
            Ok(lines) => prop_assert_eq!(lines.mean, expected),
            Err(_) => prop_assert!(decimals == 3 || delimiter == mark),
        }
    }
}
