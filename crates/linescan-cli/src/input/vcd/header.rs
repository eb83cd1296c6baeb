//! What a trace declares before its changes.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};

use super::Words;
use crate::input::text::quoted;
use crate::quantity::parse_hertz;

const MOST_BYTES: u64 = 16 << 20;
/// So many words of a title or a log may come before the first `$`.
const MOST_STRAY_WORDS: usize = 1000;
const DEEPEST_SCOPE: usize = 64;

#[derive(Debug, Default)]
pub(crate) struct Header {
    pub(crate) channels: Vec<Channel>,
    /// The timescale, in femtoseconds.
    pub(crate) tick_fs: u64,
    /// The analyser's sample rate in hertz, if the file states it.
    pub(crate) sample_rate: Option<f64>,
    pub(super) from_sigrok: bool,
}

#[derive(Debug)]
pub(crate) struct Channel {
    pub(crate) name: String,
    /// The innermost scope.
    pub(crate) scope: std::rc::Rc<str>,
    /// Channels that are the same wire share this number.
    pub(crate) signal: usize,
    pub(crate) one_bit: bool,
}

/// The header, and the signal that each identifier stands for.
pub(super) fn read(words: &mut Words) -> Result<(Header, HashMap<String, usize>)> {
    let (mut header, mut signals) = (Header::default(), HashMap::new());
    let (mut scopes, mut strays) = (Vec::new(), 0);
    loop {
        ensure!(words.rows.consumed() <= MOST_BYTES, "its header is over the limit of 16 MiB");
        let keyword = match words.next()? {
            Some(word) if word.starts_with('$') => word.to_ascii_lowercase(),
            Some(_) if strays < MOST_STRAY_WORDS => {
                strays += 1;
                continue;
            }
            _ => bail!("it is not a value change dump (VCD), for it has no `$enddefinitions`"),
        };
        let (row, section) = (words.rows.number(), words.section()?);
        match (keyword.as_str(), &section[..]) {
            ("$enddefinitions", _) => break,
            ("$version", _) => header.from_sigrok = section.concat().contains("sigrok"),
            ("$comment", _) => header.sample_rate = sample_rate(&section).or(header.sample_rate),
            ("$timescale", _) => {
                let text = section.concat();
                header.tick_fs = tick_fs(&text).with_context(|| {
                    format!("row {row}: {} is not a timescale such as `10 ns`", quoted(&text))
                })?;
            }
            ("$scope", _) => {
                ensure!(scopes.len() < DEEPEST_SCOPE, "row {row}: scopes nest over 64 deep");
                scopes.push(section.last().map_or("", String::as_str).into());
            }
            ("$upscope", _) => drop(scopes.pop()),
            ("$var", [kind, bits, code, name @ ..]) if !name.is_empty() => {
                let next = signals.len();
                header.channels.push(Channel {
                    name: name.join(" ").replace(" [", "["),
                    scope: scopes.last().cloned().unwrap_or_default(),
                    signal: *signals.entry(code.clone()).or_insert(next),
                    one_bit: bits == "1" && !matches!(kind.as_str(), "real" | "string"),
                });
            }
            ("$var", _) => {
                bail!("row {row}: `$var` needs a type, a width, an identifier and a name")
            }
            _ => {}
        }
    }
    ensure!(header.tick_fs != 0, "it has no `$timescale`, so its times have no unit");
    Ok((header, signals))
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
