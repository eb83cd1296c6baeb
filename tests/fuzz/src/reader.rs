#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| linescan_fuzz::reader(bytes));
