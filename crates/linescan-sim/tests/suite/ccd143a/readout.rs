//! What the chip puts out, and when.

use linescan_sim::ccd143a::Ccd143a;
use linescan_sim::{Model, Scene, Time};

use super::EXPOSURE;
use crate::probe::{Probe, assert_near, ragged};

fn lit() -> Ccd143a {
    let scene = Scene::from_fn(|at| ragged(at.pixel)).per(EXPOSURE.as_duration());
    Ccd143a::new().ideal().with_scene(scene)
}

#[test]
fn both_wirings_read_the_scene() {
    for chip in [lit(), lit().multiplexed()] {
        let mut probe = Probe::new(chip);
        for (pixel, &volts) in probe.capture()[18..2066].iter().enumerate() {
            assert_near(volts, 5.0 - 2.0 * ragged(pixel), 1e-9);
            assert_near(volts, probe.chip.expected_volts(pixel, Time::ZERO..EXPOSURE), 1e-9);
        }
        assert_eq!(probe.violations(), []);
        let exposures: Vec<_> = probe.chip.take_scans().iter().map(|it| it.exposure()).collect();
        assert_eq!(exposures, [None, Some(EXPOSURE.as_duration())]);
    }
}
