//! Edges under dust, uneven light and noise: each is right or marked, and a sound one is not marked.

use linescan_analysis::{Edge, Edges, Quality, Signal};
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

use crate::{assert_near, fixture, line, step};

fn edges(line: &[Signal], contrast: f32) -> Vec<Edge> {
    Edges::new(contrast).find(line).collect()
}

#[track_caller]
fn assert_good_at(edges: &[Edge], positions: &[f64], tolerance: f64) {
    assert_eq!(edges.len(), positions.len(), "{edges:?}");
    for (edge, &position) in edges.iter().zip(positions) {
        assert_eq!(edge.quality(), Quality::Good, "{edge:?}");
        assert_near(edge.position(), position, tolerance);
    }
}

#[test]
fn a_speck_marks_an_edge_and_leaves_it_in_place() {
    assert_good_at(&edges(&fixture("edge-clean")[0], 350.0), &[64.0], 0.01);
    let [edge] = edges(&fixture("edge-speck")[0], 350.0)[..] else { panic!("not one edge") };
    assert_eq!(edge.quality(), Quality::Speck);
    assert_near(edge.position(), 64.0, 0.05);
}

#[test]
fn no_single_wrong_pixel_leaves_a_good_edge_misplaced() {
    let ramp = |x: f64, width: f64| (x / width + 0.5).clamp(0.0, 1.0);
    let shapes: [&dyn Fn(f64) -> f64; 6] = [
        &|x| step(x, 1.0),
        &|x| step(-x, 2.0),
        &|x| step(x, 6.0),
        &|x| ramp(-x, 4.0),
        &|x| ramp(x, 12.0),
        &|x| ramp(-x, 30.0),
    ];
    let mut worst = 0.0_f64;
    for (shape, centre) in
        shapes.iter().flat_map(|shape| [100.0, 100.3, 100.5].map(|at| (shape, at)))
    {
        let clean = line(|x| 150.0 + 700.0 * shape(x - centre));
        assert_good_at(&edges(&clean, 350.0), &[centre], 0.03);
        for (pixel, error) in
            (75..125).flat_map(|pixel| (-18..=18).map(move |error| (pixel, error)))
        {
            let mut line = clean.clone();
            let error = (3 * error * i32::abs(error)) as f32;
            line[pixel] = Signal::from_f32(clean[pixel].to_f32().unwrap() + error);
            for contrast in [60.0, 350.0] {
                let edges = edges(&line, contrast);
                assert!(!edges.is_empty());
                for edge in edges.iter().filter(|edge| edge.quality() == Quality::Good) {
                    let off = (f64::from(edge.position()) - centre).abs();
                    assert!(
                        off <= 0.5,
                        "{error} at {pixel}, contrast {contrast}: {edge:?} in {:?}",
                        &line[90..110]
                    );
                    worst = worst.max(off);
                }
            }
        }
    }
    println!("one wrong pixel moves a good edge by {worst:.2} pixel at most");
}

#[test]
fn a_speck_is_caught_in_noise_too() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(8);
    let mut normal = || -> f64 { StandardNormal.sample(&mut random) };
    for (sigma, speck) in
        [0.7, 1.5, 3.0, 6.0].into_iter().flat_map(|s| (80..120).map(move |p| (s, p)))
    {
        for factor in [0.0, 0.3, 0.6, 0.8, 1.2, 1.5, 3.0] {
            let light = |x| 150.0 + 700.0 * step(x - 100.2, sigma);
            let response = |x| if x == f64::from(speck) { factor } else { 1.0 };
            let line = line(|x| light(x) * response(x) + 3.0 * normal());
            for edge in edges(&line, 350.0).iter().filter(|edge| edge.quality() == Quality::Good) {
                assert_near(edge.position(), 100.2, 0.5);
            }
        }
    }
}

#[test]
fn noise_and_pixel_response_are_seldom_taken_for_a_flaw() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(7);
    let mut normal = || -> f64 { StandardNormal.sample(&mut random) };
    let mut marked = 0;
    for (sigma, contrast) in
        [0.3, 1.0, 3.0, 10.0].into_iter().flat_map(|s| [(s, 600.0), (s, 1400.0)])
    {
        for _ in 0..250 {
            let light = |x| 200.0 + 2800.0 * step(x - 100.2, sigma);
            let line = line(|x| light(x) * (1.0 + 0.015 * normal()) + 10.0 * normal());
            let [edge] = edges(&line, contrast)[..] else { panic!("not one edge") };
            assert_near(edge.position(), 100.2, 0.15 + 0.13 * sigma);
            marked += usize::from(edge.quality() != Quality::Good);
        }
    }
    println!("{marked} of 2000 noisy edges are marked");
    assert!(marked <= 20);
}

#[test]
fn dark_lines_are_measured_against_the_light_beside_them() {
    for contrast in [500.0, 700.0, 1000.0] {
        assert_good_at(
            &edges(&fixture("vignetted-track")[0], contrast),
            &[18.0, 23.0, 104.0, 109.0],
            0.1,
        );
    }
    assert_good_at(&edges(&fixture("vignetted-track")[0], 1400.0), &[23.0, 104.0], 0.1);
    assert_good_at(&edges(&fixture("dark-line-on-white")[0], 1400.0), &[60.0, 65.0], 0.02);
}

#[test]
fn shading_that_runs_off_the_line_is_marked() {
    let edges = edges(&fixture("vignetted-track")[0], 300.0);
    assert_good_at(&edges[1..5], &[18.0, 23.0, 104.0, 109.0], 0.1);
    assert_eq!([edges[0].quality(), edges[5].quality()], [Quality::Indistinct; 2]);
}

#[test]
fn a_staircase_is_one_marked_edge() {
    let line = line(|x| 1000.0 * step(x - 60.0, 1.0) + 900.0 * step(x - 120.0, 1.0));
    let [edge] = edges(&line, 500.0)[..] else { panic!("not one edge") };
    assert_eq!(edge.quality(), Quality::Indistinct);
    assert_near(edge.position(), 60.0, 0.05);
}

#[test]
fn the_fringes_of_laser_light_are_no_flaw() {
    let fringes = |x: f64| 0.25 * (-x / 15.0).exp() * (x * 0.6).sin();
    let line = line(|x| 2000.0 * (step(x - 80.0, 2.0) + fringes((x - 82.0).max(0.0))));
    assert_good_at(&edges(&line, 1000.0), &[80.0], 1.0);
}
