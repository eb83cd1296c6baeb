//! How charge goes from a pixel to the integrator's output.

use std::ops::Range;

use super::chip::{Connection, Integrator, S1012x};
use super::{FrontEnd, rules};
use crate::{Slot, Time};

impl S1012x {
    /// The volts that a pixel's charge adds.
    pub(super) fn step(&self, pixel: usize, electrons: f64) -> f64 {
        self.array.physics().signal(electrons) + self.array.offset(pixel)
    }

    fn integrated(&self) -> f64 {
        let Integrator { base, packet, .. } = self.integrator;
        base + packet.map_or(0.0, |(pixel, electrons)| self.step(pixel, electrons))
    }

    /// The output, settled and without read noise.
    pub(super) fn volts(&self) -> f64 {
        let signal = self.integrated() - self.integrator.clamped;
        self.array.physics().dark_level + if self.clamp.is_high() { 0.0 } else { signal }
    }

    /// Whether the output is still on its way.
    pub(super) fn is_moving(&self, time: Time) -> bool {
        self.integrator.moved.is_some_and(|moved| time < moved + self.board.settling.into())
            || self.connected.is_some_and(|it| time < it.since + self.part.recharge())
    }

    /// What the output stands for.
    pub(super) fn shown(&self) -> Option<Slot> {
        if self.reset.is_high() || self.clamp.is_high() {
            return None;
        }
        match self.integrator.packet {
            Some((pixel, _)) => Some(Slot::Pixel(pixel)),
            None if self.front_end == FrontEnd::SelfTimed => None,
            None => self.next_pixel().map(Slot::Calibration),
        }
    }

    /// Connects a pixel, which empties into the integrator. Returns its exposure so far, if that is
    /// known.
    pub(super) fn pour(&mut self, time: Time, pixel: usize) -> Option<Range<Time>> {
        let exposed = self.emptied[pixel].replace(time).map(|start| start..time);
        let gathered = match &exposed {
            Some(exposed) => self.array.collect(pixel, exposed),
            None => self.array.junk(pixel),
        };
        let electrons = gathered + std::mem::take(&mut self.unread[pixel]);
        self.connected = Some(Connection { pixel, since: time, electrons });
        if !self.reset.is_high() {
            self.integrator.base = self.integrated();
            self.integrator.packet = Some((pixel, electrons));
        }
        self.integrator.moved = Some(time);
        exposed
    }

    /// Ends the connection, and returns its pixel. What the diode had no time to give stays in it.
    pub(super) fn stop_pouring(&mut self, time: Time) -> Option<usize> {
        self.trickle(time);
        let Connection { pixel, since, electrons } = self.connected.take()?;
        let held = electrons.min(self.array.physics().full_well);
        let left = held * self.part.share_left(time - since);
        self.unread[pixel] = left;
        if let (true, Some((_, packet))) = (left > 0.0, &mut self.integrator.packet) {
            *packet = (packet.min(held) - left).max(0.0);
        }
        Some(pixel)
    }

    /// Brings in what a connected pixel has gathered up to `time`.
    pub(super) fn trickle(&mut self, time: Time) {
        let Some(Connection { pixel, .. }) = self.connected else { return };
        let start = self.emptied[pixel].replace(time).unwrap_or(time);
        if !self.reset.is_high() {
            let electrons = self.array.shot(self.array.mean_electrons(pixel, &(start..time)));
            self.integrator.packet.get_or_insert((pixel, 0.0)).1 += electrons;
        }
    }

    /// A self-timed board resets and clamps as CLK falls. A pixel that is connected by then loses
    /// its charge to that.
    pub(super) fn self_reset(&mut self) {
        if self.front_end == FrontEnd::SelfTimed {
            self.integrator = Integrator::default();
        }
    }

    pub(super) fn drive_reset(&mut self, time: Time, high: bool) {
        self.trickle(time);
        let edge = self.reset.set(time, high);
        if high {
            (self.integrator.base, self.integrator.packet) = (0.0, None);
        } else if let Some(before) = edge {
            self.record.check_since(&rules::reset(&self.board), time, before.rose);
            let noise = self.array.noise(self.board.reset_noise);
            self.integrator.base = self.board.reset_offset + noise;
            self.integrator.moved = Some(time);
        }
    }

    pub(super) fn drive_clamp(&mut self, time: Time, high: bool) {
        if let (Some(before), false) = (self.clamp.set(time, high), high) {
            self.record.check_since(&rules::clamp(&self.board), time, before.rose);
            self.trickle(time);
            self.integrator.clamped = self.integrated();
            self.integrator.moved = Some(time);
        }
    }
}
