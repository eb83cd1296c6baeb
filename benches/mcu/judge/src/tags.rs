//! The ADC's codes are tags that say which pixel of which readout was settled at the sampling
//! instant. A line that matches the tags of one readout is neither early, shifted nor torn.

use linescan_sim::{Model, Slot, Time};

/// The code of every dummy and dark cell. Pixels lie below it.
pub const REFERENCE: u16 = 1000;
/// The code of an output that has not settled.
const UNSETTLED: u16 = 1023;

/// What a sample of `slot` on `channel` gives in readout number `readout`.
pub fn tag(slot: Slot, channel: u8, readout: usize) -> u16 {
    let (pixel, least) = match slot {
        Slot::Pixel(pixel) => (pixel, 499),
        Slot::Calibration(pixel) => (pixel, 0),
        _ => return REFERENCE,
    };
    // Squares, so that a shift changes the difference of two tags as well.
    let seed = pixel + 37 * readout + 101 * usize::from(channel);
    ((seed * seed * (3 + least % 7) + pixel + readout) % 499 + least) as u16
}

/// Counts readouts: one begins when a channel goes back to an earlier pixel.
#[derive(Default)]
pub struct Tagger {
    /// For each channel, its readout and its last pixel.
    channels: [(usize, usize); 4],
}

impl Tagger {
    pub fn readouts(&self) -> usize {
        self.channels[0].0 + 1
    }

    pub fn sample(&mut self, model: &mut impl Model, time: Time, channel: u8) -> u16 {
        if channel >= model.channels() {
            return UNSETTLED;
        }
        let slot = model.settled(time, channel);
        model.sample(time, channel);
        let (readout, last) = &mut self.channels[usize::from(channel)];
        if let Some(Slot::Pixel(pixel) | Slot::Calibration(pixel)) = slot {
            *readout += usize::from(pixel < *last);
            *last = pixel;
        }
        slot.map_or(UNSETTLED, |slot| tag(slot, channel, *readout))
    }
}
