use anyhow::Result;
use proptest::prelude::*;

use super::{Header, Shape};
use crate::input::text::Rows;

const PLAIN: &str = "$timescale 1us $end $var wire 1 ! CLK $end $enddefinitions $end\n";

/// As sigrok-cli 0.7.2 lays it out.
const SIGROK: &str = "META samplerate: 24000000
$date Mon Jan  1 00:00:00 2024 $end
$version libsigrok 0.5.2 $end
$comment
  Acquisition with 2/9 channels at 24 MHz
$end
$timescale 100 ps $end
$scope module libsigrok $end
$var wire 1 # D0 $end
$var wire 1 $ SI pin $end
$upscope $end
$enddefinitions $end
#0 1# 0$
A0: -10.0000 V DC
#417 0#
#8333
";

/// As Saleae Logic 2 lays it out, with a trigger at zero and a gap.
const LOGIC: &str = "Time [s],Channel 0,SI pin
-0.000001000,0,1
0.000000042,1,1
0.000000125,X,0
1.000000000,X,0
";

type Seen = (u64, usize, Option<bool>);

fn read(bytes: &[u8]) -> Result<(Header, Vec<Seen>)> {
    let (header, mut trace) = super::read(Rows::new(bytes)?)?;
    let mut changes = Vec::new();
    while let Some(change) = trace.next()? {
        changes.push((change.time_ps, change.signal, change.level(0)));
    }
    Ok((header, changes))
}

#[test]
fn sigroks_liberties_are_accepted() {
    let (header, changes) = read(SIGROK.as_bytes()).unwrap();
    assert_eq!(header.sample_rate, Some(24e6));
    let remarked = SIGROK.replace("MHz", "MHz, on the bench");
    assert_eq!(read(remarked.as_bytes()).unwrap().0.sample_rate, Some(24e6));
    assert_eq!(header.channels[1].name, "SI pin");
    assert_eq!(changes, [(0, 0, Some(true)), (0, 1, Some(false)), (41_700, 0, Some(false))]);
}

#[test]
fn a_simulators_dump_is_read() {
    let text = "$timescale\n 10 fs\n$end $scope module top $end $var reg 1 ! clk $end
        $var wire 8 \" bus [7:0] $end $scope module chip $end $var wire 1 ! c $end
        $upscope $end $upscope $end $enddefinitions $end
        $dumpvars x! b1x \" $end #300 b1 ! $comment #1 $end #500 0!";
    let (header, changes) = read(text.as_bytes()).unwrap();
    let channels: Vec<_> =
        header.channels.iter().map(|c| (c.paths().last().unwrap(), c.signal, c.shape)).collect();
    let byte = Shape::Vector { left: 7, right: 0 };
    let expected =
        [("top.clk", 0, Shape::Bit), ("top.bus", 1, byte), ("top.chip.c", 0, Shape::Bit)];
    assert_eq!(channels, expected.map(|(path, signal, shape)| (path.into(), signal, shape)));
    assert_eq!(changes, [(0, 0, None), (0, 1, None), (3, 0, Some(true)), (5, 0, Some(false))]);
}

#[test]
fn a_short_value_is_filled_on_the_left() {
    let levels = |digits: &[u8]| {
        [0, 1, 100].map(|place| super::Change { time_ps: 0, signal: 0, digits }.level(place))
    };
    assert_eq!(levels(b"10"), [Some(false), Some(true), Some(false)]);
    assert_eq!(levels(b"z1"), [Some(true), None, None]);
    assert_eq!(levels(b""), [None; 3]);
}

#[test]
fn a_table_is_read_however_it_was_saved() {
    let times = |new: [&str; 4]| {
        let old = ["-0.000001000", "0.000000042", "0.000000125", "1.000000000"];
        old.iter().zip(new).fold(LOGIC.to_owned(), |text, (old, new)| text.replace(old, new))
    };
    let files = [
        LOGIC.to_owned(),
        LOGIC.replace(',', ", ").replace(" [s]", "[s]"),
        LOGIC.replace(',', ";").replace('.', ","),
        LOGIC.replace(',', "\t").replace("SI pin", "\"SI pin\""),
        format!("Bench 2, $5 probe\n\n{}", LOGIC.replace('\n', ",,\n,,,,\n")),
        format!("{LOGIC}1.5,1"),
        times(["-1E-06", "4.2E-08", "1.25e-7", "1"]),
        times(["-1", ".042", "0.125", "1e6"]).replace("[s]", "(µs)"),
        times(["1700000000.999999", "1700000001.000000042", "1700000001.000000125", "1700000002"]),
        times([
            "2024-12-31T23:59:59.999999000+00:00",
            "2025-01-01T00:00:00.000000042+00:00",
            "2025-01-01T00:00:00.000000125+00:00",
            "2025-01-01T00:00:01.000000000+00:00",
        ]),
    ];
    let (low, high) = (Some(false), Some(true));
    let expected = [
        (0, 1, low),
        (0, 2, high),
        (1_042_000, 1, high),
        (1_125_000, 1, None),
        (1_125_000, 2, low),
    ];
    for file in files {
        let (header, changes) = read(file.as_bytes()).unwrap();
        let names = Vec::from_iter(header.channels.iter().map(|channel| &channel.name));
        assert_eq!(names, ["Channel 0", "SI pin"], "{file}");
        assert_eq!(changes, expected, "{file}");
    }
}

