//! Correlated double sampling.

use super::error::same_length;
use super::signal::code;
use super::sweep::{rarely, sweep};
use super::{Error, Signal};

/// Correlated double sampling: `out = signal - reset`, exactly. A pixel is marked saturated if
/// either read is at or above `saturation`.
///
/// ```
/// use linescan_core::pipeline::{Signal, cds};
///
/// let mut line = [Signal::ZERO; 3];
/// cds(&[100_u16, 104, 98], &[350, 101, 4095], 4095, &mut line)?;
/// assert_eq!(line, [250.into(), (-3).into(), Signal::SATURATED]);
/// # Ok::<(), linescan_core::pipeline::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Length`] unless the three slices are equally long.
pub fn cds<T: Copy + Into<u16>>(
    reset: &[T],
    signal: &[T],
    saturation: u16,
    out: &mut [Signal],
) -> Result<(), Error> {
    same_length(reset.len(), signal.len())?;
    same_length(reset.len(), out.len())?;
    let saturation = i32::from(saturation);
    sweep(reset, signal, out, move |&reset, &signal, out| {
        let (reset, signal) = (code(reset), code(signal));
        let is_clear = reset < saturation && signal < saturation;
        *out = if is_clear { Signal((signal - reset) << 8) } else { rarely(Signal::SATURATED) };
    });
    Ok(())
}
