//! Patterns as types, so that an engine can have a loop of its own for each.

use super::op::{CLOCK, Op};

/// The pattern of a clock train. [`pattern!`](crate::pattern) declares one, and [`Alternating`]
/// joins two.
pub trait Pattern: Copy {
    /// Whether its even and its odd cycles differ.
    const ALTERNATES: bool;

    /// The ops of its even and its odd cycles.
    fn ops(self) -> [&'static [Op]; 2];

    /// Calls `act` on each op of cycle `cycle`, in straight-line code with no loop.
    fn unroll<E>(self, cycle: u32, act: impl FnMut(Op) -> Result<(), E>) -> Result<(), E>;
}

/// Two patterns that take turns.
#[derive(Clone, Copy, Debug)]
pub struct Alternating<Even, Odd> {
    even: Even,
    odd: Odd,
    first: u32,
}

impl<Even: Pattern, Odd: Pattern> Alternating<Even, Odd> {
    /// A train that begins with the chip's clock or slot number `first`, and plays `even` for the
    /// even numbers and `odd` for the others.
    pub const fn new(even: Even, odd: Odd, first: u32) -> Self {
        const { assert!(!Even::ALTERNATES && !Odd::ALTERNATES, "only two patterns can take turns") };
        Self { even, odd, first }
    }

    fn is_even(self, cycle: u32) -> bool {
        self.first % 2 == cycle % 2
    }
}

impl<Even: Pattern, Odd: Pattern> Pattern for Alternating<Even, Odd> {
    const ALTERNATES: bool = true;

    fn ops(self) -> [&'static [Op]; 2] {
        let ([even, _], [odd, _]) = (self.even.ops(), self.odd.ops());
        if self.is_even(0) { [even, odd] } else { [odd, even] }
    }

    #[inline(always)]
    fn unroll<E>(self, cycle: u32, act: impl FnMut(Op) -> Result<(), E>) -> Result<(), E> {
        if self.is_even(cycle) { self.even.unroll(cycle, act) } else { self.odd.unroll(cycle, act) }
    }
}

impl Op {
    /// Whether any of `ops` drives [`CLOCK`].
    #[doc(hidden)]
    pub const fn any_drives_clock(mut ops: &[Self]) -> bool {
        while let [op, later @ ..] = ops {
            if let Self::High(CLOCK) | Self::Low(CLOCK) = op {
                return true;
            }
            ops = later;
        }
        false
    }
}

/// Declares a [`Pattern`](crate::waveform::Pattern): a unit struct that stands for a list of ops.
/// Each must drive the clock.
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

        const _: () = assert!(
            $crate::waveform::Op::any_drives_clock($Name::OPS),
            "the pattern of a train must drive the clock",
        );

        impl $crate::waveform::Pattern for $Name {
            const ALTERNATES: bool = false;

            fn ops(self) -> [&'static [$crate::waveform::Op]; 2] {
                [Self::OPS; 2]
            }

            #[inline(always)]
            fn unroll<E>(
                self,
                _cycle: u32,
                mut act: impl FnMut($crate::waveform::Op) -> Result<(), E>,
            ) -> Result<(), E> {
                $(act($op)?;)*
                Ok(())
            }
        }
    )*};
}
