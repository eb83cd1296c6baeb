use proptest::prelude::*;

use super::*;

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

type Seen = (u64, usize, Option<bool>);

fn read(bytes: &[u8]) -> Result<(Header, Vec<Seen>)> {
    let (header, mut trace) = Trace::new(Rows::new(bytes)?)?;
    let mut changes = Vec::new();
    while let Some(Change { time_ps, signal, high }) = trace.next()? {
        changes.push((time_ps, signal, high));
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
        header.channels.iter().map(|c| (&*c.scope, c.signal, c.one_bit)).collect();
    assert_eq!(channels, [("top", 0, true), ("top", 1, false), ("chip", 0, true)]);
    assert_eq!(changes, [(0, 0, None), (0, 1, None), (3, 0, Some(true)), (5, 0, Some(false))]);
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
        ("time,CLK\n0,1\n".into(), "not a value change dump"),
    ] {
        let message = format!("{:#}", read(text.as_bytes()).unwrap_err());
        assert!(message.contains(cause), "{message}");
    }
}

proptest! {
    #![proptest_config(crate::input::seeded())]

    #[test]
    fn no_bytes_cause_a_panic(bytes: Vec<u8>, at in 0..SIGROK.len(), cut in 0..20usize) {
        let (head, tail) = SIGROK.as_bytes().split_at(at);
        for file in [[head, &bytes, &tail[cut.min(tail.len())..]].concat(), bytes] {
            if let Ok((_, changes)) = read(&file) {
                prop_assert!(changes.is_sorted_by_key(|change| change.0));
            }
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
