//! Splitting a line into commands, and finding which each one is.

use crate::error::{Code, Error};

/// More nodes than any header has.
const MAX_NODES: usize = 6;

type Nodes<'a> = heapless::Vec<&'a str, MAX_NODES>;

/// One command of a line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unit<'a> {
    /// Without its question mark.
    pub(crate) header: &'a str,
    pub(crate) is_query: bool,
    pub(crate) parameters: &'a str,
}

/// The commands of a line. Empty ones are passed over.
pub(crate) fn units(line: &str) -> impl Iterator<Item = Unit<'_>> {
    line.split(';').map(str::trim_ascii).filter(|unit| !unit.is_empty()).map(|unit| {
        let (header, parameters) = unit.split_once([' ', '\t']).unwrap_or((unit, ""));
        let queried = header.strip_suffix('?');
        Unit {
            header: queried.unwrap_or(header),
            is_query: queried.is_some(),
            parameters: parameters.trim_ascii(),
        }
    })
}

/// The short form of a mnemonic, which is its capitals: `EXP` of `EXPosure`.
pub(crate) fn short(mnemonic: &str) -> &str {
    mnemonic.trim_end_matches(|letter: char| letter.is_ascii_lowercase())
}

/// Whether `word` is the long or the short form of `mnemonic`, in any case.
pub(crate) fn is(mnemonic: &str, word: &str) -> bool {
    word.eq_ignore_ascii_case(mnemonic) || word.eq_ignore_ascii_case(short(mnemonic))
}

/// Whether `nodes` spell `pattern`, whose nodes in square brackets may be left out.
pub(crate) fn spells(pattern: &str, nodes: &[&str]) -> bool {
    let mut nodes = nodes.iter().peekable();
    let is_met = pattern.split(':').all(|wanted| {
        let mnemonic = wanted.trim_matches(['[', ']']);
        nodes.next_if(|node| is(mnemonic, node)).is_some() || mnemonic != wanted
    });
    is_met && nodes.next().is_none()
}

/// The branch of the command tree in which the previous command of the line lay.
#[derive(Debug, Default)]
pub(crate) struct Path<'a>(Nodes<'a>);

impl<'a> Path<'a> {
    /// What `lookup` makes of a header: in this branch, or failing that from the root.
    pub(crate) fn find<T>(
        &mut self,
        unit: &Unit<'a>,
        lookup: impl Fn(&[&str]) -> Option<T>,
    ) -> Result<T, Error> {
        let header = unit.header.strip_prefix(':').unwrap_or(unit.header);
        let branch: &[&str] = if header == unit.header { &self.0 } else { &[] };
        let found = [branch, &[]].into_iter().find_map(|branch| {
            let mut nodes = Nodes::from_slice(branch).ok()?;
            header.split(':').try_for_each(|node| nodes.push(node)).ok()?;
            Some((lookup(&nodes)?, nodes))
        });
        let (command, mut nodes) = found.ok_or_else(|| {
            let mark = if unit.is_query { "?" } else { "" };
            Code::UndefinedHeader.because(format_args!("{:.40}{mark} is no command", unit.header))
        })?;
        // A common command stands outside the tree.
        if !header.starts_with('*') {
            nodes.pop();
            self.0 = nodes;
        }
        Ok(command)
    }
}
