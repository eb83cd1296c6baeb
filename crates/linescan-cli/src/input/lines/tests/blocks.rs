//! Lines that each take many rows.

use super::support::*;
use crate::input::lines::Wanted;

fn block(frame: usize) -> String {
    rows(|pixel| (code(pixel) + frame).to_string())
}

fn pairs(frame: usize) -> String {
    rows(|pixel| format!("{pixel}\t{}", code(pixel) + frame))
}

#[test]
fn blank_rows_or_labels_part_the_frames() {
    for form in ["%\n", "Frame @\n%", "%END\n", "START\n%END\n\n", "# frame @\n%", "%-----\n"] {
        let framed = |block: fn(usize) -> String| {
            frames(|at| form.replace('@', &at.to_string()).replace('%', &block(at)))
        };
        assert_warns(&assert_reads(&framed(block), WANTED, 1.0), &[]);
        assert_warns(&assert_reads(&framed(pairs), column("2"), 1.0), &[]);
    }
    assert_reads(&format!("{}---\n{}", block(0), block(1)), WANTED, 0.5);
    let stamped = frames(|at| block(at) + "\n").replace('\n', "\n12:00:01.250 -> ");
    assert_reads(&format!("12:00:01.250 -> {stamped}"), WANTED, 1.0);
}

#[test]
fn an_axis_that_starts_again_parts_the_frames() {
    assert_eq!(assert_reads(&frames(pairs), column("2"), 1.0).lines, 3);
    let long = frames(|at| rows(|p| format!("{at},{}.5,{}", 900 - p, code(p) + at)));
    assert_eq!(assert_reads(&format!("frame,nm,light\n{long}"), column("light"), 1.0).lines, 3);
}

#[test]
fn only_the_user_can_part_frames_that_nothing_parts() {
    assert_eq!(values(&parse(&frames(block), WANTED).unwrap()).len(), 3 * PIXELS);
    assert_reads(&frames(block), Wanted { length: Some(PIXELS), ..WANTED }, 1.0);
}

#[test]
fn a_frame_may_wrap_over_rows() {
    let wrapped = |at: usize, width: usize| {
        let end = |pixel: usize| if (pixel + 1) % width == 0 { "\n" } else { " " };
        String::from_iter((0..PIXELS).map(|pixel| format!("{}{}", code(pixel) + at, end(pixel))))
    };
    assert_reads(&frames(|at| wrapped(at, 16) + "\n"), WANTED, 1.0);
    assert_reads(&frames(|at| format!("Frame {at}\n{}\n", wrapped(at, 10))), WANTED, 1.0);
    assert_reads(&frames(|at| format!("[{}]\n", wrapped(at, 18))), WANTED, 1.0);
    assert_reads(&frames(|at| wrapped(at, 4)), Wanted { length: Some(PIXELS), ..WANTED }, 1.0);
}

#[test]
fn a_block_that_is_cut_at_either_end_is_left_out() {
    for (block, wanted) in [(block as fn(usize) -> String, WANTED), (pairs, column("2"))] {
        for between in ["\n", "Frame\n"] {
            let text = String::from_iter([9, 0, 2, 9].map(|at| block(at) + between));
            let recording = assert_reads(&text[201..text.len() - 203], wanted, 1.0);
            assert_eq!(recording.lines, 2);
            assert!(recording.warnings.len() >= 2, "{:?}", recording.warnings);
        }
    }
    let short = format!("{}\n{}\n{}", block(0), &block(1)[4..], block(2));
    assert_refused(&short, WANTED, "the block in rows 130 to 256 has 127 values");
}

#[test]
fn stray_blank_rows_part_nothing() {
    let with_blank = |text: String, after: usize| {
        let end = |at: usize| if at + 1 == after { "\n\n" } else { "\n" };
        String::from_iter(text.lines().enumerate().flat_map(|(at, row)| [row, end(at)]))
    };
    assert_reads(&with_blank(block(0), 100), WANTED, 0.0);
    assert_reads(&with_blank(pairs(0), 64), column("2"), 0.0);
    assert_reads(&block(0).replace('\n', "\r\r\n"), WANTED, 0.0);
    assert_refused(&with_blank(block(0) + "5\n", 100), WANTED, "--line-length 129 if it is one");
}

#[test]
fn a_second_table_is_not_read() {
    let first = format!("nm;counts\n{}", pairs(0).replace('\t', ";"));
    for second in [
        format!("end\ngains\n{}", "0.5\n".repeat(1000)),
        format!("\n{}", "1;2;3\n".repeat(200)),
        format!("nm;gain\n{}", pairs(7).replace('\t', ";")),
    ] {
        let recording = assert_reads(&format!("{first}{second}"), column("counts"), 0.0);
        assert_warns(&recording, &["it is another table"]);
    }
    assert_reads(&format!("{first}nm\tgain\n{}", pairs(7)), column("gain"), 7.0);
}
