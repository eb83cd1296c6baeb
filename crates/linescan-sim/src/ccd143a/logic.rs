//! How the chip answers each edge.

use super::chip::{Ccd143a, Cell, Level};
use super::layout::{SLOTS, Source};
use super::rules;
use crate::wire::Wire;
use crate::{Quantity, Scan, Slot, Time};

impl Ccd143a {
    pub(super) fn transport_moved(&mut self, time: Time, high: bool, before: Wire) {
        self.record.check_since(&self.period, time, if high { before.rose } else { before.fell });
        if self.phi_x.is_high() {
            self.record.fault(&rules::X_CLOCKED, time);
        } else {
            self.record.check_since(&self.pulses.x_hold(), time, self.phi_x.fell);
        }
        self.edges = self.edges.map(|edges| edges + 1);

        let cell = self.cells.pop_front().unwrap_or_default();
        if self.cells.len() < SLOTS {
            self.cells.push_back(Cell::empty(time));
        }
        let dark = self.analog.register_dark_current * (time - cell.entered).as_secs();
        let electrons = cell.electrons + self.array.shot(dark);
        let shown = cell.slot.map(|slot| self.name_slot(slot, Slot::Pixel));
        let output = &mut self.outputs[usize::from(!high)];
        output.moved = Some(time);
        if !output.reset.is_high() {
            // Only a reset empties the detector.
            output.electrons = electrons + if self.external_reset { output.electrons } else { 0.0 };
            output.shown = shown;
        }
        // The first edge after a transfer can only bring the last slot of the line before.
        if cell.slot == Some(SLOTS - 1) && self.edges != Some(1) {
            self.end(true);
        }
    }

    fn name_slot(&self, slot: usize, of_pixel: fn(usize) -> Slot) -> Slot {
        match self.layout.source(slot) {
            Source::Pixel(pixel) => of_pixel(pixel),
            _ => Slot::Reference(slot),
        }
    }

    pub(super) fn transfer_rose(&mut self, time: Time) {
        if self.phi_t.level == Some(!self.transfer_high) {
            self.record.fault(&rules::X_PHASE, time);
        }
        self.record.check_since(&self.pulses.x_setup(), time, self.phi_t.rose.max(self.phi_t.fell));
    }

    /// Ends the exposure, and adds the line to whatever the registers hold.
    pub(super) fn transfer_fell(&mut self, time: Time, before: Wire) {
        self.record.check_since(&self.pulses.x_high(), time, before.rose);
        let swept = self
            .edges
            .replace(0)
            .is_none_or(|edges| self.record.check(&rules::LINE, time, Quantity::Clocks(edges / 2)));
        self.end(swept);
        let exposed = before.fell.map(|start| start..time);

        // While PHI_T is high, the foremost cell is B's, and already past the photosites.
        let ahead = usize::from(self.phi_t.is_high());
        self.cells.resize(ahead + SLOTS, Cell::empty(time));
        let (mut kept, mut trailing) = (1.0, [0.0; 2]);
        for slot in 0..SLOTS {
            // What a packet will lose on its way is handed to the next in its register at once.
            if slot % 2 == 0 {
                kept *= 1.0 - self.analog.transfer_inefficiency;
            }
            let electrons = self.packet(slot, exposed.as_ref()) + trailing[slot % 2];
            trailing[slot % 2] = electrons * (1.0 - kept);
            let cell = &mut self.cells[ahead + slot];
            cell.electrons += electrons * kept;
            cell.slot = Some(slot);
        }
        self.scan = Some(Scan::new(exposed, time));
    }

    fn end(&mut self, whole: bool) {
        if let Some(scan) = self.scan.take() {
            self.record.scan(Scan { whole, ..scan });
        }
    }

    pub(super) fn drive_reset(&mut self, time: Time, side: usize, high: bool) {
        let edge = self.outputs[side].reset.set(time, high);
        if high {
            (self.outputs[side].electrons, self.outputs[side].shown) = (0.0, None);
        } else if let Some(before) = edge {
            self.record.check_since(&self.pulses.reset_high(side), time, before.rose);
            let next = self.cells[usize::from(side != usize::from(self.phi_t.is_high()))].slot;
            let shown = next.map(|slot| self.name_slot(slot, Slot::Calibration));
            let noise = self.array.noise(self.analog.reset_noise);
            let output = &mut self.outputs[side];
            (output.shown, output.noise, output.moved) = (shown, noise, Some(time));
        }
    }

    pub(super) fn drive_gate(&mut self, time: Time, side: usize, high: bool) {
        let Some(before) = self.outputs[side].gate.set(time, high).filter(|_| !high) else {
            return;
        };
        let clocked = self.phi_t.rose.max(self.phi_t.fell);
        self.record.check_since(&rules::gate_high(side, self.settling), time, before.rose);
        self.record.check_since(&rules::gate_setup(side, self.settling), time, clocked);
        let mut held = self.detector(side);
        held.is_spoilt |= held.moved.max(before.rose).is_some_and(|it| time < it + self.settling);
        // The edge that closes the gate kicks the output.
        self.outputs[side].held = Level { moved: Some(time), ..held };
    }

    /// The level behind an output's gate. The chip's own gates add no time.
    pub(super) fn output(&self, side: usize) -> Level {
        let (output, detector) = (&self.outputs[side], self.detector(side));
        match (self.external_gates, output.gate.is_high()) {
            (false, _) => detector,
            (true, true) => Level { moved: detector.moved.max(output.gate.rose), ..detector },
            (true, false) => output.held,
        }
    }

    fn detector(&self, side: usize) -> Level {
        let (physics, output) = (self.array.physics(), &self.outputs[side]);
        let offset = match output.shown {
            Some(Slot::Pixel(pixel)) => self.array.offset(pixel),
            _ => 0.0,
        };
        let signal = physics.signal(output.electrons) + physics.gain * output.noise + offset;
        Level { slot: output.shown, signal, moved: output.moved, is_spoilt: output.reset.is_high() }
    }
}
