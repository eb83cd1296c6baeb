//! The checks of the instrument's property tests, for a fuzzer to draw the bytes of.

#[expect(dead_code, reason = "the instrument's tests use the rest")]
#[path = "../../../crates/linescan-instrument/tests/suite/host.rs"]
mod host;
#[path = "../../../crates/linescan-instrument/tests/suite/invariants/mod.rs"]
mod invariants;

pub fn commands(bytes: &[u8]) {
    invariants::commands::check(bytes);
}

pub fn reader(bytes: &[u8]) {
    invariants::reader::check(bytes);
}

pub fn record(bytes: &[u8]) {
    invariants::record::check(bytes);
    // Whole records can then be the seeds.
    if let Some((body, _checksum)) = bytes.split_last_chunk::<4>() {
        invariants::record::check(body.get(invariants::record::PREFIX_BYTES..).unwrap_or_default());
    }
}
