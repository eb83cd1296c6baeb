//! A line in each row, as serial terminals and scripts save them.

use proptest::prelude::*;

use super::support::*;
use crate::input::lines::Wanted;

fn list(delimiter: &str, frame: usize) -> String {
    line(delimiter, |pixel| (code(pixel) + frame).to_string()).trim_end().into()
}

/// Three rows of this form, in which `@` is the frame's number and `%` its values.
fn log(form: &str, delimiter: &str) -> String {
    frames(|at| form.replace('@', &at.to_string()).replace('%', &list(delimiter, at)) + "\n")
}

#[test]
fn labels_time_stamps_and_brackets_are_no_pixels() {
    for form in [
        "[%]",
        "[ % ]",
        "(%)",
        "{%},",
        "<%>",
        "DATA % END",
        "px=%",
        "Line @: %",
        "1@5:%",
        "12:34:5@.789 -> %",
        "12:34:5@ %",
        "[2024-01-02 12:34:5@.789] %",
        "2024-01-02T12:34:5@Z\t%",
        "[   1@.345] [%]",
        "I (12@) camera: %",
        "0.00@ INFO  [%]",
        "array('H', [%])",
        "b'%\\r\\n'",
        r#"{"t": 1@, "pixels": [%], "gain": 2}"#,
        "$LINE %*7F",
    ] {
        for delimiter in [",", ", ", ";", " ", "\t"] {
            assert_eq!(assert_reads(&log(form, delimiter), WANTED, 1.0).lines, 3);
        }
    }
    for form in ["12:34:5@.789,%", "2024-01-02 12:3@,%", "1@0 %", "DATA,%,END", "%,"] {
        assert_warns(&assert_reads(&log(form, ","), WANTED, 1.0), &[]);
    }
}

#[test]
fn a_number_that_only_rises_is_a_time_stamp() {
    for form in ["@0,%", "@,17@000.5,%", "t=9@0,%", "Line @,%"] {
        let recording = assert_reads(&log(form, ","), WANTED, 1.0);
        assert_warns(&recording, &["taken for a time or a count"]);
    }
    let all = parse(&log("@0,%", ","), Wanted { length: Some(129), ..WANTED }).unwrap();
    assert_eq!(values(&all)[..2], [10.0, 901.0]);

    assert_reads(&log("1@.345\t%", "\t"), WANTED, 1.0);
    assert_refused(&log("%", ","), Wanted { length: Some(100), ..WANTED }, "give --pixels");

    let one = format!("51230,{}", list(",", 0));
    assert_warns(&parse(&one, WANTED).unwrap(), &["each row has 129 values"]);
    assert_reads(&one, Wanted { length: Some(PIXELS), ..WANTED }, 0.0);

    let odd_length = |rows: usize, step: usize| {
        let row = |at: usize| format!("{},{}{}\n", at * step, at % 2, ",5,7".repeat(50));
        values(&parse(&String::from_iter((0..rows).map(row)), WANTED).unwrap()).len()
    };
    assert_eq!([odd_length(12, 1), odd_length(3, 20), odd_length(3, 1)], [101, 101, 102]);
}

#[test]
fn headings_may_number_the_pixels() {
    let body = log("@0,%,25.5", ",");
    let names: [fn(usize) -> String; 5] = [
        |at| format!("px{at}"),
        |at| format!("Pixel {}", at + 1),
        |at| format!("camera[{at}]"),
        |at| at.to_string(),
        |at| format!("{}.25", 800 - 2 * at),
    ];
    for name in names {
        let heading = format!("ms,{},temperature\n", line(",", name).trim_end());
        assert_warns(&assert_reads(&format!("{heading}{body}"), WANTED, 1.0), &[]);
        let twice = format!("{heading}{body}{heading}{body}");
        assert_eq!(assert_reads(&twice, WANTED, 1.0).lines, 6);
    }
}

#[test]
fn a_cell_may_hold_a_whole_line() {
    for (form, delimiter) in [("@,\"[%]\",0", ", "), ("@,%,0", " "), ("@,\"%\",0", ";")] {
        let text = format!("t,camera,speed\n{}", log(form, delimiter));
        for wanted in [WANTED, column("camera"), column("2")] {
            assert_eq!(assert_reads(&text, wanted, 1.0).lines, 3);
        }
        assert_refused(&text, column("kamera"), "they are `t`, `camera`, `speed`");
        assert_eq!(parse(&text[..text.len() - 50], WANTED).unwrap().lines, 2);
    }
    let two = format!("left;right\n{}", log("[1,2,3,4,5,6,7,8,9];[%]", ","));
    assert_refused(&two, WANTED, "choose one with --column");
    assert_reads(&two, column("right"), 1.0);
}

#[test]
fn messages_may_stand_between_the_lines() {
    let boot = "\u{1}\0ÿets Jun  8 2016 00:22:57\nrst:0x1 (POWERON_RESET),boot:0x13\n";
    let text = format!("{boot}{}", log("exposure 1@ ms\n%\n# 1,2,3,4,5,6,7,8,9", ","));
    assert_warns(&assert_reads(&text, WANTED, 1.0), &[]);
}

#[test]
fn a_damaged_line_is_named_and_can_be_left_out() {
    let with = |odd: String| format!("{}\n{odd}\n{}\n", list(",", 0), list(",", 2));
    for (text, cause) in [
        (
            with(list(",", 1).replacen("938,", "", 1)),
            "row 2 has 127 values, but a whole line has 128",
        ),
        (with(list(",", 1).replacen("938", "9x8", 1)), "row 2, column 2: `9x8` is not a number"),
        (with(list(",", 1).replacen("938", "", 1)), "row 2, column 2: the value is missing"),
    ] {
        assert_refused(&text, WANTED, cause);
        assert_refused(&text, WANTED, "that is line 1, which --line can leave out");
        let picks = "0,2".parse().unwrap();
        let lines = Some(&picks);
        assert_eq!(assert_reads(&text, Wanted { lines, ..WANTED }, 1.0).averaged, 2);
    }
    let split = list(",", 0).replacen(",1122,", ",?,", 1).replacen(",1191,", ",?,", 1);
    assert_refused(&split, WANTED, "`?` is not a number");
}

proptest! {
    #![proptest_config(crate::input::seeded())]

    #[test]
    fn a_log_may_be_cut_anywhere(
        form in proptest::sample::select(&["%", "%;", "[%]", "12:00:0@.5 -> %"][..]),
        start in 0..500_usize,
        end in 0..500_usize,
    ) {
        let row = |at: usize| form.replace('@', &at.to_string()).replace('%', &list(";", 0)) + "\r\n";
        let text = String::from_iter((0..5).map(row));
        let recording = assert_reads(&text[start..text.len() - end], WANTED, 0.0);
        prop_assert!(recording.lines >= 3);
        if start > 20 && end > 8 {
            assert_warns(&recording, &["row 1 is cut short", "row 5 is cut short"]);
        }
    }
}

#[test]
fn a_cut_within_the_outermost_number_is_noticed() {
    let text = String::from_iter((0..4).map(|_| list(",", 0) + "\n"));
    let recording = assert_reads(&text[1..text.len() - 2], WANTED, 0.0);
    assert_warns(&recording, &["row 1 seems to be cut", "row 4 seems to be cut"]);
    assert_eq!(assert_reads(text.trim_end(), WANTED, 0.0).lines, 4);
}
