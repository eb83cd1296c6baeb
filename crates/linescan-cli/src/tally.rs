//! Broken rules, grouped and counted in constant memory.

use std::fmt;

use linescan_sim::{Bound, Quantity, Violation};

use crate::quantity::{counted, nanos};

/// The breaches of each rule, in order of the first.
#[derive(Default)]
pub(crate) struct Tally(pub(crate) Vec<Group>);

pub(crate) struct Group {
    pub(crate) first: Violation,
    pub(crate) worst: Violation,
    count: u64,
}

impl Tally {
    pub(crate) fn add(&mut self, violation: Violation) {
        match self.0.iter_mut().find(|group| group.first.rule.name == violation.rule.name) {
            Some(group) => {
                group.count += 1;
                if excess(&violation) > excess(&group.worst) {
                    group.worst = violation;
                }
            }
            None => self.0.push(Group { first: violation, worst: violation, count: 1 }),
        }
    }

    pub(crate) fn has(&self, rule: &str) -> bool {
        self.0.iter().any(|group| group.first.rule.name == rule)
    }
}

/// How far the measured value lies on the wrong side of the limit: picoseconds, clocks or percent.
pub(crate) fn excess(violation: &Violation) -> f64 {
    let number = |quantity| match quantity {
        Quantity::Time(time) => time.as_ps() as f64,
        Quantity::Clocks(clocks) => clocks as f64,
        Quantity::Percent(percent) => percent,
        _ => 0.0,
    };
    let above = number(violation.measured) - number(violation.rule.limit);
    if violation.rule.bound == Bound::Minimum { -above } else { above }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Group { first, worst, count } in &self.0 {
            let (rule, times) = (worst.rule, counted(count, "time"));
            writeln!(f, "  {}: {times} ({})", rule.name, rule.reference)?;
            let side = match rule.bound {
                Bound::Minimum => "at least",
                Bound::Maximum => "at most",
                Bound::Protocol => {
                    writeln!(f, "    first at {}", first.time)?;
                    continue;
                }
            };
            let (limit, measured) = (shown(rule.limit), shown(first.measured));
            write!(f, "    must be {side} {limit}; was {measured} at {}", first.time)?;
            if worst != first {
                write!(f, ", and at worst {} at {}", shown(worst.measured), worst.time)?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

fn shown(quantity: Quantity) -> String {
    match quantity {
        Quantity::Time(time) => nanos(time.as_ps() as f64 / 1e3),
        other => other.to_string(),
    }
}
