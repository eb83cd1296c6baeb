//! What the chip puts out, and when.

use std::time::Duration;

use linescan_sim::s1012x::FrontEnd;
use linescan_sim::{Model, Scene, Time};

use super::{rested, s10121};
use crate::probe::{assert_near, ragged};

const EXPOSURE: Duration = Duration::from_millis(10);

fn scene() -> Scene {
    Scene::from_fn(|at| ragged(at.pixel)).per(EXPOSURE)
}

#[test]
fn every_front_end_reads_the_scene() {
    use FrontEnd::{Reset, ResetAndClamp, SelfTimed};
    for (front_end, dark) in [(SelfTimed, 0.1), (Reset, 0.15), (ResetAndClamp, 0.1)] {
        let mut probe = rested(s10121().front_end(front_end).ideal().with_scene(scene()));
        for (pixel, volts) in probe.capture(EXPOSURE.into()).into_iter().enumerate() {
            assert_near(volts, dark + 5.0 * ragged(pixel), 1e-4);
            assert_near(volts, probe.chip.expected_volts(pixel, Time::ZERO..EXPOSURE.into()), 1e-9);
        }
        assert_eq!(probe.violations(), []);
        let exposures: Vec<_> = probe.chip.take_scans().iter().map(|it| it.exposure()).collect();
        assert_eq!(exposures, [None, Some(EXPOSURE)]);
    }
}
