//! Made-up instruments, whose true axes are known, and the spectra that they record.

use linescan_analysis::Signal;
use rand_distr::{Distribution, StandardNormal, StandardUniform};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

use super::super::tables::Lamp;

const TOP_CODE: u16 = 65_535;

pub(super) struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub(super) fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub(super) fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * Distribution::<f64>::sample(&StandardUniform, &mut self.0)
    }

    pub(super) fn index(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }

    pub(super) fn normal(&mut self) -> f64 {
        StandardNormal.sample(&mut self.0)
    }
}

/// A wavelength, a brightness and a natural width in nanometres.
pub(super) type Emission = (f64, f64, f64);

/// A grating, a lens and a flat sensor.
#[derive(Debug)]
pub(super) struct Instrument {
    pub(super) pixels: usize,
    /// The wavelengths of the first and the last pixel.
    ends: (f64, f64),
    /// The angle of diffraction at the middle of the sensor, and the tangent of half its field.
    angle: f64,
    field: f64,
    /// The width of a line in pixels, and by how much its right side is the wider.
    pub(super) width: f64,
    skew: f64,
}

impl Instrument {
    /// One that has a fair part of the lamp's lines in view.
    pub(super) fn for_lamp(lamp: Lamp, dice: &mut Dice) -> Self {
        let (lows, highs) = match lamp {
            Lamp::Mercury => ((200.0, 360.0), (600.0, 1000.0)),
            Lamp::Fluorescent => ((300.0, 395.0), (640.0, 900.0)),
            Lamp::Neon => ((340.0, 580.0), (680.0, 950.0)),
            Lamp::Argon => ((350.0, 690.0), (860.0, 1100.0)),
        };
        let (low, high) = (dice.between(lows.0, lows.1), dice.between(highs.0, highs.1));
        let pixels = [512, 1024, 1280, 2048, 3648][dice.index(5)];
        Self {
            pixels,
            ends: if dice.index(2) == 0 { (low, high) } else { (high, low) },
            angle: dice.between(-0.6, 0.6),
            field: dice.between(0.05, 0.25),
            width: dice.between(1.5, 3.0 + pixels as f64 / 500.0),
            skew: dice.between(-0.15, 0.15),
        }
    }

    pub(super) fn nm(&self, pixel: f64) -> f64 {
        let sine = |x: f64| (self.angle + (x * self.field).atan()).sin();
        let x = 2.0 * pixel / (self.pixels - 1) as f64 - 1.0;
        self.ends.0
            + (self.ends.1 - self.ends.0) * (sine(x) - sine(-1.0)) / (sine(1.0) - sine(-1.0))
    }

    pub(super) fn nm_per_pixel(&self, pixel: f64) -> f64 {
        self.nm(pixel + 0.5) - self.nm(pixel - 0.5)
    }

    pub(super) fn any_wavelength(&self, dice: &mut Dice) -> f64 {
        dice.between(self.ends.0, self.ends.1)
    }

    /// Each end is up to a tenth of the range off, or else the whole up to a tenth of itself.
    pub(super) fn guess(&self, dice: &mut Dice) -> (f64, f64) {
        let (low, high) = (self.ends.0.min(self.ends.1), self.ends.0.max(self.ends.1));
        let (one, other) = (dice.between(-0.1, 0.1), dice.between(-0.1, 0.1));
        match dice.index(2) {
            0 => (low + one * (high - low), high + other * (high - low)),
            _ => (low * (1.0 + one), high * (1.0 + one)),
        }
    }

    /// With noise and a glow under the lines, and exposed up to four times too long.
    pub(super) fn record(&self, emissions: &[Emission], dice: &mut Dice) -> Vec<Signal> {
        let light = Vec::from_iter((0..self.pixels).map(|pixel| {
            let (nm, slope) = (self.nm(pixel as f64), self.nm_per_pixel(pixel as f64).abs());
            let profile = |&(centre, brightness, natural): &Emission| {
                let width = (self.width * slope).hypot(natural);
                let off = (nm - centre) / width;
                let off = off / (1.0 + self.skew * off.signum());
                brightness * if off.abs() < 3.0 { (-2.77 * off * off).exp() } else { 0.0 }
            };
            emissions.iter().map(profile).sum::<f64>()
        }));
        let brightest = light.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let scale = 60_000.0 * dice.between(-1.5, 1.4).exp() / brightest;
        let (glow, noise) = (dice.between(0.0, 2000.0), dice.between(5.0, 40.0));
        Vec::from_iter(light.iter().enumerate().map(|(pixel, light)| {
            let codes = scale * light + glow * (3.1 * pixel as f64 / self.pixels as f64).sin();
            let codes = 1000.0 + codes + dice.normal() * noise.hypot(codes.sqrt());
            Signal::from_code(codes as u16, TOP_CODE)
        }))
    }

    /// The lamp's lines, each about twice as bright or as dim as its table says, with one in ten
    /// missing and up to three foreign ones.
    pub(super) fn emissions(&self, lamp: Lamp, dice: &mut Dice) -> Vec<Emission> {
        let mut makes = lamp.makes();
        let mut lines = makes.swap_remove(dice.index(makes.len()));
        for _ in 0..lines.len() / 10 {
            lines.swap_remove(dice.index(lines.len()));
        }
        let mut emissions = Vec::from_iter(lines.iter().map(|line| {
            let nm = line.nm + line.doubt * dice.between(-1.0, 1.0);
            (nm, line.brightness * (0.7 * dice.normal()).exp(), 5.0 * line.doubt)
        }));
        for _ in 0..dice.index(4) {
            emissions.push((self.any_wavelength(dice), dice.between(2.0, 6.5).exp(), 0.0));
        }
        emissions
    }
}
