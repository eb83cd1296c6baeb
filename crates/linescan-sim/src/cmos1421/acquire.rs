//! Reset, integration and readout, as TX and TDI direct them.

use std::ops::Range;

use super::layout::SLOTS;
use super::rules::{self, Spacing};
use super::state::{Acquisition, Photodiodes, Readout};
use super::{Cmos1421, Mode};
use crate::{Quantity, Rule, Scan, Time};

impl Cmos1421 {
    /// The rules between pulses, if the mode is known.
    pub(super) fn spacing(&self) -> Option<Spacing> {
        let standard = Spacing::of(self.logic.mode?, self.ports);
        Some(if self.is_programmed() { Spacing::PROGRAMMED } else { standard })
    }

    /// A rising edge, with the pulses that it found.
    pub(super) fn acquire(&mut self, time: Time, tx: bool, tdi: bool) {
        let programmed = self.is_programmed();
        let state = &mut self.logic.acquisition;
        // Until TX starts programmed mode, its data register is only a shift register.
        let tdi = tdi && (!programmed || state.last_tx.is_some());
        let short_read = programmed && !tdi && state.tdi_run == 1;
        state.clocks += 1;
        state.tx_run = if tx { state.tx_run + 1 } else { 0 };
        state.tdi_run = if tdi { state.tdi_run + 1 } else { 0 };
        if let Some(readout) = &mut state.readout {
            readout.slot += 1;
        }
        self.leave_reset(time);
        if short_read {
            self.record.fault(&rules::PROGRAMMED_READ, time);
        }
        if tx || tdi {
            self.pulses(time);
        }
        self.show_after_rise(time);
    }

    fn pulses(&mut self, time: Time) {
        let Acquisition { tx_run, tdi_run, .. } = self.logic.acquisition;
        let programmed = self.is_programmed();
        let ignored = self.unreset || self.logic.asleep;
        let faults = [
            (rules::NO_RESET, self.unreset && (tx_run == 1 || tdi_run == 1)),
            (rules::ASLEEP, self.logic.asleep && (tx_run == 1 || tdi_run == 1)),
            (rules::TX_TWICE, !ignored && !programmed && tx_run == 2),
            (rules::TDI_TWICE, !ignored && !programmed && tdi_run == 2),
            (rules::PROGRAMMED_READ, programmed && (tdi_run == 3 || tdi_run == 1 && tx_run > 0)),
        ];
        for (rule, _) in faults.iter().filter(|(_, broken)| *broken) {
            self.record.fault(rule, time);
        }
        let (Some(mode), Some(spacing), false) = (self.logic.mode, self.spacing(), ignored) else {
            return;
        };

        let (tx, tdi) = (tx_run == 1, tdi_run == 1);
        if tdi && !tx && !programmed && mode == Mode::Roi {
            self.record.fault(&rules::TDI_ALONE, time);
        }
        // On a shared clock TDI takes the old exposure, but MRDI has no buffer to take it from.
        if tx && mode == Mode::Mrdi {
            self.start_reset(time, &spacing);
        }
        if tdi {
            self.start_readout(time, mode, &spacing);
        }
        if tx && mode != Mode::Mrdi {
            self.start_reset(time, &spacing);
        }
    }

    fn check_clocks(&mut self, rule: Option<Rule>, time: Time, since: Option<u64>) {
        if let (Some(rule), Some(since)) = (rule, since) {
            self.record.check(&rule, time, Quantity::Clocks(self.logic.acquisition.clocks - since));
        }
    }

    fn start_reset(&mut self, time: Time, spacing: &Spacing) {
        self.check_clocks(spacing.tdi_to_tx, time, self.logic.acquisition.last_tdi);
        self.check_clocks(spacing.tx_to_tx, time, self.logic.acquisition.last_tx);
        let state = &mut self.logic.acquisition;
        state.last_tx = Some(state.clocks);
        state.photodiodes = Photodiodes::Reset(state.clocks + spacing.reset);
        state.stall = None;
        self.leave_reset(time);
    }

    fn leave_reset(&mut self, time: Time) {
        let state = &mut self.logic.acquisition;
        if matches!(state.photodiodes, Photodiodes::Reset(until) if until == state.clocks) {
            state.photodiodes = Photodiodes::Integrating { start: time, counted: time };
        }
    }

    fn start_readout(&mut self, time: Time, mode: Mode, spacing: &Spacing) {
        self.check_clocks(spacing.tx_to_tdi, time, self.logic.acquisition.last_tx);
        self.check_clocks(Some(rules::TDI_TO_TDI), time, self.logic.acquisition.last_tdi);
        self.finish_scan();
        let exposed = self.latch(time, mode);
        let state = &mut self.logic.acquisition;
        state.last_tdi = Some(state.clocks);
        let (stall, scan) = (state.stall.take(), Scan::new(exposed, time));
        state.readout = Some(Readout { slot: 0, overdue: Time::ZERO, stall, scan });
        if self.assume_sampled {
            self.report_stall();
        }
    }

    /// Puts the pixels' charge into their sample-and-hold circuits, and returns its exposure.
    fn latch(&mut self, time: Time, mode: Mode) -> Option<Range<Time>> {
        let photodiodes = &mut self.logic.acquisition.photodiodes;
        let Photodiodes::Integrating { start, counted } = *photodiodes else {
            self.hold_junk();
            return None;
        };
        *photodiodes = match mode {
            Mode::Mrdi => Photodiodes::Integrating { start, counted: time },
            _ => Photodiodes::Unknown,
        };
        self.hold_charge(counted..time, counted == start);
        Some(start..time)
    }

    /// Notes a clock period over the maximum.
    pub(super) fn stalled(&mut self, time: Time, period: Time) {
        let state = &mut self.logic.acquisition;
        if let Some(readout) = &mut state.readout {
            readout.overdue += period - rules::LONGEST_PERIOD;
            self.record.check(&rules::SLOW, time, period);
        } else if !matches!(state.photodiodes, Photodiodes::Unknown)
            && state.stall.is_none_or(|(_, worst)| period > worst)
        {
            state.stall = Some((time, period));
        }
    }

    fn report_stall(&mut self) {
        let readout = self.logic.acquisition.readout.as_mut();
        if let Some((time, period)) = readout.and_then(|readout| readout.stall.take()) {
            self.record.check(&rules::SLOW, time, period);
        }
    }

    pub(super) fn count_sample(&mut self) {
        self.report_stall();
        if let Some(Readout { scan, .. }) = &mut self.logic.acquisition.readout {
            scan.samples = scan.samples.saturating_add(1);
        }
    }

    pub(super) fn finish_scan(&mut self) {
        if let Some(Readout { slot, mut scan, .. }) = self.logic.acquisition.readout.take() {
            scan.whole = slot >= SLOTS - 1;
            self.record.scan(scan);
        }
    }

    /// Ends a readout and takes its pixels off the outputs.
    pub(super) fn end_readout(&mut self) {
        self.finish_scan();
        self.logic.acquisition.shown = [None; 2];
    }

    /// Drops the readout and the exposure under way.
    pub(super) fn abort(&mut self) {
        self.finish_scan();
        let Acquisition { tx_run, tdi_run, .. } = self.logic.acquisition;
        self.logic.acquisition = Acquisition { tx_run, tdi_run, ..Acquisition::default() };
    }
}
