//! Gathers the code blocks of the manual's pages into a file for each label.

use std::collections::BTreeMap;
use std::path::Path;
use std::{env, fs, io};

const PAGES: [&str; 2] = ["../../docs/adc.md", "../../docs/storing.md"];

fn main() -> io::Result<()> {
    let mut files = BTreeMap::<String, String>::new();
    for page in PAGES {
        println!("cargo::rerun-if-changed={page}");
        for block in fs::read_to_string(page)?.split("```rust").skip(1) {
            let (label, rest) = block.split_once('\n').expect("a block has lines");
            let (code, _) = rest.split_once("```").expect("a block ends");
            assert!(!label.is_empty(), "a block without a label would go unchecked:\n{code}");
            files.entry(label.trim().into()).or_default().push_str(code);
        }
    }
    let out = env::var_os("OUT_DIR").expect("cargo sets it");
    files.iter().try_for_each(|(label, code)| fs::write(Path::new(&out).join(label), code))
}
