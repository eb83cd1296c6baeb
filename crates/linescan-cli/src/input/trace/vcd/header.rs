//! What a trace declares before its changes.

use std::collections::HashMap;
use std::rc::Rc;

use anyhow::{Context, Result, bail, ensure};

use super::words::Words;
use crate::input::text::quoted;
use crate::input::trace::contents::{Channel, Header, Scope, Shape};
use crate::quantity::parse_hertz;

const MOST_BYTES: u64 = 16 << 20;
const DEEPEST_SCOPE: usize = 64;

/// The header, and the signal that each identifier stands for.
pub(super) fn read(words: &mut Words) -> Result<(Header, HashMap<String, usize>)> {
    let (mut header, mut signals) = (Header::default(), HashMap::new());
    let (mut scopes, mut from_sigrok) = (Vec::new(), false);
    loop {
        ensure!(words.rows.consumed() <= MOST_BYTES, "its header is over the limit of 16 MiB");
        let keyword = match words.next()? {
            Some(word) if word.starts_with('$') => word.to_ascii_lowercase(),
            Some(_) => continue,
            None => bail!("it has no `$enddefinitions`, so it ends within its header"),
        };
        let (row, section) = (words.rows.number(), words.section()?);
        match (keyword.as_str(), &section[..]) {
            ("$enddefinitions", _) => break,
            ("$version", _) => from_sigrok = section.concat().contains("sigrok"),
            ("$comment", _) => header.sample_rate = sample_rate(&section).or(header.sample_rate),
            ("$timescale", _) => {
                let text = section.concat();
                header.tick_fs = tick_fs(&text).with_context(|| {
                    format!("row {row}: {} is not a timescale such as `10 ns`", quoted(&text))
                })?;
            }
            ("$scope", _) => {
                ensure!(scopes.len() < DEEPEST_SCOPE, "row {row}: scopes nest over 64 deep");
                let name = section.last().cloned().unwrap_or_default();
                scopes.push(Rc::new(Scope { name, parent: scopes.last().cloned() }));
            }
            ("$upscope", _) => drop(scopes.pop()),
            ("$var", [kind, bits, code, name @ ..]) if !name.is_empty() => {
                let next = signals.len();
                let signal = *signals.entry(code.clone()).or_insert(next);
                let (name, shape) = variable(kind, bits, &name.join(" ").replace(" [", "["));
                header.channels.push(Channel {
                    name,
                    scope: scopes.last().cloned(),
                    signal,
                    shape,
                });
            }
            ("$var", _) => {
                bail!("row {row}: `$var` needs a type, a width, an identifier and a name")
            }
            _ => {}
        }
    }
    ensure!(header.tick_fs != 0, "it has no `$timescale`, so its times have no unit");
    (header.from_analyser, words.sigrok) = (from_sigrok, from_sigrok);
    Ok((header, signals))
}

/// A variable's name without its range, and its shape.
fn variable(kind: &str, bits: &str, declared: &str) -> (String, Shape) {
    let ranged = declared.strip_suffix(']').and_then(|declared| {
        let (name, range) = declared.rsplit_once('[')?;
        let (left, right) = range.split_once(':')?;
        let (left, right) = (left.trim().parse().ok()?, right.trim().parse().ok()?);
        Some((name.into(), Shape::Vector { left, right }))
    });
    match bits.parse::<i32>() {
        _ if kind.contains("real") || kind == "string" => (declared.into(), Shape::Other),
        Ok(1) => (declared.into(), Shape::Bit),
        Ok(bits @ 2..) => {
            ranged.unwrap_or((declared.into(), Shape::Vector { left: bits - 1, right: 0 }))
        }
        _ => (declared.into(), Shape::Other),
    }
}

/// The rate in sigrok's "Acquisition with 2/8 channels at 24 MHz".
fn sample_rate(comment: &[String]) -> Option<f64> {
    comment.windows(4).find_map(|words| {
        let rate = format!("{}{}", words[2], words[3].split(|c: char| !c.is_alphabetic()).next()?);
        parse_hertz(&rate).ok().filter(|&hz| hz >= 1.0 && words[..2] == ["channels", "at"])
    })
}

fn tick_fs(text: &str) -> Option<u64> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = match text[number.len()..].to_lowercase().as_str() {
        "s" => 1e15,
        "ms" => 1e12,
        "us" | "\u{b5}s" | "\u{3bc}s" => 1e9,
        "ns" => 1e6,
        "ps" => 1e3,
        "fs" => 1.0,
        _ => return None,
    };
    let tick = (number.parse::<f64>().ok()? * unit).round();
    (1.0..=1e17).contains(&tick).then_some(tick as u64)
}
