//! The examples in the manual's pages.

use std::fs;
use std::path::Path;

use crate::{Result, ensure};

/// The fenced blocks of one language in a page of `docs`.
pub fn blocks(page: &str, language: &str) -> Result<Vec<String>> {
    let text =
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../docs").join(page))?;
    let fenced = text.split("```").skip(1).step_by(2);
    let blocks = fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
    let blocks: Vec<String> = blocks.map(str::to_owned).collect();
    ensure!(!blocks.is_empty(), "{page} shows no {language}");
    Ok(blocks)
}
