//! Chooses the multiples of a variable integration.

use core::ops::Range;

use linescan_core::ConfigError;
use linescan_core::rule::{Rule, Unit};

use crate::variable::{LENGTH, MAX_SCANS, check_scans};

const NO_ROOM: Rule =
    Rule::at_least("the end of the usable codes", Unit::Count, "it must lie above their start");
const PROBE: Rule = Rule::at_most(
    "the brightest code of the probe",
    Unit::Count,
    "no multiple is shorter than one scan, so shorten the exposure",
);

/// Fills `multiples` for a [`VariableIntegration`](crate::VariableIntegration) of `scans` scans,
/// from a `probe` line that was taken at the same exposure.
///
/// `usable` runs from what a read gives without charge to the code that no read should reach. End
/// it some way below saturation, since the probe's noise is multiplied too. Among the multiples
/// that stay within it, each pixel gets the one with the best ratio of signal to read noise.
pub fn plan(
    probe: &[u16],
    usable: Range<u16>,
    scans: u8,
    multiples: &mut [u8],
) -> Result<(), ConfigError> {
    check_scans(scans)?;
    LENGTH.check(probe.len() as u64, multiples.len() as u64)?;
    NO_ROOM.check(u64::from(usable.start) + 1, usable.end.into())?;
    PROBE.check(u64::from(usable.end) - 1, probe.iter().max().map_or(0, |&code| code.into()))?;

    // r reads of m scans each have a signal of r × m and a read noise of √r.
    let merit = |multiple: u8| u32::from(multiple).pow(2) * u32::from(scans / multiple);
    let mut best = [1; MAX_SCANS as usize + 1];
    for limit in 2..=scans {
        let shorter = best[usize::from(limit - 1)];
        best[usize::from(limit)] = if merit(limit) < merit(shorter) { shorter } else { limit };
    }
    for (multiple, &code) in multiples.iter_mut().zip(probe) {
        // One code more, for what the converter rounded away.
        let limit = (usable.end - usable.start) / (code.saturating_sub(usable.start) + 1);
        *multiple = best[usize::from(limit.min(scans.into()))];
    }
    Ok(())
}
