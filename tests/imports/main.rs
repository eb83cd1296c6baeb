//! No file of a crate imports one that imports it back, directly or by way of others.
//!
//! A file imports another if it names an item that the other defines. Declaring a module, or
//! re-exporting its items, is no import.

use std::fs;
use std::path::{Path, PathBuf};

mod graph;
mod modules;

/// The `lib.rs` and `main.rs` of every package in or below `folder`.
fn roots(folder: &Path) -> Vec<PathBuf> {
    let mut roots = Vec::new();
    if folder.join("Cargo.toml").exists() {
        let candidates = ["src/lib.rs", "src/main.rs"].map(|root| folder.join(root));
        roots.extend(candidates.into_iter().filter(|root| root.exists()));
    }
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_generated = name.starts_with('.') || name == "target" || name == "node_modules";
        if entry.file_type().unwrap().is_dir() && !is_generated {
            roots.extend(self::roots(&entry.path()));
        }
    }
    roots
}

/// Each cycle of a crate, as `a.rs -> b.rs`, with the paths from `base`.
fn cycles(root: &Path, base: &Path) -> Vec<String> {
    let name =
        |file: &PathBuf| file.strip_prefix(base).unwrap().to_string_lossy().replace('\\', "/");
    let describe = |cycle: &Vec<PathBuf>| Vec::from_iter(cycle.iter().map(name)).join(" -> ");
    graph::cycles(root).iter().map(describe).collect()
}

fn cycles_among(files: &[(&str, &str)]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    cycles(&folder.path().join("lib.rs"), folder.path())
}

#[test]
fn no_file_imports_one_that_imports_it_back() {
    let repository = Path::new(env!("CARGO_MANIFEST_DIR"));
    let roots = roots(repository);
    assert!(roots.contains(&repository.join("crates/linescan-analysis/src/lib.rs")));
    let found = Vec::from_iter(roots.iter().flat_map(|root| cycles(root, repository)));
    assert!(found.is_empty(), "the last of each row imports the first:\n{}", found.join("\n"));
}

#[test]
fn a_cycle_is_found_however_it_is_written() {
    let root = ("lib.rs", "mod a; mod b; pub use b::B as Renamed;");
    for import in [
        "use crate::b::B;",
        "use super::{Renamed as _};",
        "use crate::b::{self}; fn f(_: b::B) {}",
        "use crate::b::*; fn f(_: B) {}",
        "fn f() { assert!(crate::b::B::is_fine()); }",
        "mod inner { type T = super::super::Renamed; }",
    ] {
        let a = format!("pub struct A; {import}");
        let files = [root, ("a.rs", &a), ("b.rs", "pub struct B(crate::a::A);")];
        assert_eq!(cycles_among(&files), ["a.rs -> b.rs"], "{import}");
    }
}

#[test]
fn a_parent_may_re_export_a_child_that_imports_it_but_not_use_it() {
    let (root, child) = ("mod a; pub use a::A; pub struct Shared;", "pub struct A(crate::Shared);");
    assert_eq!(cycles_among(&[("lib.rs", root), ("a.rs", child)]), [""; 0]);
    let root = format!("{root} fn f(_: A) {{}}");
    assert_eq!(cycles_among(&[("lib.rs", &root), ("a.rs", child)]), ["a.rs -> lib.rs"]);
}

#[test]
fn a_cycle_may_lead_through_other_files() {
    let files = [
        ("lib.rs", "mod a; mod b; mod c;"),
        ("a.rs", "pub struct A(crate::c::C);"),
        ("b.rs", "pub struct B(crate::a::A);"),
        ("c.rs", "pub struct C(crate::b::B);"),
    ];
    assert_eq!(cycles_among(&files), ["a.rs -> c.rs -> b.rs"]);
}
