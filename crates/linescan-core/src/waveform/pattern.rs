//! Patterns as types, so that an engine can have code of its own for each.

use super::op::Op;
use crate::time::Nanos;

/// A list of ops as a type. [`pattern!`](crate::pattern) declares one.
pub trait Pattern: Copy {
    /// The ops.
    const OPS: &'static [Op];

    /// An array with a time for each op, for an engine to plan in.
    type Times: AsRef<[Nanos]> + AsMut<[Nanos]>;

    /// That array, with every time zero.
    const NO_TIMES: Self::Times;

    /// Calls `act` with the place of each op and the op, in straight-line code with no loop.
    fn unroll<E>(act: impl FnMut(usize, Op) -> Result<(), E>) -> Result<(), E>;
}

/// Declares a [`Pattern`](crate::waveform::Pattern): a unit struct that stands for a list of ops.
///
/// ```
/// use linescan_core::waveform::CLOCK;
/// use linescan_core::waveform::Op::{Add, High, Low, Store, Wait};
///
/// const HALF: u8 = 0;
///
/// linescan_core::pattern! {
///     /// A clock whose pixel is sampled at the end of the high half.
///     Pixel = [High(CLOCK), Wait(HALF), Add(0), Store, Low(CLOCK), Wait(HALF)];
/// }
/// assert_eq!(Pixel::OPS.len(), 6);
/// ```
#[macro_export]
macro_rules! pattern {
    ($($(#[$doc:meta])* $visibility:vis $Name:ident = [$($op:expr),* $(,)?];)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        $visibility struct $Name;

        impl $Name {
            /// The ops of a cycle.
            $visibility const OPS: &'static [$crate::waveform::Op] = &[$($op),*];
        }

        impl $crate::waveform::Pattern for $Name {
            const OPS: &'static [$crate::waveform::Op] = $Name::OPS;

            type Times = [$crate::Nanos; $Name::OPS.len()];

            const NO_TIMES: Self::Times = [$crate::Nanos::ZERO; $Name::OPS.len()];

            #[inline(always)]
            fn unroll<E>(
                mut act: impl FnMut(usize, $crate::waveform::Op) -> Result<(), E>,
            ) -> Result<(), E> {
                let mut next = 0;
                $(
                    next += 1;
                    act(next - 1, $op)?;
                )*
                Ok(())
            }
        }
    )*};
}