#[test]
fn a_column_of_voltages_or_remarks_is_no_bit() {
    let (header, changes) = read(b"Time [s],AO,CLK,Remark\n0,3.28,1,ok\n1,0,0\n").unwrap();
    let shapes = Vec::from_iter(header.channels.iter().map(|channel| channel.shape));
    assert_eq!(shapes, [Shape::Other, Shape::Bit, Shape::Other]);
    assert_eq!(changes, [(0, 2, Some(true)), (1_000_000_000_000, 2, Some(false))]);
}

#[test]
fn a_last_word_that_was_cut_off_is_dropped() {
    for end in ["#1", "0", "#"] {
        let (_, changes) = read(format!("{PLAIN}#20 1!\n{end}").as_bytes()).unwrap();
        assert_eq!(changes, [(20_000_000, 0, Some(true))]);
    }
}

#[test]
fn damage_is_named_with_its_row() {
    for (text, cause) in [
        (format!("{PLAIN}#20\n#10\n"), "row 3: `#10` is not a time from #20 on"),
        (format!("{PLAIN}1?\n"), "row 2: the identifier `?`"),
        (format!("{PLAIN}#99999999999999999\n"), "100 days"),
        (format!("{PLAIN}what\n"), "row 2"),
        (PLAIN.replace("1us", "1 furlong"), "not a timescale"),
        (PLAIN.replace("$timescale", "$date"), "no `$timescale`"),
        ("time,CLK\n0,1\n".into(), "names the time and its unit"),
        (PLAIN.replace("$enddefinitions", "$comment"), "ends within its header"),
        (LOGIC.replace("0.000000125", "0.00000001"), "row 4: `0.00000001` is before the row"),
        (LOGIC.replace("0.000000125", "soon"), "row 4: `soon` is not a time"),
        (LOGIC.replace("0.000000125", "#VALUE!"), "row 4: `#VALUE!` is not a time"),
        (LOGIC.replace("1.000000000", "1e9"), "100 days"),
        (LOGIC.replace(",1,1", ",3.28,1"), "row 3: `3.28` under `Channel 0` is not 0, 1 or X"),
        (LOGIC.replace(",1,1", ",1"), "row 3: it has 2 cells, not 3"),
        (LOGIC.replace('.', ","), "row 2: it has 4 cells"),
    ] {
        let message = format!("{:#}", read(text.as_bytes()).unwrap_err());
        assert!(message.contains(cause), "{message}");
    }
}

proptest! {
    #![proptest_config(crate::input::seeded())]

    #[test]
    fn no_bytes_cause_a_panic(
        sample in prop::sample::select(&[SIGROK, LOGIC][..]),
        bytes: Vec<u8>,
        at: prop::sample::Index,
        cut in 0..20usize,
    ) {
        let (head, tail) = sample.as_bytes().split_at(at.index(sample.len()));
        for file in [[head, &bytes, &tail[cut.min(tail.len())..]].concat(), bytes] {
            if let Ok((_, changes)) = read(&file) {
                prop_assert!(changes.is_sorted_by_key(|change| change.0));
            }
        }
    }

    #[test]
    fn nothing_like_a_table_causes_a_panic(
        body in r#"(-?[0-9]{0,22}[.:]?[0-9]{0,22}(e-?[0-9]{1,3})?(,[01X"]?){1,3}\n){0,5}"#,
    ) {
        if let Ok((_, changes)) = read(format!("Time [s],a,b\n{body}").as_bytes()) {
            prop_assert!(changes.is_sorted_by_key(|change| change.0));
        }
    }

    #[test]
    fn nothing_like_a_trace_causes_a_panic(
        body in r"((#[0-9]{0,21}|[01xbrµ]!?|!|\$end|\$comment|\$dumpvars)[ \n]){0,20}",
    ) {
        if let Ok((_, changes)) = read(format!("{PLAIN}{body}").as_bytes()) {
            prop_assert!(changes.is_sorted_by_key(|change| change.0));
        }
    }
}
