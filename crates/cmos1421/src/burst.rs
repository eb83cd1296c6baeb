//! Plays a run of counted clocks with a TX or TDI pulse in it: a reset, a readout, or both at once.
//!
//! A [`Burst`] says what happens at which clock. Playing it cuts it into trains of like clocks.

use core::ops::Range;

use linescan_core::waveform::{Flow, Marks, Skip, Step, Steps, Target, Watch};

use crate::Timing;
use crate::chip::{self, Mode};
use crate::patterns::{
    LowerBoth, LowerTdi, LowerTdiRaiseTx, LowerTx, RaiseBoth, RaiseTdi, RaiseTx, ReadApart,
    ReadEven, ReadEvenApart, ReadOdd, ReadOddApart, ReadPlain, ReadRai, ReadRaiApart, ReadRaiEven,
    ReadRaiEvenApart, ReadRaiOdd, ReadRaiOddApart, TdoIsHigh, TdoIsLow,
};

/// TCK has a least rate for as long as the chip is busy.
pub(crate) const WATCH: Watch = Watch::Period(chip::MIN_CLOCK.period());

/// A clock that no burst reaches.
const NEVER: u32 = u32::MAX;

/// What happens at which clock, counted from 0. TX and TDI are low before and after.
pub(crate) struct Burst {
    clocks: u32,
    tx_rises: u32,
    tx_falls: u32,
    tdi_rises: u32,
    tdi_falls: u32,
    exposure_opens: u32,
    exposure_closes: u32,
    /// The clocks that sample, and the first of them that completes a pixel.
    sampling: Range<u32>,
    first_pixel: u32,
    /// The clocks before which TDO is read.
    tdo_is_low: u32,
    tdo_is_high: u32,
}

impl Burst {
    /// So many clocks, in which nothing happens yet.
    pub(crate) const fn of(clocks: u32) -> Self {
        Self {
            clocks,
            tx_rises: NEVER,
            tx_falls: NEVER,
            tdi_rises: NEVER,
            tdi_falls: NEVER,
            exposure_opens: NEVER,
            exposure_closes: NEVER,
            sampling: NEVER..NEVER,
            first_pixel: NEVER,
            tdo_is_low: NEVER,
            tdo_is_high: NEVER,
        }
    }

    /// TX is high at `clock`, and the exposure opens `reset_clocks` later.
    pub(crate) const fn tx_at(self, clock: u32, reset_clocks: u32) -> Self {
        Self { tx_rises: clock, tx_falls: clock + 1, exposure_opens: clock + reset_clocks, ..self }
    }

    /// TDI is high at the first `clocks` clocks.
    pub(crate) const fn tdi_for(self, clocks: u32) -> Self {
        Self { tdi_rises: 0, tdi_falls: clocks, ..self }
    }

    /// Clock 0 closes the exposure, and each clock from `first_pixel` on completes one of its pixels.
    /// Sampling begins `lead` clocks before that.
    pub(crate) const fn reading(self, first_pixel: u32, lead: u32) -> Self {
        let sampling = first_pixel - lead..first_pixel + chip::PIXELS as u32;
        Self { exposure_closes: 0, sampling, first_pixel, ..self }
    }

    /// TDO has risen by the time that `clock` comes, and had not one clock earlier.
    pub(crate) const fn tdo_rises_before(self, clock: u32) -> Self {
        Self { tdo_is_low: clock - 1, tdo_is_high: clock, ..self }
    }

