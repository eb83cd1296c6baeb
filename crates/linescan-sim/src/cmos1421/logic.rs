//! How the chip answers each edge: reset, the choice of modes, and the shift registers.

use super::layout::{IMODE0, IMODE1, PD, SLOTS, TCK, TDI, TMS, TRSTN, TX};
use super::mode::Interface;
use super::rules::{self, Speed};
use super::state::{Logic, Tdo};
use super::{Cmos1421, Mode};
use crate::Time;
use crate::wire::Wire;

impl Cmos1421 {
    /// Takes an edge. `before` is the pin as it was.
    pub(super) fn edge(&mut self, time: Time, pin: usize, high: bool, before: Wire) {
        let clocked = self.logic.clocked.map(|(time, _)| time);
        match (pin, high) {
            (TRSTN, false) => {
                self.abort();
                self.logic = Logic::new();
                self.tdo = Tdo::default();
            }
            (TRSTN, true) => {
                self.record.check_since(&rules::TRSTN_LOW, time, before.fell);
                // A pin that merely starts out low, and soon rises, has reset nothing.
                self.unreset &= before.fell.is_none() && time < rules::RESET_PULSE;
                self.logic.selecting = !self.unreset;
            }
            _ if self.pins[TRSTN].level == Some(false) => {}
            (TCK, true) => self.clock_rose(time),
            (TCK, false) => {
                self.record.check_since(&self.speed().high, time, clocked);
                self.clock_fell(time);
            }
            (TX, _) => {
                self.record.check_since(&rules::TX_HOLD, time, clocked);
                if !high && clocked >= before.rose {
                    self.record.check_since(&rules::TX_HIGH, time, before.rose);
                }
            }
            (TDI, _) => _ = self.record.check_since(&rules::TDI_HOLD, time, clocked),
            (TMS, false) if matches!(self.logic.clocked, Some((_, true))) => {
                self.record.check_since(&rules::TMS_HOLD, time, clocked);
            }
            (PD, _) if !self.logic.selecting => self.set_asleep(high),
            _ => {}
        }
    }

    /// The limits of the clock cycle under way.
    pub(super) fn speed(&self) -> &'static Speed {
        let reading = match self.logic.interface {
            Some(Interface::Gains) => false,
            Some(Interface::Jtag) => self.logic.tap.shifts_pixels(),
            Some(Interface::Pixels(_)) | None => true,
        };
        match self.logic.mode {
            Some(mode) if reading => Speed::of(mode, self.ports, self.fast_roi),
            _ => &Speed::LOGIC,
        }
    }

    fn set_asleep(&mut self, asleep: bool) {
        if asleep {
            self.abort();
        }
        self.logic.asleep = asleep;
    }

    fn clock_rose(&mut self, time: Time) {
        let selecting = std::mem::take(&mut self.logic.selecting);
        if let Some((last, _)) = self.logic.clocked.replace((time, selecting)) {
            self.record.check(&self.speed().period, time, time - last);
            if time - last > rules::LONGEST_PERIOD {
                self.stalled(time, time - last);
            }
        }
        for (pin, rule) in [(TX, &rules::TX_SETUP), (TDI, &rules::TDI_SETUP)] {
            self.record.check_since(rule, time, self.pins[pin].rose.max(self.pins[pin].fell));
        }

        let [tx, tdi, pd, tms] = [TX, TDI, PD, TMS].map(|pin| self.pins[pin].is_high());
        if selecting {
            self.logic.mode = Some(Mode::select(pd, tx));
            self.check_tms_after_reset(time);
        } else {
            self.set_asleep(pd);
        }
        let interface = self.sample_interface();
        let reading = match interface {
            Interface::Pixels(_) => true,
            Interface::Jtag => self.logic.tap.shifts_pixels(),
            Interface::Gains => false,
        };
        match interface {
            _ if self.logic.asleep => {}
            Interface::Gains => self.logic.gains.shift(tdi),
            Interface::Jtag => self.clock_tap(tms, tdi),
            Interface::Pixels(_) => {}
        }
        if reading {
            self.logic.enables.shift(tdi);
        }
        self.acquire(time, tx && !selecting, tdi && reading);
    }

    /// T5 has TMS fall after this clock, so it has been high since TRSTN rose.
    fn check_tms_after_reset(&mut self, time: Time) {
        let (tms, trstn) = (self.pins[TMS], self.pins[TRSTN]);
        if self.tms_wired && (tms.level == Some(false) || tms.rose > trstn.rose) {
            self.record.fault(&rules::TMS_LOW, time);
        }
    }

    fn sample_interface(&mut self) -> Interface {
        let interface = match (self.pins[IMODE0].level, self.pins[IMODE1].level) {
            (Some(imode0), Some(imode1)) => Interface::select(imode0, imode1),
            _ => Interface::Pixels(self.ports),
        };
        if self.logic.interface.replace(interface) != Some(interface) {
            self.end_readout();
        }
        if let (Interface::Pixels(ports), None) = (interface, self.logic.tap.programmed()) {
            self.ports = ports;
        }
        interface
    }

    fn clock_tap(&mut self, tms: bool, tdi: bool) {
        let instruction = self.logic.tap.instruction;
        if !self.logic.tap.shifts_pixels() {
            self.end_readout();
        }
        self.logic.tap.clock(tms, tdi);
        if self.logic.tap.instruction != instruction {
            self.abort();
            self.ports = self.logic.tap.programmed().unwrap_or(self.ports);
        }
    }

    fn clock_fell(&mut self, time: Time) {
        let logic = &self.logic;
        let tdo = match logic.interface {
            Some(Interface::Gains) => logic.gains.0[SLOTS - 1],
            Some(Interface::Jtag) if !logic.tap.shifts_pixels() => logic.tap.tdo(),
            _ => logic.enables.0[SLOTS - 1],
        };
        self.tdo.set(time, tdo);
        self.show_after_fall(time);
    }
}
