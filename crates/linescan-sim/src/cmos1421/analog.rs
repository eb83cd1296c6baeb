//! From charge to the voltages on the outputs.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};
use std::ops::Range;

use super::figures::{RAI_NOISE, RESET_NOISE};
use super::layout::{DUMMIES, PIXELS};
use super::output::Side;
use super::state::Held;
use super::{Cmos1421, FrontEnd, Gain, Mode};
use crate::{Slot, Time};

impl Cmos1421 {
    /// A pixel's gain, as the gain register now has it.
    ///
    /// # Panics
    ///
    /// If there is no such pixel.
    pub fn gain(&self, pixel: usize) -> Gain {
        assert!(pixel < PIXELS, "the CMOS 1421 has no pixel {pixel}");
        if self.logic.gains.0[pixel + DUMMIES] { Gain::Low } else { Gain::High }
    }

    /// The noise of a pixel's value in electrons rms: after the double sampling of RAI and BRAI,
    /// with the reset noise in ROI, and for one read in MRDI.
    ///
    /// [`Physics::read_noise`](crate::Physics::read_noise) is that of RAI at high gain. The others keep Table 10's ratios.
    pub fn read_noise(&self, mode: Mode, gain: Gain) -> f64 {
        let reset = if mode == Mode::Roi { self.flaws.reset_noise } else { 0.0 };
        self.output_noise(mode).hypot(reset) * gain.noise_ratio()
    }

    /// The noise that the output adds to a pixel's value at high gain, in electrons.
    fn output_noise(&self, mode: Mode) -> f64 {
        let nominal = match mode {
            Mode::Rai => RAI_NOISE,
            Mode::Brai => 5.0,
            Mode::Roi => (12.0 * 12.0 - RESET_NOISE * RESET_NOISE).sqrt(),
            // The difference of two means of 16 such reads has one electron of noise.
            Mode::Mrdi => 2.0 * SQRT_2,
        };
        self.array.physics().read_noise * nominal / RAI_NOISE
    }

    /// Noise of so many electrons at high gain, in volts at the pixel's own gain.
    fn noise_volts(&mut self, gain: Gain, electrons: f64) -> f64 {
        let volts = electrons * self.array.physics().gain * gain.noise_ratio() / gain.divisor();
        self.array.noise(volts)
    }

    pub(super) fn hold_junk(&mut self) {
        for pixel in 0..PIXELS {
            let electrons = self.array.junk(pixel) * self.gain(pixel).divisor();
            self.held[pixel] = Held { electrons, reset: 0.0 };
        }
    }

    /// Takes the charge of `span`: as a new exposure if `first`, or else on top of the last.
    pub(super) fn hold_charge(&mut self, span: Range<Time>, first: bool) {
        for pixel in 0..PIXELS {
            let gain = self.gain(pixel);
            let mut mean = self.array.mean_electrons(pixel, &span);
            if self.logic.mode != Some(Mode::Mrdi) {
                let well = self.array.physics().full_well * gain.divisor();
                mean = self.array.lagged(pixel, mean, well);
            }
            if first {
                let reset = self.noise_volts(gain, self.flaws.reset_noise);
                self.held[pixel] = Held { electrons: 0.0, reset };
            }
            self.held[pixel].electrons += self.array.shot(mean);
        }
    }

    /// The datasheet's S_out for a charge.
    fn signal(&self, pixel: usize, electrons: f64) -> f64 {
        let physics = self.array.physics();
        if pixel < self.flaws.undershoot {
            return physics.swing();
        }
        let electrons = electrons / self.gain(pixel).divisor();
        let signal = (physics.signal(electrons) + self.array.offset(pixel)).min(physics.swing());
        if self.logic.mode.is_some_and(|mode| mode != Mode::Rai) {
            return signal;
        }
        // So much light fills the sample of the reset level too.
        let overload = electrons / physics.full_well / self.flaws.blackout;
        signal * (2.0 - 2.0 * overload).clamp(0.0, 1.0)
    }

    /// A pixel's fixed offsets in volts: that of its amplifier, which P and N share, and that
    /// between P and N, which only RAI has and which its calibration level shows.
    fn offsets(&self, pixel: usize) -> (f64, f64) {
        let [shared, between] = self.array.pattern(pixel, self.flaws.fixed_pattern);
        (shared, if self.logic.mode == Some(Mode::Rai) { between } else { 0.0 })
    }

    /// What a side of a port shows, without the noise of sampling it.
    pub(super) fn volts(&self, slot: Slot, side: Side) -> f64 {
        let physics = self.array.physics();
        let (signal, shared, between) = match slot {
            Slot::Pixel(pixel) => {
                let readout = self.logic.acquisition.readout.as_ref();
                let retained = physics.retained(readout.map_or(0.0, |it| it.overdue.as_secs()));
                let Held { electrons, reset } = self.held[pixel];
                let (shared, between) = self.offsets(pixel);
                (self.signal(pixel, electrons) * retained, shared + reset, between)
            }
            Slot::Calibration(pixel) => (0.0, 0.0, self.offsets(pixel).1),
            Slot::Reference(_) => (0.0, 0.0, 0.0),
        };
        // P is the reset level, from which N falls with the light.
        let reset_level = physics.dark_level + physics.swing() + shared;
        match side {
            Side::SingleEnded => physics.dark_level + shared + signal,
            Side::Difference => physics.dark_level + between + signal,
            Side::Positive => reset_level + between / 2.0,
            Side::Negative => reset_level - between / 2.0 - signal,
        }
    }

    /// The noise of one sample: its share of that of the pixel's value.
    pub(super) fn sample_noise(&mut self, slot: Slot, side: Side) -> f64 {
        let mode = self.logic.mode.unwrap_or(Mode::Rai);
        let half_if = |two: bool| if two { FRAC_1_SQRT_2 } else { 1.0 };
        let share =
            half_if(mode == Mode::Rai) * half_if(matches!(side, Side::Positive | Side::Negative));
        let gain = match slot {
            Slot::Pixel(pixel) | Slot::Calibration(pixel) => self.gain(pixel),
            Slot::Reference(_) => Gain::High,
        };
        self.noise_volts(gain, share * self.output_noise(mode))
    }

    /// A pixel's value without noise, once its mode's subtractions are done.
    pub(super) fn value(&self, pixel: usize, exposed: &Range<Time>) -> f64 {
        let pedestal = self.array.physics().dark_level;
        let base = match (self.logic.mode.unwrap_or(Mode::Rai), self.front_end) {
            (Mode::Rai, _) | (Mode::Brai, FrontEnd::Apart) => 0.0,
            (Mode::Brai, FrontEnd::Differential) => pedestal,
            (Mode::Roi | Mode::Mrdi, _) => pedestal + self.offsets(pixel).0,
        };
        base + self.signal(pixel, self.array.mean_electrons(pixel, exposed))
    }
}
