//! Illegal programs do not build, and the compiler says why.
//!
//! Each line of the programs beside this file that ends in `// error: TEXT` must give an error
//! with that text, and no other line may give one.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Checks `source` in a package of its own, and returns the error of each line that has one.
fn errors(source: &str) -> BTreeMap<usize, String> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("compile-fail");
    let drivers = ["c12880ma", "ccd143a", "cmos1421", "hamamatsu-s1012x", "tcd1304", "tsl1410r"]
        .map(|name| format!("{name} = {{ path = '{ROOT}/crates/{name}', features = ['async'] }}\n"))
        .concat();
    let manifest = format!(
        "workspace = {{}}\npackage = {{ name = 'illegal', edition = '2024' }}\n\
         lib.path = 'lib.rs'\n[dependencies]\nembedded-hal = '1'\nembedded-hal-async = '1'\n{drivers}"
    );
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::write(folder.join("lib.rs"), source).unwrap();
    fs::copy(Path::new(ROOT).join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    let output = Command::new(env!("CARGO"))
        .args(["check", "--offline", "--message-format=short", "--target-dir=target"])
        .current_dir(folder)
        .output()
        .unwrap();
    let report = String::from_utf8(output.stderr).unwrap();
    println!("{report}");
    let errors = report.lines().filter(|line| line.contains(": error")).filter_map(|line| {
        let (number, message) = line.strip_prefix("lib.rs:")?.split_once(':')?;
        Some((number.parse().ok()?, message.to_owned()))
    });
    errors.collect()
}

#[test]
fn the_compiler_names_what_is_wrong() {
    // Constants are evaluated only once the types are right, so each kind has its own program.
    for source in [include_str!("timings.rs.txt"), include_str!("types.rs.txt")] {
        let mut errors = errors(source);
        for (number, line) in (1..).zip(source.lines()) {
            if let Some((_, text)) = line.split_once("// error: ") {
                let message = errors.remove(&number).unwrap_or_default();
                assert!(message.contains(text), "line {number} gives {message:?}, not {text:?}");
            }
        }
        assert_eq!(errors, BTreeMap::new());
    }
}
