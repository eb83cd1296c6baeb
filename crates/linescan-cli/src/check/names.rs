//! Finds a channel of a trace by its name.

use anyhow::{Result, bail, ensure};

use crate::input::text::{listed, quoted};
use crate::input::trace::{Channel, Header, Shape};
use crate::sensor::folded;

/// One bit of a trace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Bit {
    pub(super) signal: usize,
    /// How far it lies from the right of its vector.
    pub(super) place: usize,
}

/// The bit called `name`, `scope.name` or `name[3]`, whatever its case and punctuation unless that
/// counts.
pub(super) fn find(header: &Header, name: &str) -> Result<Option<Bit>> {
    let indexed = name.strip_suffix(']').and_then(|name| {
        let (vector, index) = name.rsplit_once('[')?;
        Some((vector.trim_end(), index.trim().parse::<i32>().ok()?))
    });
    for spelling in [str::to_owned, folded] {
        if let Some(channel) = only(header, name, spelling, |_| true)? {
            return whole(channel).map(Some);
        }
        let Some((vector, index)) = indexed else { continue };
        let has_index = |channel: &Channel| place(channel.shape, index).is_some();
        if let Some(channel) = only(header, vector, spelling, has_index)? {
            return Ok(
                place(channel.shape, index).map(|place| Bit { signal: channel.signal, place })
            );
        }
    }
    Ok(None)
}

/// All channels, fit for a message.
pub(super) fn all(header: &Header) -> String {
    let names = header.channels.iter().map(|channel| match channel.shape {
        Shape::Vector { left, right } => format!("{}[{left}:{right}]", channel.name),
        Shape::Bit | Shape::Other => channel.name.clone(),
    });
    listed(Vec::from_iter(names).iter().map(String::as_str))
}

/// The one signal that `fits` and has a path which is spelt like `name`. A whole path goes before
/// the end of a longer one.
fn only<'a>(
    header: &'a Header,
    name: &str,
    spelling: fn(&str) -> String,
    fits: impl Fn(&Channel) -> bool,
) -> Result<Option<&'a Channel>> {
    let wanted = spelling(name);
    let is_wanted = |path: String| spelling(&path) == wanted;
    let mut found = Vec::from_iter(header.channels.iter().filter(|channel| {
        wanted.ends_with(&spelling(&channel.name))
            && fits(channel)
            && channel.paths().any(is_wanted)
    }));
    let is_whole = |channel: &&Channel| channel.paths().last().is_some_and(is_wanted);
    if found.iter().any(is_whole) {
        found.retain(is_whole);
    }
    let paths = || Vec::from_iter(found.iter().filter_map(|channel| channel.paths().last()));
    ensure!(
        found.iter().all(|channel| channel.signal == found[0].signal),
        "several channels are called {}: choose one of {} with --map",
        quoted(name),
        listed(paths().iter().map(String::as_str))
    );
    Ok(found.first().copied())
}

fn whole(channel: &Channel) -> Result<Bit> {
    let name = &channel.name;
    match channel.shape {
        Shape::Bit => Ok(Bit { signal: channel.signal, place: 0 }),
        Shape::Vector { right, .. } => bail!(
            "the channel {} is not a single bit: name one with --map, as in {}",
            quoted(name),
            quoted(&format!("{name}[{right}]"))
        ),
        Shape::Other => {
            bail!("the channel {} is not a single bit, but holds numbers or text", quoted(name))
        }
    }
}

/// How far bit `index` lies from the right of a vector that has it.
fn place(shape: Shape, index: i32) -> Option<usize> {
    let Shape::Vector { left, right } = shape else { return None };
    (left.min(right)..=left.max(right)).contains(&index).then(|| index.abs_diff(right) as usize)
}
