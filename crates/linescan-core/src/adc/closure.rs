//! Closures as converters.

use core::fmt::Debug;

use super::{Adc, Channels};

/// A converter made by [`from_fn`], [`from_nb`] or `from_async_fn`.
#[derive(Clone, Copy, Debug)]
pub struct FromFn<F>(pub(super) F);

/// A converter that calls `convert` for each sample.
pub fn from_fn<E: Debug, F: FnMut() -> Result<u16, E>>(convert: F) -> FromFn<F> {
    FromFn(convert)
}

/// A converter that polls `convert` until it has a sample. This fits embedded-hal 0.2's `OneShot`.
pub fn from_nb<E: Debug>(
    mut convert: impl FnMut() -> nb::Result<u16, E>,
) -> FromFn<impl FnMut() -> Result<u16, E>> {
    FromFn(move || nb::block!(convert()))
}

/// A converter that awaits `convert` for each sample.
#[cfg(feature = "async")]
pub fn from_async_fn<E: Debug, F: AsyncFnMut() -> Result<u16, E>>(convert: F) -> FromFn<F> {
    FromFn(convert)
}

impl<E: Debug, F: FnMut() -> Result<u16, E>> Adc for FromFn<F> {
    type Error = E;

    #[inline(always)]
    fn sample(&mut self) -> Result<u16, E> {
        (self.0)()
    }
}

/// A converter made by [`channels_from_fn`].
#[derive(Clone, Copy, Debug)]
pub struct ChannelsFn<F> {
    count: u8,
    convert: F,
}

/// A converter of `count` inputs that calls `convert` with the number of the one to sample.
pub fn channels_from_fn<E: Debug, F: FnMut(u8) -> Result<u16, E>>(
    count: u8,
    convert: F,
) -> ChannelsFn<F> {
    ChannelsFn { count, convert }
}

impl<E: Debug, F: FnMut(u8) -> Result<u16, E>> Channels for ChannelsFn<F> {
    type Error = E;

    fn count(&self) -> u8 {
        self.count
    }

    fn sample_channel(&mut self, channel: u8) -> Result<u16, E> {
        (self.convert)(channel)
    }
}
