//! Writes each labelled code block of the ADC page to a file of that name.

use std::path::Path;
use std::{env, fs, io};

const PAGE: &str = "../../docs/adc.md";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={PAGE}");
    let out = env::var_os("OUT_DIR").expect("cargo sets it");
    for block in fs::read_to_string(PAGE)?.split("```rust").skip(1) {
        let (label, rest) = block.split_once('\n').expect("a block has lines");
        let (code, _) = rest.split_once("```").expect("a block ends");
        assert!(!label.is_empty(), "a block without a label would go unchecked:\n{code}");
        fs::write(Path::new(&out).join(label.trim()), code)?;
    }
    Ok(())
}
