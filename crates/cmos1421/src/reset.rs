//! The way from any state to rest: TRSTN, the mode, the gain register and the interface mode.

use linescan_core::waveform::Op::{self, Follow, High, Low, Wait};
use linescan_core::waveform::wait::{HIGH, LOW};
use linescan_core::waveform::{Bits, CLOCK, Flow, Pattern, Step, Steps};

use crate::burst::WATCH;
use crate::chip::{self, Gain, IMODE0, IMODE1, Interface, PD, TDI, TMS, TRSTN, TX};
use crate::patterns::{CheckGain, SETUP, SelectMode, ShiftGain};
use crate::{Timing, tap};

/// The waits let a clock or a TX pulse that was cut short reach its least width.
const BEGIN_RESET: &[Op] =
    &[Wait(HIGH), Wait(LOW), Wait(SETUP), Low(TRSTN), Low(CLOCK), Low(TDI), High(TMS)];
/// The dummy pixels get unlike bits, so that a stuck TDO shows under any gains.
const DUMMY_GAINS: Bits<'static> = Bits::word(0b01);

impl Timing<'_> {
    pub(crate) fn reset_chip<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        let config = &self.config;
        // While TRSTN is low, PD and TX are set for the mode. The first clock after it samples them.
        let (pd, tx) = config.mode.select();
        out.play(Step::new(BEGIN_RESET, &self.times))?;
        self.set(&[Follow(PD)], pd, out)?;
        self.set(&[Follow(TX)], tx, out)?;
        self.select_readout(out)?;
        out.play(Step::new(SelectMode::OPS, &self.times))?;

        // The reset has left every gain high.
        if config.gain == Gain::Low || config.mask.is_some() {
            self.load_gains(out)?;
        }

        // Table 2 but for its last column, which is the TX pulse that begins every line.
        if config.programmed {
            self.walk(tap::ANYWHERE_TO_SHIFT_IR, out)?;
            self.select_ports(out)?;
        }
        Ok(())
    }

    /// Fills the gain register, and goes back to the readout's interface mode.
    pub(crate) fn load_gains<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        self.select_interface(Interface::GainRegister, out)?;
        self.shift_gains(ShiftGain, out)?;
        // A second pass pushes the first out through TDO.
        self.shift_gains(CheckGain, out)?;
        out.play(Step::new(&[Low(TDI)], &self.times))?;
        self.select_readout(out)
    }

    pub(crate) fn select_readout<'a>(&'a self, out: &mut impl Steps<'a>) -> Flow {
        let readout = match (self.config.programmed, self.config.dual) {
            (true, _) => Interface::Programmed,
            (false, false) => Interface::SinglePort,
            (false, true) => Interface::DualPort,
        };
        self.select_interface(readout, out)
    }

    fn select_interface<'a>(&'a self, interface: Interface, out: &mut impl Steps<'a>) -> Flow {
        let (imode0, imode1) = interface.select();
        self.set(&[Follow(IMODE0)], imode0, out)?;
        self.set(&[Follow(IMODE1), Wait(SETUP)], imode1, out)
    }

    /// Drives the pin that follows in `pattern`.
    fn set<'a>(&'a self, pattern: &'a [Op], high: bool, out: &mut impl Steps<'a>) -> Flow {
        out.play(Step::new(pattern, &self.times).with_bits(Bits::all(high)))
    }

    /// Shifts in a bit for each slot. A set bit is low gain.
    fn shift_gains<'a>(&'a self, clock: impl Pattern, out: &mut impl Steps<'a>) -> Flow {
        let pixels = match self.config.mask {
            Some(mask) => Bits::reversed(mask),
            None => Bits::all(self.config.gain == Gain::Low),
        };
        let dummies = (DUMMY_GAINS, chip::DUMMIES);
        for (bits, count) in [dummies, (pixels, chip::PIXELS as u32), dummies] {
            out.train(
                clock,
                Step::timed(&self.times).with_bits(bits).repeat(count).watching(WATCH),
            )?;
        }
        Ok(())
    }
}
