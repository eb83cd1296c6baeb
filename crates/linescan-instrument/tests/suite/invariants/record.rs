//! Any bytes as a calibration record.

use linescan_analysis::Signal;
use linescan_analysis::record::{Draft, Record};

use super::sealed;

/// The magic, the format and the length.
pub(crate) const PREFIX_BYTES: usize = 16;

/// `bytes` are refused or sound, both as a record and as the fields of one with a right checksum.
/// It says whether the second opens.
pub(crate) fn check(bytes: &[u8]) -> bool {
    opens(bytes);
    let numbers = [1, (PREFIX_BYTES + bytes.len() + 4) as u32].map(u32::to_le_bytes).concat();
    opens(&sealed(&[b"LINESCAL", &numbers[..], bytes].concat()))
}

fn opens(bytes: &[u8]) -> bool {
    Record::open(bytes).map(|record| assert_sound(&record)).is_ok()
}

/// It corrects any line, marks its bad pixels, and can be written again as it was.
fn assert_sound(record: &Record<'_>) {
    assert!(Record::open(&record.as_bytes()[..record.as_bytes().len() - 1]).is_err());
    let last = (record.pixels() - 1) as f32;
    if let Some(axis) = record.wavelengths() {
        assert!([0.0, last / 2.0, last].iter().all(|&pixel| axis.at(pixel).is_finite()));
    }
    // A record without a dark line and gains may claim a million pixels in a few bytes.
    if record.pixels() <= 4096 {
        for code in [0, 1000, u16::MAX - 1] {
            let mut line = vec![Signal::ZERO; record.pixels()];
            record.apply(&vec![code; line.len()], u16::MAX, &mut line).unwrap();
            assert!(record.bad_pixels().all(|pixel| line[pixel] == Signal::BAD));
        }
    }

    let (dark, gains) = (record.dark().map(Vec::from_iter), record.gains().map(Vec::from_iter));
    let knots = Vec::from_iter(record.linearity());
    let mut draft = Draft::new(record.sensor(), record.pixels()).linearity(&knots);
    if let Some(exposure) = record.exposure() {
        draft = draft.exposure(exposure);
    }
    if let Some((axis, trusted)) = record.wavelengths().zip(record.trusted()) {
        draft = draft.wavelengths(axis, trusted);
    }
    if let Some(dark) = &dark {
        draft = draft.dark(dark);
    }
    if let Some(gains) = &gains {
        draft = draft.gains(gains);
    }
    assert_eq!(Vec::from_iter(draft.bytes().unwrap()), record.as_bytes());
}
