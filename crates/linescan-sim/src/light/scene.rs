//! What the sensor looks at.

use std::f64::consts::{LN_2, PI, TAU};
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

/// Where a pixel is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Position {
    /// The index along the whole line, from 0.
    pub pixel: usize,
    /// From the centre of pixel 0 to the centre of this one.
    pub micrometres: f64,
}

/// The light on each pixel at each moment, in **full wells per second**.
///
/// It is easiest to write a scene in fractions of a full well, and then say in what time:
///
/// ```
/// use std::time::Duration;
/// use linescan_sim::Scene;
///
/// let half_full_in_5_ms = Scene::flat(0.5).per(Duration::from_millis(5));
/// let lamp = Scene::emission_lines([(300.0, 0.8), (712.4, 0.3)], 4.0)
///     .plus(Scene::flat(0.02))
///     .per(Duration::from_millis(5))
///     .flickering(100.0, 0.3);
/// ```
///
/// A pixel takes the light at its centre. Light that is negative or not a number is darkness.
#[derive(Clone)]
pub struct Scene {
    light: Arc<dyn Fn(Position, f64) -> f64 + Send + Sync>,
    steady: bool,
}

impl Scene {
    /// No light.
    pub fn dark() -> Self {
        Self::flat(0.0)
    }

    /// The same light everywhere.
    pub fn flat(level: f64) -> Self {
        Self::from_fn(move |_| level)
    }

    /// Gaussian lines, each a `(centre, peak)`. Centres and the full width at half maximum are
    /// in pixels.
    pub fn emission_lines(lines: impl IntoIterator<Item = (f64, f64)>, width: f64) -> Self {
        let lines: Vec<_> = lines.into_iter().collect();
        Self::from_fn(move |at| {
            let shape =
                |centre: f64| (-4.0 * LN_2 * ((at.pixel as f64 - centre) / width).powi(2)).exp();
            lines.iter().map(|&(centre, peak)| peak * shape(centre)).sum()
        })
    }

    /// `level` below pixel `edge` and darkness above it. The light falls as half a cosine over
    /// `width` pixels, and is half at `edge`.
    pub fn shadow(level: f64, edge: f64, width: f64) -> Self {
        Self::from_fn(move |at| {
            let across = (at.pixel as f64 - edge) / width.max(f64::MIN_POSITIVE);
            level * (1.0 - (PI * across.clamp(-0.5, 0.5)).sin()) / 2.0
        })
    }

    /// One value for each pixel. Pixels beyond the last value are dark.
    pub fn recorded(values: impl IntoIterator<Item = f64>) -> Self {
        let values: Vec<_> = values.into_iter().collect();
        Self::from_fn(move |at| values.get(at.pixel).copied().unwrap_or(0.0))
    }

    /// Steady light, as any function of position.
    pub fn from_fn(light: impl Fn(Position) -> f64 + Send + Sync + 'static) -> Self {
        Self { light: Arc::new(move |at, _| light(at)), steady: true }
    }

    /// Any function of position and of virtual time in seconds.
    ///
    /// It is integrated from three points in each millisecond of an exposure, and from 768
    /// points over an exposure longer than 256 ms.
    pub fn varying(light: impl Fn(Position, f64) -> f64 + Send + Sync + 'static) -> Self {
        Self { light: Arc::new(light), steady: false }
    }

    /// Takes this scene's values as the fractions of a full well that `exposure` gathers.
    #[must_use]
    pub fn per(self, exposure: Duration) -> Self {
        self.scaled(exposure.as_secs_f64().recip())
    }

    /// This scene, `factor` times as bright.
    #[must_use]
    pub fn scaled(self, factor: f64) -> Self {
        let Self { light, steady } = self;
        Self { light: Arc::new(move |at, time| factor * light(at, time)), steady }
    }

    /// Both scenes at once.
    #[must_use]
    pub fn plus(self, other: Self) -> Self {
        let steady = self.steady && other.steady;
        Self { light: Arc::new(move |at, time| self.at(at, time) + other.at(at, time)), steady }
    }

    /// This scene times `1 + depth × sin(2π × hertz × t)`.
    #[must_use]
    pub fn flickering(self, hertz: f64, depth: f64) -> Self {
        Self::varying(move |at, t| self.at(at, t) * (1.0 + depth * (TAU * hertz * t).sin()))
    }

    /// The light at a position and a time in seconds.
    pub fn at(&self, position: Position, seconds: f64) -> f64 {
        // Far beyond any saturation, yet finite, so that no exposure of zero can give a NaN.
        const BRIGHTEST: f64 = 1e30;
        let light = (self.light)(position, seconds);
        if light > 0.0 { light.min(BRIGHTEST) } else { 0.0 }
    }

    pub(super) fn is_steady(&self) -> bool {
        self.steady
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scene").field("steady", &self.steady).finish_non_exhaustive()
    }
}
