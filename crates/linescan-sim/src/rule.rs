//! A datasheet's rules, and how one was broken.

use std::fmt;

use crate::Time;

/// What kind of demand a rule makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bound {
    /// A value must reach the limit. Firmware can always keep such a rule by waiting.
    Minimum,
    /// A value must not pass the limit. A slow or interrupted board breaks such a rule.
    Maximum,
    /// Things must happen in a certain order.
    Protocol,
}

/// A limit, or what was measured against it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Quantity {
    /// A span of time.
    Time(Time),
    /// A count of clock cycles.
    Clocks(u64),
    /// A share in percent, such as a duty cycle.
    Percent(f64),
    /// Nothing: the rule is one of protocol.
    None,
}

impl From<Time> for Quantity {
    fn from(time: Time) -> Self {
        Self::Time(time)
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Time(time) => time.fmt(f),
            Self::Clocks(1) => f.pad("1 clock"),
            Self::Clocks(clocks) => f.pad(&format!("{clocks} clocks")),
            Self::Percent(percent) => f.pad(&format!("{percent:.1} %")),
            Self::None => f.pad("-"),
        }
    }
}

/// One demand of a datasheet.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// The name, unique within a model.
    pub name: &'static str,
    /// Whether this is a minimum, a maximum or a matter of protocol.
    pub bound: Bound,
    /// The last legal value.
    pub limit: Quantity,
    /// Where the datasheet says so.
    pub reference: &'static str,
}

impl Rule {
    /// A value that must be at least `limit`.
    pub const fn minimum(name: &'static str, limit: Quantity, reference: &'static str) -> Self {
        Self { name, bound: Bound::Minimum, limit, reference }
    }

    /// A value that must be at most `limit`.
    pub const fn maximum(name: &'static str, limit: Quantity, reference: &'static str) -> Self {
        Self { name, bound: Bound::Maximum, limit, reference }
    }

    /// Something that must not happen, named after the fault.
    pub const fn protocol(name: &'static str, reference: &'static str) -> Self {
        Self { name, bound: Bound::Protocol, limit: Quantity::None, reference }
    }

    /// Whether `measured` breaks this rule.
    #[inline]
    pub(crate) fn is_broken_by(&self, measured: Quantity) -> bool {
        let order = match (measured, self.limit) {
            (Quantity::Time(a), Quantity::Time(b)) => a.cmp(&b),
            (Quantity::Clocks(a), Quantity::Clocks(b)) => a.cmp(&b),
            (Quantity::Percent(a), Quantity::Percent(b)) => a.total_cmp(&b),
            _ => return true,
        };
        match self.bound {
            Bound::Minimum => order.is_lt(),
            Bound::Maximum => order.is_gt(),
            Bound::Protocol => true,
        }
    }
}

/// One breach of a rule.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// The rule, with its name, bound, limit and datasheet reference.
    pub rule: Rule,
    /// The edge or sample that showed the breach.
    pub time: Time,
    /// What the waveform had.
    pub measured: Quantity,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rule: Rule { name, bound, limit, reference }, time, measured } = self;
        write!(f, "at {time}: {name}")?;
        match bound {
            Bound::Minimum => write!(f, " was {measured}, under the minimum of {limit}")?,
            Bound::Maximum => write!(f, " was {measured}, over the maximum of {limit}")?,
            Bound::Protocol => {}
        }
        write!(f, " ({reference})")
    }
}
