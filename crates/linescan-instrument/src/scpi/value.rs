//! Parameters, and the answers that give them back.

use core::fmt::{self, Display, Write};
use core::time::Duration;

use linescan_core::time::nanoseconds;
use linescan_core::{Hertz, Nanos};

use super::header::{is, short};
use super::number::{COUNT, HERTZ, MILLIVOLTS, NANOSECONDS};
use crate::error::{Code, Error};

/// What a single parameter can stand for.
pub(crate) trait Value: Sized {
    fn parse(text: &str) -> Result<Self, Error>;

    /// Writes what [`parse`](Self::parse) reads back.
    fn show(&self, out: &mut dyn Write) -> fmt::Result;
}

/// The one parameter of a command.
pub(crate) fn only<T: Value>(parameters: &str) -> Result<T, Error> {
    Code::MissingParameter.unless(!parameters.is_empty(), "the command needs a value")?;
    Code::ExtraParameter.unless(!parameters.contains(','), "the command takes one value")?;
    T::parse(parameters)
}

/// The parameters of a command that takes a list.
pub(crate) fn list(parameters: &str) -> Result<impl Iterator<Item = &str>, Error> {
    let items = parameters.split(',').map(str::trim_ascii);
    let is_whole = items.clone().all(|item| !item.is_empty());
    Code::MissingParameter.unless(is_whole, "the command needs a list without gaps")?;
    Ok(items)
}

/// A name, which may stand in quotes.
pub(crate) fn unquoted(text: &str) -> &str {
    let within = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    within('"').or(within('\'')).unwrap_or(text)
}

/// Items with commas between them.
pub(crate) struct Commas<I>(pub(crate) I);

impl<I: Iterator<Item: Display> + Clone> Display for Commas<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0
            .clone()
            .enumerate()
            .try_for_each(|(place, item)| write!(f, "{}{item}", if place == 0 { "" } else { "," }))
    }
}

/// One of a few mnemonics.
pub(crate) trait Choice: Copy + PartialEq + 'static {
    const CHOICES: &[(&str, Self)];
}

impl<T: Choice> Value for T {
    fn parse(text: &str) -> Result<Self, Error> {
        let found = T::CHOICES.iter().find(|(mnemonic, _)| is(mnemonic, text));
        found.map(|&(_, choice)| choice).ok_or_else(|| {
            let mnemonics = Commas(T::CHOICES.iter().map(|&(mnemonic, _)| mnemonic));
            Code::IllegalValue.because(format_args!("{text:.40} is none of {mnemonics}"))
        })
    }

    fn show(&self, out: &mut dyn Write) -> fmt::Result {
        let found = T::CHOICES.iter().find(|(_, choice)| choice == self);
        out.write_str(found.map_or("", |(mnemonic, _)| short(mnemonic)))
    }
}

impl Choice for bool {
    const CHOICES: &[(&str, Self)] = &[("0", false), ("1", true), ("OFF", false), ("ON", true)];
}

/// `None` leaves a setting to the driver.
impl<T: Value> Value for Option<T> {
    fn parse(text: &str) -> Result<Self, Error> {
        T::parse(text).map(Some)
    }

    fn show(&self, out: &mut dyn Write) -> fmt::Result {
        match self {
            Some(value) => value.show(out),
            None => out.write_str("DEF"),
        }
    }
}

/// A voltage, which is written in volts.
#[derive(Clone, Copy)]
pub(crate) struct Millivolts(pub(crate) u16);

/// Implements [`Value`] for a type that is made from, and gives, a number of a scale's steps.
macro_rules! scaled {
    ($($Type:ty: $scale:ident, $make:expr, $steps:expr;)*) => {$(
        impl Value for $Type {
            fn parse(text: &str) -> Result<Self, Error> {
                $scale.parse(text).map($make)
            }

            fn show(&self, out: &mut dyn Write) -> fmt::Result {
                write!(out, "{}", $scale.show($steps(*self).into()))
            }
        }
    )*};
}

scaled! {
    u8: COUNT, core::convert::identity, core::convert::identity;
    u16: COUNT, core::convert::identity, core::convert::identity;
    u32: COUNT, core::convert::identity, core::convert::identity;
    Duration: NANOSECONDS, Duration::from_nanos, nanoseconds;
    Nanos: NANOSECONDS, Nanos::ns, Nanos::as_ns;
    Hertz: HERTZ, Hertz::hz, Hertz::as_hz;
    Millivolts: MILLIVOLTS, Millivolts, |Millivolts(count)| count;
}
