//! From codes and indices to physical quantities.

use core::time::Duration;

use crate::chip;

/// The radiant exposure in µJ/cm² that raises a pixel by `volts` above its dark level.
///
/// It uses the typical responsivity at 640 nm, 30 V/(µJ/cm²); devices range from 20 to 38.
/// [`Scale`](crate::adc::Scale) gives the volts.
pub const fn radiant_exposure(volts: f32) -> f32 {
    volts / chip::RESPONSIVITY
}

/// The irradiance in µW/cm² that gives that [`radiant_exposure`] in `exposure`.
pub const fn irradiance(volts: f32, exposure: Duration) -> f32 {
    radiant_exposure(volts) / exposure.as_secs_f32()
}

/// How far a pixel's centre lies from that of pixel 0 of the same device, in micrometres.
///
/// The datasheet calls the array contiguous, on 63.5 µm centres. That this holds across the joints
/// between its dies is an **unverified assumption**.
pub const fn position_um(pixel: usize) -> f32 {
    pixel as f32 * chip::PITCH_UM
}

/// [`position_um`] for a device on which a joint adds 49 µm after every `die_pixels` pixels. 0 means
/// that there are no joints.
pub const fn position_um_with_dies(pixel: usize, die_pixels: usize) -> f32 {
    let joints = match pixel.checked_div(die_pixels) {
        Some(joints) => joints,
        None => 0,
    };
    position_um(pixel) + joints as f32 * chip::JOINT_UM
}
