//! The waveform. A pulse on TX resets the pixels for N clocks, which depends on the mode, and then
//! the exposure begins. A pulse on TDI starts the readout. That ends the exposure in RAI and BRAI; in
//! ROI the next TX does, and in MRDI it goes on. TCK runs all through.
//!
//! ```text
//!              TX                     TDI                  TX
//! RAI, MRDI    |-- N --|-- exposure --|------ readout -----|-- N --|-- exposure …
//!
//!              TX                     TDI  TX                      TDI
//! BRAI         |-- N --|-- exposure --|----|-- N --|-- exposure ---|
//!                                     |------ readout -----|
//!              TX, TDI                TX, TDI                TX, TDI
//! ROI          |-- N --|-- exposure --|-- N --|-- exposure --|
//!                                     |------ readout -----|
//!              TX      TDI    TDI                  TDI    TDI
//! Fowler-2     |-- N --|-read-|-read-|             |-read-|-read-|
//!                      |-------- exposure ---------|
//! ```

use linescan_core::Flags;
use linescan_core::driver::Diagram;
use linescan_core::engine::Record;
use linescan_core::rule::Rule;
use linescan_core::waveform::wait::{HIGH, LOW};
use linescan_core::waveform::{Deadline, Flow, Shutter, Signals, Skip, Step, Steps};

use crate::Timing;
use crate::burst::{Burst, WATCH};
use crate::chip::{self, Mode, OUTPUT_DELAY, PULSE_SPACING, TMS};

const NEEDS_TMS: Rule =
    Rule::needed("programmed mode needs the `tms` pin", "wire it with `Pins::tms`");

impl Diagram for Timing<'_> {
    fn pixels(&self) -> usize {
        self.pixels()
    }

    fn signals(&self) -> Signals {
        let config = &self.config;
        let channels = config.channels_per_port() * config.ports() as u8;
        let mut signals = Signals::new(channels).inverting(config.full_scale);
        if config.programmed {
            signals = signals.requiring(1 << TMS, &NEEDS_TMS);
        }
        if config.samples_per_pixel() > 1 {
            signals = signals.on_pedestal(config.pedestal);
        }
        if config.fowler {
            // A conversion that lengthened the clock would put the reads off their times.
            signals = signals.with_leeway(self.times[usize::from(LOW)].minus(OUTPUT_DELAY));
        }
        signals
    }

    fn reset<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.reset_chip(out)
    }

    /// Only ROI opens its exposure here. The other modes do so in `read`, so that none is left
    /// running, with TCK stopped, while the caller has the CPU.
    fn open<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        match self.config.mode {
            // TX and TDI always come together, so a readout goes by unsampled.
            Mode::Roi => self.begin(Burst::of(PULSE_SPACING).tdi_for(1), out),
            _ => Ok(()),
        }
    }

    fn read<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        if self.config.mode == Mode::Roi {
            self.expose(out)?;
            return self.readout().tx_at(0, self.reset_clocks).play(self, out);
        }
        self.begin(self.pixel_reset(), out)?;
        self.expose(out)?;
        self.readout().play(self, out)
    }

    fn open_stream<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        match self.config.mode {
            // Counted, not timed: however slow the board, TX pulses stay a readout apart.
            Mode::Brai => self.begin(Burst::of(PULSE_SPACING - self.next_tx), out),
            // The first read follows at once.
            Mode::Mrdi if self.config.fowler => self.begin(self.pixel_reset(), out),
            Mode::Mrdi if self.config.reads > 1 => {
                self.begin(self.pixel_reset(), out)?;
                // The reads are spaced from now.
                self.run_until(Deadline::Interval(0), out)
            }
            _ => self.open(out),
        }
    }

    fn next<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        match self.config.mode {
            Mode::Brai => {
                self.expose(out)?;
                self.readout().tx_at(self.next_tx, self.reset_clocks).play(self, out)
            }
            Mode::Mrdi if self.config.all_reads() > 1 => {
                self.run_until(Deadline::Interval(self.read_spacing_ns), out)?;
                self.readout().play(self, out)
            }
            _ => self.read(out),
        }
    }

    fn idle<'a>(&'a self, until: Deadline, out: &mut impl Steps<'a>) -> Flow {
        self.run_until(until, out)
    }

    fn shutter(&self) -> Shutter {
        if self.config.programmed { Shutter::Internal } else { Shutter::Global }
    }

    fn retime(&mut self) {
        *self = Self::new(self.config);
    }

    fn reads(&self) -> Option<(u32, u64)> {
        let reads = self.config.all_reads();
        (reads > 1).then_some((reads, self.read_spacing_ns))
    }

    fn wait_for_read(&self, read: u32) -> Option<Step<'_>> {
        let pairs = self.config.fowler.then_some(u32::from(self.config.reads))?;
        let (group_ns, place) =
            read.checked_sub(pairs).map_or((0, read), |place| (self.exposure_ns, place));
        // The first read is one clock into the exposure. Each takes the clock nearest to its time.
        let first_ns = u64::from(self.times[usize::from(LOW)].as_ns());
        let due_ns = first_ns + group_ns + self.read_spacing_ns * u64::from(place);
        Some(Step::new(Skip::OPS, &self.times).until(Deadline::Exposure(due_ns)).watching(WATCH))
    }

    /// The reads of one exposure go by its length, and an earlier TX could come too soon after
    /// the last.
    fn continues(&self, earlier: &Self) -> bool {
        self.config.all_reads() == 1
            && (self.config.mode != Mode::Brai || self.next_tx >= earlier.next_tx)
    }

    fn finish(&self, _line: &mut [u16], _spare: &[u16], _record: &Record) -> Flags {
        if self.config.programmed { Flags::EXPOSURE_UNKNOWN } else { Flags::empty() }
    }
}

impl Timing<'_> {
    /// Plays `burst` from rest, with a TX pulse at its first clock.
    fn begin<'a>(&'a self, burst: Burst, out: &mut impl Steps<'a>) -> Flow {
        out.play(Step::clock_may_have_stopped())?;
        burst.tx_at(0, self.reset_clocks).play(self, out)
    }

    /// The N clocks of the reset, and the first of the exposure. Programmed mode has no N, and needs
    /// one clock for TX and one after it has fallen.
    fn pixel_reset(&self) -> Burst {
        Burst::of(self.reset_clocks.max(1) + 1)
    }

    /// Keeps TCK running up to the clock that lies nearest to the end of the exposure.
    fn expose<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        let half_ns = self.times[usize::from(HIGH)].as_ns();
        self.run_until(Deadline::Exposure(self.exposure_ns.saturating_sub(half_ns.into())), out)
    }

    fn run_until<'a>(&'a self, deadline: Deadline, out: &mut impl Steps<'a>) -> Flow {
        out.train(Skip, Step::timed(&self.times).until(deadline).watching(WATCH))
    }

    /// A pulse on TDI, and the slots that follow it: two dummies, the pixels, and two dummies.
    fn readout(&self) -> Burst {
        let config = &self.config;
        // With two ports each slot is sampled two clocks after it appears; in RAI also one after.
        let first_pixel = chip::DUMMIES + if config.dual { 2 } else { 0 };
        let lead = u32::from(config.dual && config.mode == Mode::Rai);
        let burst = Burst::of(PULSE_SPACING).reading(first_pixel, lead);
        if config.programmed {
            // The datasheet asks for two clocks of TDI here. TDO belongs to the TAP.
            burst.tdi_for(2)
        } else {
            // The pulse comes out of TDO when it has passed every slot.
            burst.tdi_for(1).tdo_rises_before(chip::SLOTS)
        }
    }
}
