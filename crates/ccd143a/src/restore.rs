//! From the codes of the two outputs to one line: DC restoration, polarity and gain.

use linescan_core::Flags;

use crate::Config;
use crate::chip::PIXELS;
use crate::transfer::{self, BITS, MAX_GAIN, Transfer};

/// Corrects the pixels in `line` by the reference cells in `spare`, which holds all other slots.
pub(crate) fn line(config: &Config, line: &mut [u16], spare: &[u16]) -> Flags {
    let mut outputs = [0, 1].map(|parity| Output::new(config, spare, parity));
    let mut flags = Flags::empty();
    if let Some(level) = config.white {
        match outputs.map(|output| output.white_gain(level)) {
            [Some(a), Some(b)] => (outputs[0].gain, outputs[1].gain) = (a, b),
            _ => flags = Flags::NO_REFERENCE,
        }
    }
    outputs[1].gain = config.balance.applied_to(outputs[1].gain).min(MAX_GAIN);
    let [a, b] = outputs;
    let in_order = if config.layout.first_pixel() % 2 == 0 { [a, b] } else { [b, a] };
    transfer::apply([in_order[0].transfer(), in_order[1].transfer()], config.pedestal, line);
    flags
}

/// One output's share of a line. Its dark level is a straight line through the dark cells at both
/// ends, which also follows the dark signal that a slow readout gathers on its way.
#[derive(Clone, Copy)]
struct Output<'a> {
    config: &'a Config,
    spare: &'a [u16],
    /// 0 for A, and 1 for B.
    parity: usize,
    gain: i32,
}

impl<'a> Output<'a> {
    fn new(config: &'a Config, spare: &'a [u16], parity: usize) -> Self {
        Self { config, spare, parity, gain: 1 << BITS }
    }

    /// This output's first slot from `slot` on.
    fn own(&self, slot: usize) -> usize {
        slot + (slot + self.parity) % 2
    }

    fn code(&self, slot: usize) -> i32 {
        let after = slot > self.config.layout.first_pixel();
        let index = if after { slot.wrapping_sub(PIXELS) } else { slot };
        self.spare.get(index).map_or(0, |&code| code.into())
    }

    /// The dark level at `slot` and its rise from slot to slot, with `BITS` fractional bits.
    fn dark(&self, slot: usize) -> (i32, i32) {
        let [(start, before), (end, after)] = self.config.layout.first_dark().map(|first| {
            let first = self.own(first);
            (first as i32 + 1, (self.code(first) + self.code(first + 2)) << (BITS - 1))
        });
        let rise = (after - before).checked_div(end - start).unwrap_or(0);
        (before + rise * (slot as i32 - start), rise)
    }

    /// 1 if light raises the code, and −1 if it lowers it.
    fn sign(&self) -> i32 {
        if self.config.layout.is_positive_going() { 1 } else { -1 }
    }

    fn white_gain(&self, level: u16) -> Option<i32> {
        let slot = self.own(self.config.layout.first_white()?);
        let white = (self.code(slot) - (self.dark(slot).0 >> BITS)) * self.sign();
        let gain = ((i32::from(level) << BITS) + white / 2).checked_div(white)?;
        (1..=MAX_GAIN).contains(&gain).then_some(gain)
    }

    fn transfer(&self) -> Transfer {
        let (dark, rise) = self.dark(self.own(self.config.layout.first_pixel()));
        Transfer::new(self.gain * self.sign(), dark, 2 * rise)
    }
}
