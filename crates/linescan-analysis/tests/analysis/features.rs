//! Peaks, edges and shadows.

use linescan_analysis::{Edges, Peaks, Quality, Signal, centroid};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{assert_near, line, step};

fn any_pixel() -> impl Strategy<Value = Signal> {
    let number = prop_oneof![-3..3, -8_000_000..8_000_000].prop_map(Signal::from);
    prop_oneof![6 => number, 1 => Just(Signal::BAD), 1 => Just(Signal::SATURATED)]
}

proptest! {
    #[test]
    fn a_gaussian_peak_is_located_to_a_fortieth_of_a_pixel(centre in 60.0..140_f64, fwhm in 3.0..20_f64) {
        let line = line(|x| 100.0 + 3000.0 * 0.5_f64.powf((2.0 * (x - centre) / fwhm).powi(2)));
        let peaks: Vec<_> = Peaks::new(100.0).find(&line).collect();
        prop_assert_eq!(peaks.len(), 1);
        assert_near(peaks[0].centre(), centre, 0.025);
        assert_near(peaks[0].width(), fwhm, 0.08 * fwhm);
    }

    #[test]
    fn a_soft_shadow_is_measured_to_a_twentieth_of_a_pixel(
        (start, width, sigma) in (50.0..70.0, 45.0..80.0, 1.0..5.0),
        gap in 0.0..0.8,
        joint in 50..70_usize,
    ) {
        let scale = |pixel: usize| pixel as f64 + if pixel < joint { 0.0 } else { gap };
        let shade = |x| step(x - start, sigma) - step(x - start - width, sigma);
        let line = line(|pixel| 3000.0 - 2800.0 * shade(scale(pixel as usize)));
        let shadows: Vec<_> = Edges::new(1000.0).shadows(&line).collect();
        prop_assert_eq!(shadows.len(), 1);
        let scale = |pixel| scale(pixel) as f32;
        assert_near(shadows[0].edges().0.position_on(scale), start, 0.05);
        assert_near(shadows[0].width_on(scale), width, 0.06);
    }

    #[test]
    fn a_hard_edge_is_located_to_a_tenth_of_a_pixel(edge in 20.0..180_f64) {
        let line = line(|x| 3000.0 * (x + 0.5 - edge).clamp(0.0, 1.0));
        assert_near(Edges::new(1000.0).find(&line).next().unwrap().position(), edge, 0.1);
    }

    #[test]
    fn any_line_gives_ordered_results_within_it(line in vec(any_pixel(), 0..40), least in -1.0..5_f32) {
        let within = |positions: &[f32]| positions.iter().all(|x| (0.0..line.len() as f32).contains(x));
        for peak in Peaks::new(least).find(&line) {
            let positions = [peak.flanks().0, peak.centre(), peak.flanks().1];
            prop_assert!(within(&positions) && positions.is_sorted() && peak.prominence() >= least);
        }
        let edges: Vec<_> = Edges::new(least).find(&line).collect();
        let positions: Vec<_> = edges.iter().map(|edge| edge.position()).collect();
        prop_assert!(within(&positions) && positions.is_sorted());
        prop_assert!(edges.windows(2).all(|pair| pair[0].is_rising() != pair[1].is_rising()));
    }
}

#[test]
fn uneven_light_hardly_moves_an_edge() {
    let line = line(|x| (3000.0 - 0.1 * (x - 100.0).powi(2)) * step(x - 40.3, 1.0));
    assert_near(Edges::new(1500.0).find(&line).next().unwrap().position(), 40.3, 0.06);
}

#[test]
fn ripple_under_the_contrast_is_no_edge_and_a_dark_end_is_no_shadow() {
    let line = [0_u16, 9, 0, 100, 91, 100, 5, 0, 100, 100, 0, 9];
    assert_eq!(Edges::new(50.0).find(&line).count(), 4);
    assert_eq!(Edges::new(50.0).shadows(&line).count(), 1);
    assert_eq!(Edges::new(101.0).find(&line).count(), 0);
}

#[test]
fn marks_show_in_the_quality() {
    let mut line = [0, 0, 400, 800, 400, 0, 0].map(Signal::from);
    for (pixel, mark, quality) in [
        (0, Signal::ZERO, Quality::Good),
        (2, Signal::BAD, Quality::Bridged),
        (3, Signal::SATURATED, Quality::Saturated),
    ] {
        line[pixel] = mark;
        let peaks: Vec<_> = Peaks::new(100.0).find(&line).collect();
        assert_eq!((peaks.len(), peaks[0].index(), peaks[0].quality()), (1, 3, quality));
        assert_eq!(Edges::new(100.0).find(&line).next().unwrap().quality(), quality);
        assert_eq!(centroid(&line, 3, 2, 0.0).is_some(), quality == Quality::Good);
    }
    let shadow = Edges::new(100.0).saturation(255).shadows(&[200_u8, 0, 255]).next().unwrap();
    assert_eq!(shadow.quality(), Quality::Saturated);
}

#[test]
fn a_bad_pixel_is_neither_a_shadow_nor_a_valley() {
    let mut line = [0, 900, 900, 900, 900, 0].map(Signal::from);
    line[2] = Signal::BAD;
    assert_eq!(Peaks::new(10.0).find(&line).count(), 1);
    assert_eq!(Edges::new(10.0).shadows(&line).count(), 0);
}

#[test]
fn a_peak_across_a_gap_is_centred_on_the_scale() {
    let peak = Peaks::new(10.0).find(&[0_u8, 0, 90, 90, 0, 0]).next().unwrap();
    assert_eq!(peak.centre_on(|pixel| [0.0, 10.0, 20.0, 38.0, 48.0, 58.0][pixel]), 29.0);
}
