//! Numbers with either decimal mark, and with or without thousands separators.

use clap::ValueEnum;

/// The decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Mark {
    Point,
    Comma,
}

impl Mark {
    pub(super) fn symbol(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }

    /// The value of `cell`, if it is a finite number with this mark.
    pub(super) fn parse(self, cell: &str) -> Option<f64> {
        let plain = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
        if self == Self::Point || !cell.contains('.') {
            if let Some(value) = plain(cell) {
                return Some(value);
            }
        }
        let (sign, digits) = match cell.strip_prefix(['-', '\u{2212}']) {
            Some(digits) => (-1.0, digits),
            None => (1.0, cell.strip_prefix('+').unwrap_or(cell)),
        };
        let (whole, fraction) = digits.split_once(self.symbol()).unwrap_or((digits, ""));
        let separators = [self.other().symbol(), ' ', '\u{a0}', '\u{202f}', '\'', '’'];
        let mut groups = whole.split(separators);
        let first = groups.next()?;
        let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
        let mut text = first.to_owned();
        for group in groups {
            (leads && group.len() == 3).then(|| text.push_str(group))?;
        }
        text.bytes().all(|byte| byte.is_ascii_digit()).then_some(())?;
        plain(&format!("{text}.{fraction}")).map(|value| sign * value)
    }

    /// The mark that `cells` use. `usual` is the one that goes with their delimiter. The error is
    /// a cell such as `1,234` where no other cell says which of two values is meant.
    pub(super) fn of<'a>(
        cells: impl Iterator<Item = &'a str>,
        usual: Self,
    ) -> Result<Self, &'a str> {
        let (mut doubtful, mut all_usual) = (None, true);
        for cell in cells {
            match (usual.parse(cell), usual.other().parse(cell)) {
                (Some(_), None) => return Ok(usual),
                (None, Some(_)) => return Ok(usual.other()),
                (one, other) if one != other => doubtful = doubtful.or(Some(cell)),
                _ => {}
            }
            // Three decimals are on every number. A thousands separator is only on large ones.
            all_usual &= cell.contains(usual.symbol());
        }
        doubtful.filter(|_| !all_usual).map_or(Ok(usual), Err)
    }
}

/// The value of `cell` with whichever mark fits.
pub(super) fn guess(cell: &str) -> Option<f64> {
    Mark::Point.parse(cell).or_else(|| Mark::Comma.parse(cell))
}
