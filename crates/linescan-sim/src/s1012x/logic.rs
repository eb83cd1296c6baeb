//! How the chip answers each edge.

use super::chip::{Readout, S1012x};
use super::rules;
use crate::wire::Wire;
use crate::{Quantity, Scan, Time};

impl S1012x {
    /// The pixel that INT would connect.
    fn addressed(&self) -> Option<usize> {
        let pixel = self.readout.as_ref()?.edges - 1;
        (pixel < self.emptied.len()).then_some(pixel)
    }

    /// The pixel that is next in turn to be connected.
    pub(super) fn next_pixel(&self) -> Option<usize> {
        let pixel = self.addressed()?;
        let done = self.readout.as_ref()?.read.is_some_and(|(_, latest)| latest == pixel);
        Some(pixel + usize::from(done)).filter(|&pixel| pixel < self.emptied.len())
    }

    pub(super) fn clock_fell(&mut self, time: Time, before: Wire) {
        self.record.check_since(&rules::period(self.part), time, before.fell);
        self.record.check_since(&rules::ST_SETUP, time, self.st.rose.max(self.st.fell));
        self.check_shape(time, before);
        // Pixels switch from edge 1 to edge N + 1.
        if self.addressed().is_some() || self.st.is_high() {
            if self.int.level == Some(false) {
                self.record.fault(&rules::INT_LOW, time);
            } else {
                self.record.check_since(&rules::INT_SETUP, time, self.int.rose);
            }
        }

        self.disconnect(time);
        self.shift(time);
        if self.int.level == Some(false) {
            self.connect(time);
        }
        self.self_reset();
    }

    /// Judges the period that ends at `time` by the shares of it that CLK and INT were high.
    fn check_shape(&mut self, time: Time, clk: Wire) {
        let (Some(_), Some(start), Some(rose)) = (&self.readout, clk.fell, clk.rose) else {
            return;
        };
        let period = (time - start).as_ps().max(1) as f64;
        let share = |span: Time| Quantity::Percent(100.0 * span.as_ps() as f64 / period);
        self.record.check(&rules::DUTY, time, share((rose - start).max(time - rose)));
        if self.addressed().is_none() {
            return;
        }
        if let Some(fell) = self.int.fell.filter(|&fell| fell > rose) {
            self.record.check(&rules::INT_LATE, time, share(fell - start));
        }
        if let Some(early) = self.int.rose.filter(|&int| start < int && int < rose) {
            self.record.check(&rules::INT_EARLY, time, share(time - early));
        }
    }

    /// Moves the ST pulse on by one pixel, and takes a new one in.
    fn shift(&mut self, time: Time) {
        let n = self.emptied.len();
        let is_repeated = self.st.is_high() && std::mem::replace(&mut self.st_taken, true);
        if is_repeated {
            // The scan runs on from the first of the two clocks.
            self.record.fault(&rules::ST_TWICE, time);
        }
        if self.st.is_high() && !is_repeated {
            if let Some(readout) = &self.readout {
                let clocks = Quantity::Clocks(readout.edges as u64);
                self.record.check(&rules::scan_clocks(n), time, clocks);
            }
            self.end();
            let scan = Scan { rolling: vec![None; n], ..Scan::new(None, time) };
            self.readout = Some(Readout { edges: 1, read: None, scan });
        } else if let Some(readout) = &mut self.readout {
            readout.edges += 1;
            if readout.edges == n + 2 {
                readout.scan.whole = true;
                self.end();
            }
        }
    }

    fn end(&mut self) {
        if let Some(Readout { read, mut scan, .. }) = self.readout.take() {
            scan.exposed = read.and_then(|(first, _)| scan.rolling[first].clone());
            self.record.scan(scan);
        }
    }

    pub(super) fn start_moved(&mut self, time: Time, before: Wire) {
        self.record.check_since(&rules::ST_HOLD, time, self.clk.fell);
        let taken = std::mem::take(&mut self.st_taken);
        if before.is_high() && before.rose.is_some() && !taken {
            self.record.fault(&rules::ST_MISSED, time);
        }
    }

    pub(super) fn int_fell(&mut self, time: Time) {
        if self.addressed().is_some() {
            self.record.check_since(&rules::INT_HOLD, time, self.clk.fell);
            self.connect(time);
        }
    }

    pub(super) fn int_rose(&mut self, time: Time) {
        if self.connected.is_some() {
            self.record.check_since(&rules::int_width(self.part, &self.board), time, self.int.fell);
        }
        self.disconnect(time);
    }

    fn connect(&mut self, time: Time) {
        let Some(pixel) = self.addressed() else { return };
        let exposed = self.pour(time, pixel);
        let Some(Readout { read, scan, .. }) = &mut self.readout else { return };
        // A second pulse of INT on one pixel only lengthens its exposure.
        if read.is_none_or(|(_, latest)| latest != pixel) {
            scan.rolling[pixel] = exposed;
            read.get_or_insert((pixel, pixel)).1 = pixel;
        }
    }

    fn disconnect(&mut self, time: Time) {
        let (Some(pixel), Some(readout)) = (self.stop_pouring(time), &mut self.readout) else {
            return;
        };
        if let Some(exposed) = &mut readout.scan.rolling[pixel] {
            exposed.end = time;
        }
    }
}
