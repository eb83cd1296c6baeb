//! Seeded property tests of the command parser, the stream reader and the calibration record.

use std::time::Duration;

use linescan_analysis::record::{Draft, Record};
use linescan_analysis::{Signal, WavelengthAxis};
use linescan_core::pipeline::{Knot, U3F13};
use linescan_instrument::{MAX_COMMAND, Part, Settings};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::invariants::{commands, reader, record};
use crate::manual;

const VALUES: &[&str] = &[
    "",
    "0",
    "1",
    "2",
    "4",
    "12",
    "255",
    "65535",
    "4294967295",
    "1e-9",
    "10us",
    "3ms",
    "1.5",
    "1e4",
    "18e9",
    "-1",
    "800kHz",
    "4MHz",
    "MIN",
    "MAX",
    "DEF",
    "NONE",
    "ON",
    "ONCE",
    "MRDI",
    "BRAI",
    "ROI",
    "EDGE",
    "GATE",
    "ENC",
    "ALT",
    "SPI",
    "PAR",
    "DUAL",
    "LOW",
    "NEG",
    "VIDEO",
    "CLK,9",
    "1,0",
    "\"",
    "#13abc",
    "#3999",
];

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(5025), failure_persistence: None, ..Config::default() }
}

/// Commands of the manual with any value, and junk, after the choice of a sensor.
fn session() -> impl Strategy<Value = Vec<u8>> {
    let command = (select(manual::headers()), select(&[" ", " ", " ", "? "][..]), select(VALUES));
    let piece = prop_oneof![
        30 => command.prop_map(|(header, mark, value)| format!("{header}{mark}{value}").into()),
        2 => vec(any::<u8>(), 0..12),
        1 => (MAX_COMMAND - 30..MAX_COMMAND + 3).prop_map(|length| vec![b' '; length]),
    ];
    let pieces = vec((piece, select(&["\n", "\n", "\r\n", ";", ";:"][..])), 0..40);
    (select(Vec::from_iter(Part::all())), pieces).prop_map(|(part, pieces)| {
        let pieces = pieces.into_iter().flat_map(|(piece, end)| [piece, end.into()].concat());
        format!("TYPE {}\n", part.name()).bytes().chain(pieces).collect()
    })
}

fn lines() -> impl Strategy<Value = Vec<(u32, Vec<u16>)>> {
    let code = prop_oneof![any::<u16>(), Just(u16::from_le_bytes(*b"#7")), Just(0x0a0a)];
    vec((any::<u32>(), vec(code, 0..=40)), 1..6)
}

/// A record with any of its parts.
fn records() -> impl Strategy<Value = Vec<u8>> {
    let pixels = vec((-99.0..5000_f32, any::<u16>()), 2..9);
    (pixels, any::<[bool; 4]>(), any::<u32>()).prop_map(|(pixels, parts, micros)| {
        let dark = Vec::from_iter(pixels.iter().map(|&(dark, _)| Signal::from_f32(dark)));
        let gains = Vec::from_iter(pixels.iter().map(|&(_, gain)| U3F13::from_bits(gain)));
        let axis = WavelengthAxis::from_coefficients(&[400.0, 2.5, -0.01]).unwrap();
        let knots = [Knot::new(0, 0), Knot::new(2000, 2000), Knot::new(3600, 4000)];
        let [has_axis, has_dark, has_gains, has_knots] = parts;
        let draft =
            Draft::new("TCD1304", dark.len()).exposure(Duration::from_micros(micros.into()));
        let draft = if has_axis { draft.wavelengths(axis, 0.0..=1.0) } else { draft };
        let draft = if has_dark { draft.dark(&dark) } else { draft };
        let draft = if has_gains { draft.gains(&gains) } else { draft };
        let draft = if has_knots { draft.linearity(&knots) } else { draft };
        draft.bytes().unwrap().collect()
    })
}

/// Places, and what to flip there.
fn flips() -> impl Strategy<Value = Vec<(Index, u8)>> {
    vec((any::<Index>(), 1..=u8::MAX), 1..5)
}

fn flipped(bytes: &[u8], flips: &[(Index, u8)]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    flips.iter().for_each(|(place, bits)| *place.get_mut(&mut bytes) ^= bits);
    bytes
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_commands_upset_the_instrument(bytes in session()) {
        commands::check(&bytes);
    }

    #[test]
    fn a_time_is_read_exactly_in_any_unit(
        ns in 0..1_000_000_000_000_000_u64,
        (unit, places) in select(&[("", 9), ("s", 9), (" MS", 6), ("us", 3)][..]),
    ) {
        let (whole, fraction) = (ns / 10_u64.pow(places), ns % 10_u64.pow(places));
        let width = places as usize;
        for number in [format!("{whole}.{fraction:0width$}"), format!("{ns}E-{places}")] {
            let settings: Settings = format!("EXP {number}{unit}").parse().unwrap();
            prop_assert_eq!(settings.exposure, Some(Duration::from_nanos(ns)));
            prop_assert_eq!(settings.to_string().parse(), Ok(settings));
        }
    }

    #[test]
    fn a_reader_that_joins_at_any_byte_gets_every_later_line(lines in lines(), start: Index) {
        let blocks = Vec::from_iter(lines.iter().map(|line| reader::block(line, 0)));
        let start = 1 + start.index(blocks[0].len());
        let (found, skipped) = reader::read(&blocks.concat()[start..], 64);
        prop_assert_eq!(found, &lines[1..]);
        if lines.len() > 1 {
            prop_assert_eq!(skipped as usize, blocks[0].len() - start);
        }
    }

    #[test]
    fn damage_costs_a_stream_only_the_lines_that_it_hits(lines in lines(), flips in flips()) {
        let blocks = Vec::from_iter(lines.iter().map(|line| reader::block(line, 0)));
        let damaged = flipped(&blocks.concat(), &flips);
        let mut rest = &damaged[..];
        let spared = lines.iter().zip(&blocks).filter(|(_, block)| {
            let received;
            (received, rest) = rest.split_at(block.len());
            received.starts_with(block.strip_suffix(b"\n").unwrap())
        });
        let spared = Vec::from_iter(spared.map(|(line, _)| line.clone()));
        prop_assert_eq!(reader::read(&[&damaged[..], &[0; 256]].concat(), 5).0, spared);
    }

    #[test]
    fn no_junk_hides_a_line(lines in lines(), flips in flips(), start: Index, end: Index) {
        let stream = Vec::from_iter(lines.iter().flat_map(|line| reader::block(line, 0)));
        let junk = &flipped(&stream, &flips)[start.index(20)..];
        reader::check(&junk[..end.index(junk.len())]);
    }

    #[test]
    fn a_changed_record_is_refused_or_under_a_new_checksum_sound(
        bytes in records(),
        flips in flips(),
    ) {
        let fields = &bytes[record::PREFIX_BYTES..bytes.len() - 4];
        prop_assert!(record::check(fields));
        record::check(&flipped(fields, &flips));
        let damaged = flipped(&bytes, &flips);
        prop_assert_eq!(Record::open(&damaged).is_ok(), damaged == bytes);
    }
}
