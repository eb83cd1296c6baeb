//! What all converters have in common.

use core::marker::PhantomData;

pub(crate) use sealed::{Clocks, DataPin, Describe};

/// Says that pins are in the function `F`, which is that of a PIO block.
#[derive(Debug)]
pub struct Via<F>(PhantomData<F>);

/// [`OnChip`](crate::OnChip), [`Parallel`](crate::Parallel) or [`Spi`](crate::Spi), with any pins
/// that it drives reached through `V`: a [`Via`].
pub trait Source<V>: Describe<V> {}

impl<V, S: Describe<V>> Source<V> for S {}

#[allow(unreachable_pub)] // Bounds of public items name these, and no other crate may.
mod sealed {
    use linescan_core::ConfigError;

    use crate::board::Converter;

    #[derive(Clone, Copy, Debug)]
    pub struct Clocks {
        pub(crate) system_hz: u32,
        pub(crate) adc_hz: u32,
    }

    pub trait Describe<V> {
        fn describe(&self, clocks: Clocks) -> Result<Converter, ConfigError>;
    }

    /// A pin that is an input.
    pub trait DataPin {
        fn gpio(&self) -> u8;
    }
}

/// Implements `Debug` for a type that holds peripherals, which do not.
macro_rules! opaque {
    ($Type:ident<$($Part:ident),* $(; const $Count:ident)?>) => {
        impl<$($Part),* $(, const $Count: usize)?> core::fmt::Debug for $Type<$($Part),* $(, $Count)?> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($Type)).finish_non_exhaustive()
            }
        }
    };
}
pub(crate) use opaque;
