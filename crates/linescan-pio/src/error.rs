//! What can go wrong once the pins move.

use core::fmt;

/// A failure of the PIO engine. The next line starts afresh.
///
/// A waveform that the hardware cannot play is refused earlier, as a
/// [`ConfigError`](linescan_core::ConfigError).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum PioError {
    /// The DMA did not feed the state machine in time, so an edge came late.
    Starved,
    /// A conversion did not arrive or was out of step, so the line would have been shifted.
    LostSample,
    /// Line after line was overwritten while it was being copied out. It no longer happens, for
    /// the DMA keeps out of a line that is being read.
    Outrun,
}

impl fmt::Display for PioError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Starved => {
                "the DMA fed the PIO too late: lower the pixel clock, or the load on the bus"
            }
            Self::LostSample => {
                "a conversion was lost: check the ADC's clock, and the load on the bus"
            }
            Self::Outrun => {
                "the CPU cannot copy a line out before the next is done: lower the line rate"
            }
        })
    }
}

impl core::error::Error for PioError {}
