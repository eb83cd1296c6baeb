//! Rules, and the errors that they give.

/// What the numbers of a [`Rule`] count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Unit {
    /// A time in nanoseconds.
    Nanoseconds,
    /// A frequency in hertz.
    Hertz,
    /// A plain number.
    Count,
}

/// On which side of its limit a value must lie. The limit itself is legal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Bound {
    /// The limit is a minimum.
    AtLeast,
    /// The limit is a maximum.
    AtMost,
    /// Only the limit is legal.
    Exactly,
    /// Something must be so. The limit is 1 and the value 0.
    Needed,
}

/// A named constraint on one quantity, and where it comes from.
#[derive(Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Rule {
    name: &'static str,
    source: &'static str,
    unit: Unit,
    bound: Bound,
}

impl Rule {
    /// A minimum on the quantity `name`. `source` cites the datasheet or gives the reason.
    pub const fn at_least(name: &'static str, unit: Unit, source: &'static str) -> Self {
        Self { name, source, unit, bound: Bound::AtLeast }
    }

    /// A maximum on the quantity `name`.
    pub const fn at_most(name: &'static str, unit: Unit, source: &'static str) -> Self {
        Self { name, source, unit, bound: Bound::AtMost }
    }

    /// A quantity that has one legal value.
    pub const fn exactly(name: &'static str, unit: Unit, source: &'static str) -> Self {
        Self { name, source, unit, bound: Bound::Exactly }
    }

    /// A demand without numbers, which `name` states in full. [`require`](Self::require) checks it.
    pub const fn needed(name: &'static str, source: &'static str) -> Self {
        Self { name, source, unit: Unit::Count, bound: Bound::Needed }
    }

    /// Fails unless the demand is `met`.
    pub const fn require(&'static self, met: bool) -> Result<(), ConfigError> {
        self.check(1, met as u64)
    }

    /// Holds `value` against `limit`.
    pub const fn check(&'static self, limit: u64, value: u64) -> Result<(), ConfigError> {
        let holds = match self.bound {
            Bound::AtLeast | Bound::Needed => value >= limit,
            Bound::AtMost => value <= limit,
            Bound::Exactly => value == limit,
        };
        if holds { Ok(()) } else { Err(ConfigError { rule: self, limit, value }) }
    }

    /// The quantity that is constrained.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// The datasheet reference, or the reason.
    pub const fn source(&self) -> &'static str {
        self.source
    }

    /// The unit of the limit and the value.
    pub const fn unit(&self) -> Unit {
        self.unit
    }

    /// Which side of the limit is legal.
    pub const fn bound(&self) -> Bound {
        self.bound
    }
}

/// A value that breaks a [`Rule`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct ConfigError {
    rule: &'static Rule,
    limit: u64,
    value: u64,
}

impl ConfigError {
    /// The rule that is broken.
    pub const fn rule(&self) -> &'static Rule {
        self.rule
    }

    /// The nearest legal value, in the rule's unit.
    pub const fn limit(&self) -> u64 {
        self.limit
    }

    /// The value that was given, in the rule's unit.
    pub const fn value(&self) -> u64 {
        self.value
    }
}

/// The `?` operator, for a `const fn`.
#[macro_export]
macro_rules! const_try {
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(error) => return Err(error),
        }
    };
}
