//! What the engine assumes where the datasheets are silent. Each is the far end of a range, and the
//! engine is right over all of that range.

/// The most cycles from a request or a trigger to a DMA channel's write.
pub(crate) const DMA_LATENCY: u64 = 12;
/// What is allowed for one transfer: the latency, and a third of it to spare.
pub(crate) const DMA_ALLOWANCE: u64 = DMA_LATENCY * 4 / 3;
/// The cycles for a channel to be given its next control block and to begin on it.
pub(crate) const DMA_RELOAD: u64 = 2 * DMA_ALLOWANCE;

/// The clocks that the on-chip ADC takes for a conversion when it runs by itself.
pub(crate) const ADC_CLOCKS: u64 = 96;
/// Its clocks between single starts: it needs 97, and a start may wait for one more.
pub(crate) const ADC_CLOCKS_BETWEEN_STARTS: u64 = 98;
/// Its clocks that pass before it notices a start.
pub(crate) const ADC_CLOCKS_TO_START: u64 = 2;
/// How long after its start it may take its sample, unless the user knows better.
pub(crate) const ADC_SAMPLING_NS: u32 = 1_000;

/// How long an edge takes out through one pad, and the answer back in through another.
pub(crate) const PADS_NS: u64 = 10;
/// How long the sensor's digital output is given to follow an edge.
pub(crate) const ANSWER_NS: u64 = 64;