    pub(crate) fn play<'a>(&self, timing: &'a Timing<'_>, out: &mut impl Steps<'a>) -> Flow {
        let mut clock = 0;
        while clock < self.clocks {
            let end = self.next_change(clock);
            let step = Step::timed(&timing.times).watching(WATCH);
            self.before(clock, step, out)?;
            let step = step.marking(self.marks(clock)).repeat(end - clock);
            if self.sampling.contains(&clock) {
                let pixel = clock.checked_sub(self.first_pixel);
                // Before the first pixel is complete, the sample counts and what is stored does not.
                // This chip keeps no spare values, so that is dropped.
                let target = pixel.map_or(Target::Spare(0), |pixel| Target::Line(pixel as usize));
                sample(timing, clock, step.storing(target), out)?;
            } else {
                out.train(Skip, step)?;
            }
            clock = end;
        }
        Ok(())
    }

    /// The first clock after `clock` at which anything happens.
    fn next_change(&self, clock: u32) -> u32 {
        if clock >= self.sampling.end {
            // Few clocks follow the pixels, and they are taken one by one.
            return clock + 1;
        }
        let sooner = |end: u32, change: u32| if change > clock { end.min(change) } else { end };
        let Range { start, end } = self.sampling;
        let pulses = sooner(sooner(self.clocks, self.tx_rises), self.tx_falls);
        let pulses = sooner(sooner(pulses, self.tdi_falls), self.exposure_opens);
        let video = sooner(sooner(sooner(pulses, start), self.first_pixel), end);
        sooner(sooner(video, self.tdo_is_low), self.tdo_is_high)
    }

    fn marks(&self, clock: u32) -> Marks {
        match clock {
            _ if clock == self.exposure_closes => Marks::Close,
            _ if clock == self.exposure_opens => Marks::Open,
            _ => Marks::None,
        }
    }

    /// Plays what goes before the rise of `clock`.
    #[inline(always)]
    fn before<'a>(&self, clock: u32, step: Step<'a>, out: &mut impl Steps<'a>) -> Flow {
        let edge = |rises: u32, falls: u32| match clock {
            _ if clock == rises => Some(Edge::Rise),
            _ if clock == falls => Some(Edge::Fall),
            _ => None,
        };
        match (edge(self.tx_rises, self.tx_falls), edge(self.tdi_rises, self.tdi_falls)) {
            (Some(Edge::Rise), Some(Edge::Rise)) => out.once(RaiseBoth, step),
            (Some(Edge::Rise), Some(Edge::Fall)) => out.once(LowerTdiRaiseTx, step),
            (Some(Edge::Rise), None) => out.once(RaiseTx, step),
            (Some(Edge::Fall), Some(_)) => out.once(LowerBoth, step),
            (Some(Edge::Fall), None) => out.once(LowerTx, step),
            (None, Some(Edge::Rise)) => out.once(RaiseTdi, step),
            (None, Some(Edge::Fall)) => out.once(LowerTdi, step),
            (None, None) if clock == self.tdo_is_low => out.once(TdoIsLow, step),
            (None, None) if clock == self.tdo_is_high => out.once(TdoIsHigh, step),
            (None, None) => Ok(()),
        }
    }
}

enum Edge {
    Rise,
    Fall,
}

/// Plays `step`, which begins at `clock`, with the pattern that this mode and wiring sample by.
#[inline(always)]
fn sample<'a>(
    timing: &'a Timing<'_>,
    clock: u32,
    step: Step<'a>,
    out: &mut impl Steps<'a>,
) -> Flow {
    let config = &timing.config;
    let (rai, apart) = (config.mode == Mode::Rai, config.channels_per_port() == 2);
    match (config.dual, rai, apart) {
        (false, false, false) => out.train(ReadPlain, step),
        (false, false, true) => out.train(ReadApart, step),
        (false, true, false) => out.train(ReadRai, step),
        (false, true, true) => out.train(ReadRaiApart, step),
        (true, false, false) => out.alternate((ReadEven, ReadOdd), clock, step),
        (true, false, true) => out.alternate((ReadEvenApart, ReadOddApart), clock, step),
        (true, true, false) => out.alternate((ReadRaiEven, ReadRaiOdd), clock, step),
        (true, true, true) => out.alternate((ReadRaiEvenApart, ReadRaiOddApart), clock, step),
    }
}
