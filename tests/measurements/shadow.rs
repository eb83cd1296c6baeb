//! A soft shadow edge on the TSL1410R, with the model's noise and non-uniformity.

use std::f64::consts::PI;
use std::time::Duration;

use linescan_analysis::{Edges, Quality};
use linescan_core::pipeline::{Coefficients, Correction, Signal};
use linescan_sim::Scene;
use tsl1410r::{PIXELS, position_um};

use crate::{rig, rms};

const PITCH_UM: f64 = 63.5;
const EXPOSURE: Duration = Duration::from_millis(2);

#[test]
fn an_edge_is_located_to_a_twentieth_of_a_pixel() {
    let mut rig = rig::tsl1410r();
    rig.bench.set_adc_bits(12);
    let dark = rig.light(Scene::dark(), EXPOSURE).mean_of(16);
    let flat = rig.light(Scene::flat(0.7), EXPOSURE).mean_of(16);
    let mut table = vec![Coefficients::IDENTITY; PIXELS];
    let mut correction = Correction::new(&mut table, 3900);
    correction.set_flat(&flat, &dark).unwrap();

    // The edge is swept from a pixel before `first` to a pixel after the next one.
    for (place, first) in [("within a die", 700), ("across a joint of two dies", 639)] {
        let centre = |pixel: usize| rig.bench.model().array().positions()[pixel].micrometres;
        let (from, to) = (centre(first - 1), centre(first + 2));
        for penumbra in [4.0, 10.0, 30.0] {
            let mut error = |step: u32| {
                let edge = from + (to - from) * f64::from(step) / 39.0;
                let scene = Scene::from_fn(move |at| {
                    let across = (at.micrometres - edge) / PITCH_UM / penumbra;
                    0.37 - 0.33 * (PI * across.clamp(-0.5, 0.5)).sin()
                });
                let mut line = [Signal::ZERO; PIXELS];
                correction.apply(&rig.light(scene, EXPOSURE).capture(), &mut line).unwrap();
                let edges: Vec<_> = Edges::new(1000.0).find(&line).collect();
                assert_eq!((edges.len(), edges[0].quality()), (1, Quality::Good));
                (f64::from(edges[0].position_on(position_um)) - edge) / PITCH_UM
            };
            let error = rms(&(0..40).map(&mut error).collect::<Vec<_>>());
            println!("edge {penumbra} pixels soft, {place}: {error:.4} pixel rms");
            assert!(error <= 0.05);
        }
    }
}
