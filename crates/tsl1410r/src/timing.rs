//! A checked config, in the form that the waveform needs.

use core::num::{NonZeroU32, NonZeroU64};

use linescan_core::{Hertz, Nanos, Schedule};

use crate::{Config, Part};

/// A rest too short to be worth a call to the delay.
const SHORTEST_REST: Nanos = Nanos::ns(50);

/// A [`Config`] that has passed its check.
// The check lets its numbers be narrow. On a Cortex-M0, up to 64 bytes are copied without `memcpy`,
// and an alignment of 8 would link a second `memclr`: together a quarter of the driver's flash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(Rust, packed(4))]
pub struct Timing {
    pub(crate) exposure_ns: u32,
    pub(crate) line_period_ns: Option<NonZeroU64>,
    clock: Hertz,
    skip_hz: Option<NonZeroU32>,
    pub(crate) settling: Nanos,
    /// The high half of a clock, the rest at its end, and the time from its rise to its sample.
    pub(crate) reading: [Nanos; 3],
    /// The halves of a clock that samples nothing.
    pub(crate) skipping: [Nanos; 2],
    /// The pixels that are read, and whether they were chosen.
    pub(crate) start: u16,
    pub(crate) end: u16,
    windowed: bool,
    /// The datasheet's n: how many clocks put out a pixel.
    pub(crate) clocks: u16,
    pub(crate) full_scale: Option<u16>,
    part: Part,
    pub(crate) parallel: bool,
    devices: u8,
    pub(crate) flushes: u8,
}

#[cfg(feature = "defmt")]
impl defmt::Format for Timing {
    fn format(&self, formatter: defmt::Formatter<'_>) {
        self.config().format(formatter);
    }
}

impl Timing {
    pub(crate) const fn new(config: Config) -> Self {
        let Config { clock, settling, full_scale, part, parallel, devices, flushes, .. } = config;
        let (period, skip) = (clock.period(), config.skipping().period());
        // The middle of the low half is the quietest moment.
        let mut rest = period.minus(period.half()).half().at_most(period.minus(settling));
        if rest.as_ns() < SHORTEST_REST.as_ns() {
            rest = Nanos::ZERO;
        }
        Self {
            exposure_ns: config.exposure_ns as u32,
            line_period_ns: match config.line_period_ns {
                Some(period_ns) => NonZeroU64::new(period_ns),
                None => None,
            },
            clock,
            skip_hz: match config.skip_clock {
                Some(clock) => NonZeroU32::new(clock.as_hz()),
                None => None,
            },
            settling,
            reading: [period.half(), rest, period.minus(rest).at_least(settling)],
            skipping: [skip.half(), skip.minus(skip.half())],
            start: config.pixels().start as u16,
            end: config.pixels().end as u16,
            windowed: config.window.is_some(),
            clocks: config.clocks() as u16,
            full_scale,
            part,
            parallel,
            devices,
            flushes,
        }
    }

    /// The config, to derive another from.
    pub const fn config(&self) -> Config {
        let Self { clock, settling, full_scale, part, parallel, devices, flushes, .. } = *self;
        Config {
            exposure_ns: self.exposure_ns as u64,
            line_period_ns: match self.line_period_ns {
                Some(period_ns) => Some(period_ns.get()),
                None => None,
            },
            clock,
            skip_clock: match self.skip_hz {
                Some(hz) => Some(Hertz::hz(hz.get())),
                None => None,
            },
            settling,
            window: if self.windowed {
                Some((self.start as usize, self.end as usize))
            } else {
                None
            },
            full_scale,
            part,
            parallel,
            devices,
            flushes,
        }
    }

    /// How many pixels a line has.
    pub const fn pixels(&self) -> usize {
        (self.end - self.start) as usize
    }

    /// The least exposure, the line rate and the other figures on ideal hardware.
    pub const fn schedule(&self) -> Schedule {
        let config = self.config();
        config.equations().schedule(config.exposure_ns, config.line_period_ns)
    }
}
