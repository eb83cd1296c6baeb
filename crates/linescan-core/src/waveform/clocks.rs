//! The two patterns that most chips have.

use super::op::Op::{Add, High, Low, Settle, Store, Wait};
use super::op::{CLOCK, Op};
use wait::{HIGH, LOW, SAMPLE};

/// The names of the waits of [`Skip`] and [`Read`]. A driver numbers its own after them.
pub mod wait {
    /// The high half of the clock.
    pub const HIGH: u8 = 0;
    /// The low half of the clock; or what is left of it after the sample, if there is one.
    pub const LOW: u8 = 1;
    /// From the clock's rise to the sample.
    pub const SAMPLE: u8 = 2;
}

crate::pattern! {
    /// A plain clock.
    pub Skip = [High(CLOCK), Wait(HIGH), Low(CLOCK), Wait(LOW)];
    /// A clock that stores a sample of channel 0, taken in its low half.
    pub Read = [High(CLOCK), Wait(HIGH), Low(CLOCK), Settle(SAMPLE), Add(0), Store, Wait(LOW)];
}

/// The ops of [`Skip`].
pub static SKIP: [Op; 4] = array(Skip::OPS);

/// The ops of [`Read`].
pub static READ: [Op; 7] = array(Read::OPS);

const fn array<const LENGTH: usize>(ops: &[Op]) -> [Op; LENGTH] {
    assert!(ops.len() == LENGTH);
    *ops.first_chunk().unwrap()
}
