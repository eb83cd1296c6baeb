//! The calibration record.

use std::time::Duration;

use linescan_analysis::record::{Draft, Record, RecordError};
use linescan_analysis::{Error, Signal, WavelengthAxis};
use linescan_core::pipeline::{Coefficients, Correction, Knot, U3F13};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::assert_near;

/// Packed from the documented layout with Python's `struct` and `zlib`. It must open for ever.
const FORMAT_1: &[u8] = include_bytes!("../fixtures/format-1.cal");

fn knots() -> [Knot; 3] {
    [Knot::new(0, 0), Knot::new(2000, 2000), Knot::new(3600, 4000)]
}

/// The fixture with other bytes at an offset, and a checksum that matches them.
fn altered(offset: usize, bytes: &[u8]) -> Vec<u8> {
    let mut body = FORMAT_1[..FORMAT_1.len() - 4].to_vec();
    body[offset..offset + bytes.len()].copy_from_slice(bytes);
    body.extend(crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&body).to_le_bytes());
    body
}

#[test]
fn format_1_is_read_at_any_alignment_within_a_page() {
    for offset in 0..8 {
        let page = [&[0; 8][..offset], FORMAT_1, &[0xff; 99]].concat();
        let record = Record::open(&page[offset..]).unwrap();
        assert_eq!(
            (record.sensor(), record.pixels(), record.as_bytes()),
            ("TSL1401CL", 4, FORMAT_1)
        );
        assert_eq!(record.exposure(), Some(Duration::from_millis(5)));
        assert_eq!(
            (record.wavelengths().unwrap().at(2.0), record.trusted()),
            (404.5, Some(0.5..=2.75))
        );
        assert!(record.bad_pixels().eq([2, 3]) && record.linearity().eq(knots()));

        let mut line = [Signal::ZERO; 4];
        record.apply(&[4095_u16, 2920, 500, 4095], 4095, &mut line).unwrap();
        // 2799.5 above the dark is straightened to 2999.375, and the gain is 1.5.
        assert_eq!(
            line,
            [Signal::SATURATED, Signal::from_f32(4499.0625), Signal::BAD, Signal::BAD]
        );
    }
}

#[test]
fn format_1_is_written_byte_for_byte() {
    let dark = [100.into(), Signal::from_f32(120.5), Signal::BAD, 90.into()];
    let (gains, knots) = ([1.0, 1.5, 1.0, 0.0].map(U3F13::from_num), knots());
    let axis = WavelengthAxis::from_coefficients(&[400.0, 2.5, -0.125]).unwrap();
    let draft =
        Draft::new("TSL1401CL", 4).exposure(Duration::from_millis(5)).wavelengths(axis, 0.5..=2.75);
    let draft = draft.dark(&dark).gains(&gains).linearity(&knots);
    assert_eq!(draft.write(&mut [0; 999]), Ok(FORMAT_1));
    assert_eq!(
        draft.write(&mut [0; 99]),
        Err(RecordError::CutShort { needed: FORMAT_1.len(), actual: 99 })
    );
}

#[test]
fn an_empty_record_changes_nothing() {
    let bytes: Vec<_> = Draft::new("", 2).bytes().unwrap().collect();
    let record = Record::open(&bytes).unwrap().for_sensor("any", 2).unwrap();
    assert!(record.dark().is_none() && record.gains().is_none() && record.wavelengths().is_none());
    let mut line = [Signal::from(-7), Signal::SATURATED];
    record.apply_in_place(&mut line).unwrap();
    assert_eq!((line, record.exposure()), ([Signal::from(-7), Signal::SATURATED], None));
    assert_eq!(
        record.apply_in_place(&mut line[..1]),
        Err(Error::Length { expected: 2, actual: 1 })
    );
}

#[test]
fn every_cut_and_every_flipped_bit_is_refused_with_its_reason() {
    for length in 1..FORMAT_1.len() {
        let error = Record::open(&FORMAT_1[..length]).unwrap_err();
        assert!(
            matches!(error, RecordError::CutShort { actual, .. } if actual == length),
            "{error}"
        );
    }
    for bit in 0..8 * FORMAT_1.len() {
        let mut bytes = FORMAT_1.to_vec();
        bytes[bit / 8] ^= 1 << (bit % 8);
        match (bit / 8, Record::open(&bytes).unwrap_err()) {
            (..8, RecordError::NotARecord)
            | (8.., RecordError::Damaged)
            | (12..16, RecordError::CutShort { .. }) => {}
            (byte, error) => panic!("byte {byte}: {error}"),
        }
    }
    for blank in [&[][..], &[0xff; 4096], &[0; 4096]] {
        assert_eq!(Record::open(blank).err(), Some(RecordError::NotARecord));
    }
}

