//! Text in any common encoding and with any line ending, a row at a time.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use anyhow::{Result, bail, ensure};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

const LONGEST_ROW: usize = 1 << 20;

/// Opens a file, or a pipe, that may hold up to `mebibytes`.
pub(crate) fn open(path: &Path, mebibytes: u64) -> Result<Rows<'static>> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    ensure!(!metadata.is_dir(), "it is a folder");
    let mut rows = Rows::new(file)?;
    rows.mebibytes = mebibytes;
    rows.check_size(metadata.len())?;
    Ok(rows)
}

/// The rows of a text.
pub(crate) struct Rows<'a> {
    source: BufReader<Box<dyn Read + 'a>>,
    bytes: Vec<u8>,
    number: u64,
    after_cr: bool,
    ended: bool,
    consumed: u64,
    mebibytes: u64,
    allows_zeros: bool,
}

impl<'a> Rows<'a> {
    pub(crate) fn new(mut source: impl Read + 'a) -> Result<Self> {
        let mut head = Vec::new();
        source.by_ref().take(4).read_to_end(&mut head)?;
        let unmarked = match head[..] {
            [b'P', b'K', 3, 4] => bail!(
                "it is a ZIP archive, not text: export a workbook as CSV, \
                 and a sigrok session as VCD (`sigrok-cli -i FILE.sr -O vcd`)"
            ),
            [0x1f, 0x8b, ..] => bail!("it is compressed with gzip: unpack it first"),
            [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => bail!("it is UTF-32: save it as UTF-8"),
            [1..0x80, 0, _, 0] => Some(UTF_16LE),
            [0, 1..0x80, 0, _] => Some(UTF_16BE),
            _ => None,
        };
        let decoded = DecodeReaderBytesBuilder::new()
            .encoding(unmarked)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(Cursor::new(head).chain(source));
        Ok(Self {
            source: BufReader::with_capacity(1 << 16, Box::new(decoded)),
            bytes: Vec::new(),
            number: 0,
            after_cr: false,
            ended: true,
            consumed: 0,
            mebibytes: u64::MAX,
            allows_zeros: false,
        })
    }

    /// Lets rows hold zero bytes, which otherwise show that a file is not text.
    pub(crate) fn allow_zeros(self) -> Self {
        Self { allows_zeros: true, ..self }
    }

    /// The number of the row last read, from 1.
    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    /// Whether the row last read had a line ending.
    pub(crate) fn ended(&self) -> bool {
        self.ended
    }

    /// How many bytes have been read, as UTF-8.
    pub(crate) fn consumed(&self) -> u64 {
        self.consumed
    }

    /// Puts the next row into `row`, or returns false at the end.
    pub(crate) fn read(&mut self, row: &mut String) -> Result<bool> {
        row.clear();
        self.fill()?;
        if !self.ended && self.bytes.is_empty() {
            return Ok(false);
        }
        self.number += 1;
        let fits = self.bytes.len() <= LONGEST_ROW;
        let is_text = (self.allows_zeros && fits) || !self.bytes.contains(&0);
        ensure!(is_text, "it is not text: row {} holds a zero byte", self.number);
        ensure!(fits, "row {} is over the limit of 1 MiB", self.number);
        self.check_size(self.consumed)?;
        match std::str::from_utf8(&self.bytes) {
            Ok(text) => row.push_str(text),
            // Digits are the same in every code page, so a wrong guess can only misspell a name.
            Err(_) => row.push_str(&WINDOWS_1252.decode_without_bom_handling(&self.bytes).0),
        }
        Ok(true)
    }

    /// Collects bytes up to a line ending, the end of the text or the limit.
    fn fill(&mut self) -> io::Result<()> {
        self.bytes.clear();
        self.ended = false;
        while !self.ended && self.bytes.len() <= LONGEST_ROW {
            let buffer = self.source.fill_buf()?;
            let Some(&first) = buffer.first() else { break };
            let start = usize::from(std::mem::take(&mut self.after_cr) && first == b'\n');
            let rest = &buffer[start..];
            let end = memchr::memchr2(b'\n', b'\r', rest);
            self.bytes.extend_from_slice(&rest[..end.unwrap_or(rest.len())]);
            (self.ended, self.after_cr) = (end.is_some(), end.is_some_and(|at| rest[at] == b'\r'));
            let used = end.map_or(buffer.len(), |at| start + at + 1);
            self.source.consume(used);
            self.consumed += used as u64;
        }
        Ok(())
    }

    fn check_size(&self, bytes: u64) -> Result<()> {
        let limit = self.mebibytes;
        ensure!(bytes.div_ceil(1 << 20) <= limit, "it is over the limit of {limit} MiB");
        Ok(())
    }
}

/// Text on one row, with nothing that a terminal would obey.
pub(crate) fn printable(text: &str) -> String {
    text.replace('\t', " ").replace(char::is_control, "\u{fffd}")
}

/// A piece of a file, fit for a message: short, and with nothing that a terminal would obey.
pub(crate) fn quoted(text: &str) -> String {
    let shown = printable(&String::from_iter(text.chars().take(40)));
    format!("`{shown}{}`", if text.chars().nth(40).is_some() { "…" } else { "" })
}

/// Names from a file, fit for a message.
pub(crate) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names = names.into_iter().filter(|name| !name.is_empty());
    let shown: Vec<_> = names.by_ref().take(20).map(quoted).collect();
    shown.join(", ") + if names.next().is_some() { ", …" } else { "" }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(source: impl Read) -> Result<Vec<String>> {
        let (mut rows, mut row, mut all) = (Rows::new(source)?, String::new(), Vec::new());
        while rows.read(&mut row)? {
            all.push(row.clone());
        }
        Ok(all)
    }

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_rows() {
        for ending in ["\n", "\r\n", "\r"] {
            let plain = ["5 µs", "", "1"].join(ending);
            let mut files = vec![plain.chars().map(|c| c as u8).collect::<Vec<_>>()];
            for text in [format!("\u{feff}{plain}{ending}"), plain] {
                files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
                files.push(text.into_bytes());
            }
            for file in files {
                assert_eq!(rows(&file[..]).unwrap(), ["5 µs", "", "1"], "{file:?}");
            }
        }
    }

    #[test]
    fn an_endless_row_is_refused() {
        assert!(rows(io::repeat(b'1')).unwrap_err().to_string().contains("1 MiB"));
        assert!(rows(io::repeat(0)).unwrap_err().to_string().contains("not text"));
    }
}
