//! The text of a [`ConfigError`], built without `core::fmt`, which `const` code cannot call.

use core::fmt;

use super::{Bound, ConfigError, Unit};

const CAPACITY: usize = 256;

impl ConfigError {
    /// Fails the build with this error's message. It is for a driver's `checked()`.
    ///
    /// # Panics
    ///
    /// Always, if it is reached at run time instead.
    #[track_caller]
    pub const fn fail_build(&self) -> ! {
        panic!("{}", Message::of(self).as_str())
    }
}

impl fmt::Display for ConfigError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Message::of(self).as_str())
    }
}

impl core::error::Error for ConfigError {}

struct Message {
    bytes: [u8; CAPACITY],
    length: usize,
}

impl Message {
    const fn of(error: &ConfigError) -> Self {
        let rule = error.rule();
        let mut message = Self { bytes: [0; CAPACITY], length: 0 };
        message.text(rule.name());
        let relation = match rule.bound() {
            Bound::AtLeast => Some(" must be at least "),
            Bound::AtMost => Some(" must be at most "),
            Bound::Exactly => Some(" must be "),
            Bound::Needed => None,
        };
        if let Some(relation) = relation {
            message.text(relation);
            message.quantity(error.limit(), rule.unit());
            message.text(", not ");
            message.quantity(error.value(), rule.unit());
        }
        message.text(" (");
        message.text(rule.source());
        message.text(")");
        message
    }

    /// The text, up to the last whole character that fitted.
    const fn as_str(&self) -> &str {
        let mut length = self.length;
        loop {
            if let Some((bytes, _)) = self.bytes.split_at_checked(length) {
                if let Ok(text) = core::str::from_utf8(bytes) {
                    return text;
                }
            }
            length = length.saturating_sub(1);
        }
    }

    /// Writes `value` exactly, in the largest multiple of its unit that it reaches.
    const fn quantity(&mut self, value: u64, unit: Unit) {
        let (scale, suffix) = match (unit, value) {
            (Unit::Count, _) => (1, ""),
            (Unit::Hertz, 1_000_000..) => (1_000_000, " MHz"),
            (Unit::Hertz, 1_000..) => (1_000, " kHz"),
            (Unit::Hertz, _) => (1, " Hz"),
            (Unit::Nanoseconds, 1_000_000_000..) => (1_000_000_000, " s"),
            (Unit::Nanoseconds, 1_000_000..) => (1_000_000, " ms"),
            (Unit::Nanoseconds, 1_000..) => (1_000, " µs"),
            (Unit::Nanoseconds, _) => (1, " ns"),
        };
        let mut place = scale;
        while value / place >= 10 {
            place *= 10;
        }
        loop {
            self.byte(b'0' + (value / place % 10) as u8);
            if place <= scale && value % place == 0 {
                break;
            }
            if place == scale {
                self.byte(b'.');
            }
            place /= 10;
        }
        self.text(suffix);
    }

    const fn text(&mut self, text: &str) {
        let mut rest = text.as_bytes();
        while let [byte, tail @ ..] = rest {
            self.byte(*byte);
            rest = tail;
        }
    }

    const fn byte(&mut self, byte: u8) {
        if self.length < CAPACITY {
            self.bytes[self.length] = byte;
            self.length += 1;
        }
    }
}