#[test]
fn a_newer_record_and_one_for_another_sensor_are_refused() {
    assert_eq!(Record::open(&altered(8, &[2])).err(), Some(RecordError::Newer { format: 2 }));
    let open = |name, pixels| Record::open(FORMAT_1).unwrap().for_sensor(name, pixels).err();
    assert_eq!([open("tsl1401cl", 4), open("", 4)], [None, None]);
    assert_eq!(open("TSL1402R", 4), Some(RecordError::OtherSensor));
    assert_eq!(open("TSL1401CL", 5), Some(RecordError::OtherLength { recorded: 4, actual: 5 }));
}

#[test]
fn nonsense_under_a_right_checksum_is_refused() {
    for (offset, bytes, words) in [
        (8, &[0][..], "format 0"),
        (16, &[0xff; 4], "pixels"),
        (16, &[5], "shorter than"),
        (20, &[15], "unknown part"),
        (22, &[2], "longer than"),
        (32, &[0xff], "UTF-8"),
        (32, &[0x1b], "control"),
        (64, &f64::NAN.to_le_bytes(), "finite"),
        (80, &(-1_f64).to_le_bytes(), "turn back"),
        (116, &9_f32.to_le_bytes(), "trusted span"),
        (152, &[0; 4], "must rise"),
    ] {
        let error = Record::open(&altered(offset, bytes)).unwrap_err().to_string();
        assert!(error.contains(words), "{offset}: {error}");
    }
}

#[test]
fn a_draft_that_could_not_be_read_is_not_written() {
    let axis = WavelengthAxis::from_coefficients(&[400.0, -1.0]).unwrap();
    let many: Vec<_> = (0..33).map(|code| Knot::new(code, code)).collect();
    for (draft, words) in [
        (Draft::new("", 0), "pixels"),
        (Draft::new("a name that goes on for too long.", 1), "32 bytes"),
        (Draft::new("", 2).dark(&[Signal::ZERO]), "2 pixels and not 1"),
        (Draft::new("", 999).wavelengths(axis, 0.0..=9.0), "positive"),
        (Draft::new("", 1).linearity(&many), "32 linearity"),
        (Draft::new("", 1).exposure(Duration::MAX), "too long"),
    ] {
        let error = draft.write(&mut [0; 999]).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

proptest! {
    #[test]
    fn a_correction_survives_storage(pixels in vec((-99.0..3000_f32, 1000.0..2000_f32, 0..4200_u16), 8..40)) {
        let mut dark: Vec<_> = pixels.iter().map(|&(dark, ..)| Signal::from_f32(dark)).collect();
        let mut flat: Vec<_> = pixels.iter().map(|&(dark, light, _)| Signal::from_f32(dark + light)).collect();
        let raw: Vec<_> = pixels.iter().map(|&(.., raw)| raw).collect();
        flat[1] = dark[1];
        let mut table = vec![Coefficients::IDENTITY; raw.len()];
        let mut correction = Correction::new(&mut table, 4095);
        correction.set_flat(&flat, &dark).unwrap();
        dark[2] = Signal::SATURATED;
        correction.set_dark(&dark).unwrap();
        let (mut expected, mut line) = (dark.clone(), dark);
        correction.apply(&raw, &mut expected).unwrap();

        let bytes: Vec<_> = Draft::new("", raw.len()).correction(&table).bytes().unwrap().collect();
        let record = Record::open(&bytes).unwrap();
        prop_assert!(record.coefficients().eq(table));
        record.apply(&raw, 4095, &mut line).unwrap();
        for (actual, expected) in line.into_iter().zip(expected) {
            match actual.to_f32().zip(expected.to_f32()) {
                Some((actual, expected)) => assert_near(actual, expected.into(), 1.0 / 128.0),
                None => prop_assert_eq!(actual, expected),
            }
        }
    }

    #[test]
    fn no_contents_make_the_reader_panic(offset in 16..160_usize, bytes in any::<[u8; 4]>()) {
        if let Ok(record) = Record::open(&altered(offset, &bytes)) {
            let mut line = vec![Signal::from(8_000_000); record.pixels()];
            prop_assert_eq!(record.apply_in_place(&mut line), Ok(()));
        }
    }
}
