//! An entry of the error queue.

use core::fmt::{self, Display, Write};

use linescan_core::ConfigError;

/// With the name of its code, a text stays within SCPI's 255 characters.
const MAX_TEXT: usize = 224;

/// The numbers under 0 are SCPI's, and the others this instrument's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Code {
    InvalidCharacter = -101,
    DataType = -104,
    ExtraParameter = -108,
    MissingParameter = -109,
    UndefinedHeader = -113,
    InvalidSuffix = -131,
    InvalidBlock = -161,
    Conflict = -221,
    OutOfRange = -222,
    TooMuchData = -223,
    IllegalValue = -224,
    Stale = -230,
    Hardware = -240,
    Storage = -320,
    QueueOverflow = -350,
    InputOverrun = -363,
    Interrupted = -410,
    LineFailed = 100,
    Unproven = 101,
    NoTrigger = 102,
}

impl Code {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::InvalidCharacter => "Invalid character",
            Self::DataType => "Data type error",
            Self::ExtraParameter => "Parameter not allowed",
            Self::MissingParameter => "Missing parameter",
            Self::UndefinedHeader => "Undefined header",
            Self::InvalidSuffix => "Invalid suffix",
            Self::InvalidBlock => "Invalid block data",
            Self::Conflict => "Settings conflict",
            Self::OutOfRange => "Data out of range",
            Self::TooMuchData => "Too much data",
            Self::IllegalValue => "Illegal parameter value",
            Self::Stale => "Data corrupt or stale",
            Self::Hardware => "Hardware error",
            Self::Storage => "Storage fault",
            Self::QueueOverflow => "Queue overflow",
            Self::InputOverrun => "Input buffer overrun",
            Self::Interrupted => "Query INTERRUPTED",
            Self::LineFailed => "Line failed",
            Self::Unproven => "Scan not confirmed",
            Self::NoTrigger => "No trigger",
        }
    }

    /// The error of this code, for the given cause.
    pub(crate) fn because(self, cause: impl Display) -> Error {
        Error::new(self, &cause)
    }

    /// That error, unless the demand is `met`.
    pub(crate) fn unless(self, met: bool, cause: impl Display) -> Result<(), Error> {
        if met { Ok(()) } else { Err(self.because(cause)) }
    }
}

/// Why a command was refused or failed. It shows as its cause, in ASCII.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub(crate) code: Code,
    text: Ascii,
}

impl Error {
    fn new(code: Code, cause: &dyn Display) -> Self {
        let mut text = Ascii::default();
        // A text that is too long is kept as far as it goes.
        let _ = write!(text, "{cause}");
        Self { code, text }
    }

    /// The number that `SYSTem:ERRor?` gives.
    pub const fn number(&self) -> i16 {
        self.code as i16
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text.0)
    }
}

impl core::error::Error for Error {}

impl From<ConfigError> for Error {
    fn from(error: ConfigError) -> Self {
        Code::OutOfRange.because(error)
    }
}

impl From<linescan_core::pipeline::Error> for Error {
    fn from(error: linescan_core::pipeline::Error) -> Self {
        Code::Conflict.because(error)
    }
}

/// Text that can stand between quotes in an answer. PyVISA fails on any that is not ASCII.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Ascii(heapless::String<MAX_TEXT>);

impl Write for Ascii {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let pushed = text.chars().try_for_each(|character| match character {
            '"' => self.0.push('\''),
            ' '..='~' => self.0.push(character),
            'µ' => self.0.push('u'),
            'φ' => self.0.push_str("phi"),
            '×' => self.0.push('x'),
            '−' => self.0.push('-'),
            _ if character.is_whitespace() => self.0.push(' '),
            _ => self.0.push('?'),
        });
        pushed.map_err(|()| fmt::Error)
    }
}
