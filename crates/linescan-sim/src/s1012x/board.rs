//! The charge integrator on the board: KMPD9008E04, section 6.

use std::time::Duration;

/// Which of the integrator's switches firmware works. Both are active high.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FrontEnd {
    /// Neither: the board resets and clamps by itself as CLK falls.
    #[default]
    SelfTimed,
    /// `RESET`. Its offset and noise stay in the output, for digital CDS to remove.
    Reset,
    /// `RESET` and `CLAMP`. The level at which CLAMP falls becomes the dark level.
    ResetAndClamp,
}

/// The integrator's figures. The document gives none, so all are assumptions.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Board {
    /// The least width of RESET: 200 ns.
    pub reset_width: Duration,
    /// The least width of CLAMP: 200 ns.
    pub clamp_width: Duration,
    /// The least time that the amplifier needs INT low, to supply a pixel's charge: 200 ns. A large
    /// diode needs longer by itself.
    pub int_width: Duration,
    /// How long the output takes to settle after INT, RESET or CLAMP falls: 200 ns.
    pub settling: Duration,
    /// The step that the reset switch leaves as it opens, in volts: 0.05.
    pub reset_offset: f64,
    /// The noise of that step, in volts rms: 0.005.
    pub reset_noise: f64,
}

impl Default for Board {
    fn default() -> Self {
        let time = Duration::from_nanos(200);
        Self {
            reset_width: time,
            clamp_width: time,
            int_width: time,
            settling: time,
            reset_offset: 0.05,
            reset_noise: 0.005,
        }
    }
}
