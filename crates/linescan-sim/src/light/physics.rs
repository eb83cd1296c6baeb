//! The analog side of a chip, in numbers.

/// A chip's physical parameters. Each model starts from its datasheet's, and any may be changed.
///
/// ```
/// use linescan_sim::{Model, tsl14xx::{Part, Tsl14xx}};
///
/// let mut chip = Tsl14xx::new(Part::Tsl1410r);
/// let physics = chip.array_mut().physics_mut();
/// physics.prnu = 0.01;
/// physics.noise = false;
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Physics {
    /// Whether there is noise in time: shot, read and reset noise.
    pub noise: bool,
    /// Whether pixels differ from each other.
    pub non_uniformity: bool,
    /// The charge that saturates a pixel, in electrons.
    pub full_well: f64,
    /// The conversion gain, in volts per electron.
    pub gain: f64,
    /// The output of an empty pixel, in volts.
    pub dark_level: f64,
    /// The noise of one sample, in electrons rms.
    pub read_noise: f64,
    /// The mean dark current, in electrons per second.
    pub dark_current: f64,
    /// The spread of the pixels' dark currents: rms, as a fraction of the mean.
    pub dark_current_spread: f64,
    /// Photo-response non-uniformity (PRNU), the spread of the pixels' responses: rms, as a
    /// fraction of the mean.
    pub prnu: f64,
    /// Dark-signal non-uniformity (DSNU), the spread of the pixels' dark levels, in volts rms.
    pub dsnu: f64,
    /// The fraction of a line that comes from the line before.
    pub image_lag: f64,
    /// How far the output at half a well lies above the straight line from empty to full, as a
    /// fraction of the swing. The bow is a parabola.
    pub nonlinearity: f64,
    /// The rate, per second, at which held charge decays while the clock is overdue.
    pub droop: f64,
}

impl Physics {
    /// A chip with this full well in electrons and gain in volts per electron, whose only flaw
    /// is shot noise.
    pub const fn new(full_well: f64, gain: f64) -> Self {
        Self {
            noise: true,
            non_uniformity: true,
            full_well,
            gain,
            dark_level: 0.0,
            read_noise: 0.0,
            dark_current: 0.0,
            dark_current_spread: 0.0,
            prnu: 0.0,
            dsnu: 0.0,
            image_lag: 0.0,
            nonlinearity: 0.0,
            droop: 0.0,
        }
    }

    /// The signal of a full well, in volts.
    pub const fn swing(&self) -> f64 {
        self.full_well * self.gain
    }

    /// The signal of a charge, in volts above the dark level.
    #[inline]
    pub fn signal(&self, electrons: f64) -> f64 {
        let fill = (electrons / self.full_well).min(1.0);
        self.swing() * fill * (1.0 + 4.0 * self.nonlinearity * (1.0 - fill))
    }

    /// The fraction of a held charge that is left when the clock has been `seconds` overdue.
    #[inline]
    pub(crate) fn retained(&self, seconds: f64) -> f64 {
        if seconds > 0.0 { (-self.droop * seconds).exp() } else { 1.0 }
    }
}
