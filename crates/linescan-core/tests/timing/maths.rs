use std::time::Duration;

use linescan_core::rule::{Bound, Rule, Unit};
use linescan_core::time::nanoseconds;
use linescan_core::waveform::{Bits, Equations};
use linescan_core::{Flags, Hertz, LineInfo, Nanos};

const LEAST: Rule = Rule::at_least("x", Unit::Nanoseconds, "why");
const MOST: Rule = Rule::at_most("x", Unit::Hertz, "why");
const EXACT: Rule = Rule::exactly("x", Unit::Count, "why");

#[test]
fn times_round_towards_legality_and_saturate() {
    assert_eq!(
        [Hertz::khz(3), Hertz::mhz(3), Hertz::mhz(5_000)].map(Hertz::as_hz),
        [3_000, 3_000_000, u32::MAX]
    );
    assert_eq!(
        [0, 3, 8_000_000].map(|hz| Hertz::hz(hz).period().as_ns()),
        [u32::MAX, 333_333_334, 125]
    );
    assert_eq!(
        [0, 1, 3, u64::MAX].map(|clocks| Hertz::mhz(3).periods_ns(clocks)),
        [0, 334, 1_000, u64::MAX]
    );
    assert_eq!(Hertz::hz(0).periods_ns(1), u64::MAX);
    assert_eq!([24, 25, 74, 75].map(|ns| Hertz::mhz(20).clocks_in(ns)), [0, 1, 1, 2]);
    assert_eq!(Hertz::mhz(2_000).clocks_in(u64::MAX), u64::MAX);
    assert_eq!([Duration::new(2, 5), Duration::MAX].map(nanoseconds), [2_000_000_005, u64::MAX]);

    let (short, long) = (Nanos::ns(5), Nanos::us(2));
    assert_eq!(
        [short.plus(long), long.minus(short), short.minus(long), short.half()],
        [2_005, 1_995, 0, 3].map(Nanos::ns)
    );
    assert_eq!(
        [short.at_least(long), long.at_least(short), short.at_most(long), long.at_most(short)],
        [long, long, short, short]
    );
    assert_eq!(Nanos::us(u32::MAX).plus(short), Nanos::ns(u32::MAX));
}

#[test]
fn the_limit_itself_is_legal() {
    let verdicts = |rule: &'static Rule| [9, 10, 11].map(|value| rule.check(10, value).is_ok());
    assert_eq!(
        [&LEAST, &MOST, &EXACT].map(verdicts),
        [[false, true, true], [true, true, false], [false, true, false]]
    );
    let error = MOST.check(10, 11).unwrap_err();
    let rule = error.rule();
    assert_eq!((error.limit(), error.value()), (10, 11));
    assert_eq!(
        (rule.name(), rule.source(), rule.unit(), rule.bound()),
        ("x", "why", Unit::Hertz, Bound::AtMost)
    );
}

#[test]
fn messages_give_numbers_exactly() {
    for (error, text) in [
        (LEAST.check(1_000, 999), "at least 1 µs, not 999 ns"),
        (LEAST.check(10_000_001, 0), "at least 10.000001 ms, not 0 ns"),
        (LEAST.check(u64::MAX, 1_500_000_000), "at least 18446744073.709551615 s, not 1.5 s"),
        (MOST.check(999, 1_020), "at most 999 Hz, not 1.02 kHz"),
        (MOST.check(100_000, 1_000_000), "at most 100 kHz, not 1 MHz"),
        (EXACT.check(1_280, 1_000), "1280, not 1000"),
    ] {
        assert_eq!(error.unwrap_err().to_string(), format!("x must be {text} (why)"));
    }
    // A message that is too long ends with a whole character.
    let wordy: &Rule =
        Box::leak(Box::new(Rule::exactly("ab", Unit::Count, "µ".repeat(150).leak())));
    let cut = wordy.check(1, 22).unwrap_err().to_string();
    assert_eq!(cut, format!("ab must be 1, not 22 ({}", "µ".repeat(117)));
    assert_eq!(wordy.check(1, 2).unwrap_err().to_string().len(), 255);
}

#[test]
#[should_panic(expected = "x must be 1, not 2 (why)")]
fn checked_panics_with_the_message_at_run_time() {
    EXACT.check(1, 2).unwrap_err().fail_build();
}

#[test]
fn equations_bound_the_exposure_and_the_line_period() {
    const HOUR: u64 = 3_600_000_000_000;
    let open = Equations::new(&LEAST, 100, 30, Hertz::hz(7));
    let bounded = open.at_most(&MOST, 900).streaming(250);
    let limit = |equations: Equations, exposure, period| {
        equations.check(exposure, period).err().map(|it| it.limit())
    };
    assert_eq!(
        [99, 100, HOUR, HOUR + 1].map(|ns| limit(open, ns, None)),
        [Some(100), None, None, Some(HOUR)]
    );
    assert_eq!([900, 901].map(|ns| limit(bounded, ns, None)), [None, Some(900)]);
    assert_eq!(
        [229, 230, HOUR + 1].map(|ns| limit(open, 200, Some(ns))),
        [Some(230), None, Some(HOUR)]
    );

    for (equations, period, figures) in [
        (open, None, [200, 100, HOUR, 200]),
        (bounded, None, [200, 100, 900, 250]),
        (bounded, Some(500), [200, 100, 470, 500]),
        (bounded, Some(2_000), [200, 100, 900, 2_000]),
    ] {
        let it = equations.schedule(200, period);
        assert_eq!(
            [it.exposure(), it.min_exposure(), it.max_exposure(), it.line_period()]
                .map(nanoseconds),
            figures
        );
        assert_eq!(
            (it.line_rate(), it.sample_rate(), it.min_exposure_rule()),
            (1e9 / figures[3] as f32, Hertz::hz(7), &LEAST)
        );
    }
}

#[test]
fn bits_come_in_their_stated_order() {
    let first = |bits: Bits<'_>, count| {
        String::from_iter((0..count).map(|cycle| if bits.get(cycle) { '1' } else { '0' }))
    };
    assert_eq!([true, false].map(|bit| first(Bits::all(bit), 3)), ["111", "000"]);
    assert_eq!([Bits::all(true), Bits::word(1)].map(|bits| bits.is_steady()), [true, false]);
    assert_eq!(first(Bits::word(0x8000_0006), 34), format!("011{}100", "0".repeat(28)));
    assert_eq!(first(Bits::reversed(&[0b1000_0011, 0b0100_0000]), 17), "01000000100000110");
    assert_eq!(first(Bits::lookup(&[1, 2, 3, 32, 0, 33], 0x8000_0005), 7), "1011000");
}

#[test]
fn a_line_tells_its_facts() {
    assert_eq!(
        [100, 1_290, 1_291].map(|ns| Flags::overrun(1_280, ns).to_string()),
        ["", "", "OVERRUN"]
    );
    assert_eq!(format!("{:?}", Flags::GAP | Flags::SLOW_CLOCK), "Flags(SLOW_CLOCK | GAP)");
    let (start, exposure) = (Duration::from_secs(3), Duration::from_micros(4));
    let info = LineInfo::new(7, start, exposure, Flags::GAP);
    assert_eq!(
        (info.sequence(), info.timestamp(), info.exposure(), info.flags()),
        (7, start, exposure, Flags::GAP)
    );
    assert_eq!((info.exposure_ns(), info.missed(), info.read()), (4_000, 0, 0));
}
