//! Seeded random numbers.

use rand_distr::{Distribution, Poisson, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

/// From this mean on, a Poisson count is drawn as a normal one, which is much faster.
const NEARLY_NORMAL: f64 = 100.0;

#[derive(Clone, Debug)]
pub(super) struct Noise(Xoshiro256PlusPlus);

impl Noise {
    pub(super) fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    #[inline]
    pub(super) fn normal(&mut self) -> f64 {
        StandardNormal.sample(&mut self.0)
    }

    /// A normal deviate within ±3, since datasheets bound their non-uniformities.
    pub(super) fn bounded(&mut self) -> f64 {
        self.normal().clamp(-3.0, 3.0)
    }

    #[inline]
    pub(super) fn poisson(&mut self, mean: f64) -> f64 {
        if mean >= NEARLY_NORMAL {
            return mean + mean.sqrt() * self.normal();
        }
        Poisson::new(mean).map_or(0.0, |counts| counts.sample(&mut self.0))
    }
}
