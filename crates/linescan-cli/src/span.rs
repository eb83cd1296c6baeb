//! Ranges of pixels and of lines, typed as in Rust: `4..132`, `4..=131`, `4..`, `..132` or `7`.

use std::ops::Range;
use std::str::FromStr;

/// A range of indices that is not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    start: Option<usize>,
    /// The first index beyond it.
    end: Option<usize>,
}

impl Span {
    /// The indices that it names, unless some are not in `whole`.
    pub(crate) fn within(self, whole: &Range<usize>) -> Option<Range<usize>> {
        let part = self.start.unwrap_or(whole.start)..self.end.unwrap_or(whole.end);
        (whole.start <= part.start && part.end <= whole.end && !part.is_empty()).then_some(part)
    }

    fn contains(self, index: usize) -> bool {
        self.start.is_none_or(|start| start <= index) && self.end.is_none_or(|end| index < end)
    }
}

impl FromStr for Span {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let index = |text: &str| match text.trim() {
            "" => Ok(None),
            digits => match digits.parse::<u32>() {
                Ok(index) => Ok(Some(index as usize)),
                Err(_) => Err("expected whole numbers from 0, as in 7, 4..132 or 4..=131"),
            },
        };
        let after = |last: Option<usize>| {
            last.map(|last| last.saturating_add(1)).ok_or("a number is missing")
        };
        let (start, end) = match (text.split_once("..="), text.split_once("..")) {
            (Some((start, last)), _) => (index(start)?, Some(after(index(last)?)?)),
            (None, Some((start, end))) => (index(start)?, index(end)?),
            (None, None) => (index(text)?, Some(after(index(text)?)?)),
        };
        if end.is_some_and(|end| end <= start.unwrap_or(0)) {
            return Err("the range is empty: A..B runs from A up to, but not including, B");
        }
        Ok(Self { start, end })
    }
}

/// Which lines of a file to use.
#[derive(Clone, Debug)]
pub(crate) enum Picks {
    /// Spans with commas between them.
    Numbered(Vec<Span>),
    /// `lit` or `unlit`: by the strobe.
    Lit(bool),
}

impl Picks {
    pub(crate) fn contains(&self, index: usize, is_lit: bool) -> bool {
        match self {
            Self::Numbered(spans) => spans.iter().any(|span| span.contains(index)),
            Self::Lit(wanted) => is_lit == *wanted,
        }
    }

    /// Whether there are all the items that it names, among so many.
    pub(crate) fn fits(&self, count: usize) -> bool {
        let Self::Numbered(spans) = self else { return true };
        spans.iter().all(|span| span.within(&(0..count)).is_some())
    }
}

impl FromStr for Picks {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.to_lowercase().as_str() {
            "lit" => Ok(Self::Lit(true)),
            "unlit" => Ok(Self::Lit(false)),
            _ => text.split(',').map(str::parse).collect::<Result<_, _>>().map(Self::Numbered),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_means_what_it_does_in_rust() {
        let within = |text: &str| text.parse::<Span>().unwrap().within(&(2..136));
        assert_eq!([within("4..132"), within("4..=131")], [Some(4..132), Some(4..132)]);
        assert_eq!([within("4.."), within("..9"), within("7")], [4..136, 2..9, 7..8].map(Some));
        assert_eq!([within("1..9"), within("4..137"), within("136..")], [None, None, None]);
        for text in ["", "9..4", "4..4", "..0", "4..=", "-1..4", "4-9", "1.5"] {
            assert!(text.parse::<Span>().is_err(), "{text}");
        }
    }
}
