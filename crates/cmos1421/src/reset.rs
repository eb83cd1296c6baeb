//! The way from any state to rest: TRSTN, the mode, the gain register and the interface mode.

use linescan_core::waveform::Op::{self, Follow, High, Low, Wait};
use linescan_core::waveform::{Bits, CLOCK, Step};

use crate::burst::WATCH;
use crate::chip::{self, Gain};
use crate::patterns::{self, HIGH, LOW, RESET_PULSE, SETUP, cycle};
use crate::pins::{IMODE0, IMODE1, PD, TDI, TMS, TRSTN, TX};
use crate::{Timing, jtag};

/// The waits let a clock or a TX pulse that was cut short reach its least width.
const ABORT: &[Op] =
    &[Wait(HIGH), Wait(LOW), Wait(SETUP), Low(TRSTN), Low(CLOCK), Low(TDI), Low(TMS)];
/// The first clock after TRSTN rises samples the mode.
const SELECT: &[Op] =
    cycle!([Wait(RESET_PULSE), High(TRSTN), Wait(SETUP)] [] [Low(TX), Low(PD), Wait(SETUP)]);
/// IMODE0 and IMODE1; Table 4.
const GAIN_ACCESS: (bool, bool) = (true, true);
/// The dummy pixels get unlike bits, so that a stuck TDO shows under any gains.
const DUMMY_GAINS: Bits<'static> = Bits::word(0b01);

const LOAD: u32 = 4;
const LOADED: u32 = LOAD + 9;

#[inline(never)]
pub(crate) fn step<'a>(timing: &'a Timing<'_>, at: &mut u32) -> Option<Step<'a>> {
    let config = &timing.config;
    let pair = |even, odd, (first, second): (bool, bool)| {
        let bits = Bits::word(u32::from(first) | (u32::from(second) << 1));
        timing.once(even).alternating(odd).repeat(2).with_bits(bits)
    };
    let interface = |levels| pair(&[Follow(IMODE0)], &[Follow(IMODE1), Wait(SETUP)], levels);
    let readout = (!config.programmed && !config.dual, !config.programmed && config.dual);
    // The reset itself leaves every gain high.
    if *at == LOAD && config.gain == Gain::High && config.mask.is_none() {
        *at = LOADED;
    }
    let place = *at;
    *at += 1;
    Some(match place {
        0 => timing.once(ABORT),
        1 => pair(&[Follow(PD)], &[Follow(TX)], config.mode.select()),
        2 => interface(readout),
        3 => timing.once(SELECT),
        LOAD => interface(GAIN_ACCESS),
        // The second pass pushes the first out through TDO.
        5..=10 => {
            let pattern = if place <= 7 { patterns::SHIFT } else { patterns::EXCHANGE };
            let (bits, cycles) = match (place % 3, config.mask) {
                (0, None) => (Bits::all(config.gain == Gain::Low), chip::PIXELS as u32),
                (0, Some(mask)) => (Bits::reversed(mask), chip::PIXELS as u32),
                _ => (DUMMY_GAINS, chip::DUMMIES),
            };
            timing.once(pattern).with_bits(bits).repeat(cycles).watching(WATCH)
        }
        11 => timing.once(&[Low(TDI)]),
        12 => interface(readout),
        _ if config.programmed => return jtag::start_up(timing, place - LOADED),
        _ => return None,
    })
}
