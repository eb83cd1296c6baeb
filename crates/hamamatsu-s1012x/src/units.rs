//! From volts to physical quantities. [`Scale`](crate::adc::Scale) gives the volts of a code.

use crate::Part;

/// The charge in picocoulombs that raises an integrator of `feedback_pf` picofarads by `volts`:
/// V = Q / Cf. Divide the volts by the gain of any later stage first.
pub const fn charge_pc(volts: f32, feedback_pf: f32) -> f32 {
    volts * feedback_pf
}

/// The integrator's capacitor, in picofarads, with which `part` saturates at a swing of `volts`.
pub const fn feedback_pf(part: Part, volts: f32) -> f32 {
    part.saturation_pc() / volts
}

/// How far the centre of a pixel of `part` lies from that of pixel 0, in micrometres.
pub const fn position_um(part: Part, pixel: usize) -> f32 {
    pixel as f32 * part.pitch_um()
}
