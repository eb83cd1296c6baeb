//! A row of photodiodes.

use std::fmt;
use std::ops::Range;

use super::history::{History, Lamp};
use super::noise::Noise;
use super::{Physics, Position, Scene};
use crate::Time;

/// What sets one pixel apart. The first four fields are deviates of unit spread.
#[derive(Clone, Copy, Default)]
struct Pixel {
    response: f64,
    offset: f64,
    dark_current: f64,
    pattern: [f64; 2],
    blemish: Option<Blemish>,
    /// The mean charge of the last exposure, of which image lag leaves a part.
    last: f64,
}

#[derive(Clone, Copy)]
struct Blemish {
    response: f64,
    offset: f64,
}

/// The photodiodes of a model: where they are, how they differ, and the light on them.
///
/// A method that takes a pixel panics if there is no such pixel.
#[derive(Clone)]
pub struct Array {
    physics: Physics,
    positions: Vec<Position>,
    pixels: Vec<Pixel>,
    history: History,
    lamp: Option<Lamp>,
    noise: Noise,
}

impl Array {
    /// Pixels with these centres, in micrometres, in the dark.
    pub fn new(micrometres: impl IntoIterator<Item = f64>, physics: Physics) -> Self {
        let position = |(pixel, micrometres)| Position { pixel, micrometres };
        let positions: Vec<_> = micrometres.into_iter().enumerate().map(position).collect();
        let pixels = vec![Pixel::default(); positions.len()];
        let mut array = Self {
            physics,
            positions,
            pixels,
            history: History::default(),
            lamp: None,
            noise: Noise::new(0),
        };
        array.set_seed(0);
        array
    }

    /// Where each pixel is.
    pub fn positions(&self) -> &[Position] {
        &self.positions
    }

    /// The physical parameters.
    pub fn physics(&self) -> &Physics {
        &self.physics
    }

    /// The physical parameters, to change them.
    pub fn physics_mut(&mut self) -> &mut Physics {
        &mut self.physics
    }

    /// Draws the pixels' differences anew, and restarts the noise.
    pub fn set_seed(&mut self, seed: u64) {
        self.noise = Noise::new(seed);
        for pixel in &mut self.pixels {
            [pixel.response, pixel.offset, pixel.dark_current] =
                [(); 3].map(|()| self.noise.bounded());
            pixel.pattern = [(); 2].map(|()| self.noise.bounded());
        }
    }

    /// Changes the light from `time` on. An exposure under way gets its share of each scene.
    pub fn set_scene(&mut self, time: Time, scene: Scene) {
        self.history.push(time, scene, &self.positions);
    }

    /// Adds a lamp, which is off at first. While it is on, its light adds to the scene's.
    pub fn set_lamp(&mut self, lamp: Scene) {
        self.lamp = Some(Lamp::new(lamp, &self.positions));
    }

    /// Switches the lamp, if there is one. Calls come in order of time. An exposure gets the light
    /// of the latest 65,536 flashes.
    pub fn switch_lamp(&mut self, time: Time, on: bool) {
        if let Some(lamp) = &mut self.lamp {
            lamp.switch(time, on);
        }
    }

    /// Fixes one pixel's relative response and its offset in volts, to make it dead or hot.
    pub fn set_blemish(&mut self, pixel: usize, response: f64, offset: f64) {
        self.pixels[pixel].blemish = Some(Blemish { response, offset });
    }

    /// A pixel's response to light, where 1 is the mean.
    #[inline]
    pub fn response(&self, pixel: usize) -> f64 {
        let Pixel { response, blemish, .. } = self.pixels[pixel];
        blemish.map_or(1.0 + self.spread(self.physics.prnu, response), |it| it.response).max(0.0)
    }

    /// How far a pixel's dark level lies from the mean, in volts.
    #[inline]
    pub fn offset(&self, pixel: usize) -> f64 {
        let Pixel { offset, blemish, .. } = self.pixels[pixel];
        blemish.map_or(self.spread(self.physics.dsnu, offset), |it| it.offset)
    }

    /// A pixel's dark current, in electrons per second.
    #[inline]
    pub fn dark_current(&self, pixel: usize) -> f64 {
        let spread = self.spread(self.physics.dark_current_spread, self.pixels[pixel].dark_current);
        self.physics.dark_current * (1.0 + spread).max(0.0)
    }

    /// Two further fixed offsets of a pixel, each of this rms, for a model's own circuits.
    #[inline]
    pub(crate) fn pattern(&self, pixel: usize, rms: f64) -> [f64; 2] {
        self.pixels[pixel].pattern.map(|deviate| self.spread(rms, deviate))
    }

    /// A fixed deviate of unit spread, scaled to `rms` if pixels differ at all.
    #[inline]
    pub(crate) fn spread(&self, rms: f64, deviate: f64) -> f64 {
        if self.physics.non_uniformity { rms * deviate } else { 0.0 }
    }

    /// The mean charge that light and dark current make in a pixel, before any saturation.
    #[inline]
    pub fn mean_electrons(&self, pixel: usize, exposed: &Range<Time>) -> f64 {
        let at = self.positions[pixel];
        let lamp = self.lamp.as_ref().map_or(0.0, |lamp| lamp.wells(at, exposed));
        let wells = self.history.wells(at, exposed) + lamp;
        wells * self.physics.full_well * self.response(pixel)
            + self.dark_current(pixel) * (exposed.end - exposed.start).as_secs()
    }

    /// Ends a pixel's exposure and returns its charge, with image lag and shot noise but before
    /// any saturation.
    #[inline]
    pub fn collect(&mut self, pixel: usize, exposed: &Range<Time>) -> f64 {
        let mean = self.lagged(pixel, self.mean_electrons(pixel, exposed), self.physics.full_well);
        self.shot(mean)
    }

    /// Mixes a mean charge with the pixel's last, of which at most `well` was kept.
    #[inline]
    pub(crate) fn lagged(&mut self, pixel: usize, mean: f64, well: f64) -> f64 {
        let last = &mut self.pixels[pixel].last;
        let mixed = mean + self.physics.image_lag * (*last - mean);
        *last = mixed.min(well);
        mixed
    }

    /// The charge of a pixel that has not been emptied since power-up: bright, and ragged.
    pub fn junk(&mut self, pixel: usize) -> f64 {
        let fill = 0.6 + 0.4 * (pixel as f64 * 0.618_034).fract();
        self.pixels[pixel].last = fill * self.physics.full_well;
        self.pixels[pixel].last
    }

    /// A count of electrons with this mean, or the mean itself if noise is off.
    #[inline]
    pub fn shot(&mut self, mean: f64) -> f64 {
        if self.physics.noise { self.noise.poisson(mean) } else { mean }
    }

    /// Normal noise of this rms, or 0 if noise is off.
    #[inline]
    pub fn noise(&mut self, rms: f64) -> f64 {
        if self.physics.noise { rms * self.noise.normal() } else { 0.0 }
    }

    /// The noise of one sample, in volts.
    #[inline]
    pub fn read_noise(&mut self) -> f64 {
        self.noise(self.physics.read_noise * self.physics.gain)
    }
}

impl fmt::Debug for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut array = f.debug_struct("Array");
        array.field("pixels", &self.pixels.len()).field("physics", &self.physics);
        array.finish_non_exhaustive()
    }
}
