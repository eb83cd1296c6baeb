//! The charge that SH pulses take from the photodiodes, and the charge that they leave.

use std::collections::VecDeque;
use std::ops::Range;

use super::part::{Element, Part};
use crate::{Array, Physics, Time};

/// Each pulse halves what an earlier one left, so older pulses than these leave under 1 e⁻.
const PULSES_REMEMBERED: usize = 12;
/// Assumed: the share of the nearest pixel's charge that a partly lit element gathers.
const PARTLY_LIT: f64 = 0.5;
/// Assumed, in full wells.
const OUTLIER: f64 = 0.1;
/// Assumed, in full wells.
const LARGE: f64 = 0.8;

/// An exposure, or `None` for one whose beginning was not seen.
pub(super) type Exposed = Option<Range<Time>>;

/// What earlier exposures have left in the photodiodes.
#[derive(Clone, Debug)]
pub(super) struct Diodes {
    /// The electrons that the last transfer left in each pixel.
    left: Vec<f64>,
    /// The latest exposures that were dumped since, oldest first. A shutter dumps hundreds in a
    /// readout, so they are worked out only at the next transfer.
    dumped: VecDeque<Exposed>,
}

impl Diodes {
    pub(super) fn new(part: Part) -> Self {
        Self { left: vec![0.0; part.pixels()], dumped: VecDeque::new() }
    }

    /// An SH pulse while ICG is high.
    pub(super) fn dump(&mut self, exposed: Exposed) {
        if self.dumped.len() == PULSES_REMEMBERED {
            self.dumped.pop_front();
        }
        self.dumped.push_back(exposed);
    }

    /// An SH pulse while ICG is low. Returns the electrons of each element.
    pub(super) fn transfer(
        &mut self,
        part: Part,
        array: &mut Array,
        exposed: &Exposed,
    ) -> Vec<f64> {
        let Physics { full_well, dark_current, image_lag, .. } = *array.physics();
        if image_lag == 0.0 {
            self.dumped.clear();
        }
        let seconds = exposed.as_ref().map_or(0.0, |span| (span.end - span.start).as_secs());
        let electrons = |index| {
            let mean = match part.element(index) {
                Element::Outlier => return OUTLIER * full_well,
                Element::Large => return LARGE * full_well,
                Element::Empty => return 0.0,
                Element::Shielded => dark_current * seconds,
                Element::PartlyLit(pixel) => PARTLY_LIT * gathered(array, pixel, exposed),
                Element::Pixel(pixel) => {
                    let left = &mut self.left[pixel];
                    let mut pulse = |exposed| {
                        let charge = *left + gathered(array, pixel, exposed);
                        *left = (charge / 2.0).min(image_lag * full_well);
                        charge - *left
                    };
                    self.dumped.iter().for_each(|dumped| _ = pulse(dumped));
                    pulse(exposed)
                }
            };
            array.shot(mean).min(full_well)
        };
        let line = (0..part.elements()).map(electrons).collect();
        self.dumped.clear();
        line
    }
}

fn gathered(array: &mut Array, pixel: usize, exposed: &Exposed) -> f64 {
    match exposed {
        Some(exposed) => array.mean_electrons(pixel, exposed),
        None => array.junk(pixel),
    }
}
