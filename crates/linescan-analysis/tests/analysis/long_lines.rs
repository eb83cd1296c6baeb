//! The finders' work grows in step with the line. It is counted in looks at a pixel, and not timed.

use std::cell::Cell;

use linescan_analysis::{Edges, Peaks, Signal};

#[derive(Clone, Copy)]
struct Watched<'a> {
    signal: Signal,
    looks: &'a Cell<usize>,
}

impl From<Watched<'_>> for Signal {
    fn from(pixel: Watched<'_>) -> Self {
        pixel.looks.set(pixel.looks.get() + 1);
        pixel.signal
    }
}

/// A pixel from its index and the line's length.
type Shape = fn(i32, i32) -> Signal;

fn scramble(pixel: i32) -> u32 {
    let mixed = (pixel as u32).wrapping_mul(2_654_435_761);
    (mixed ^ (mixed >> 15)).wrapping_mul(2_246_822_519) >> 16
}

const SHAPES: [(&str, Shape); 8] =
    [
        ("level", |_, _| 100.into()),
        ("two codes in turn", |pixel, _| (100 + pixel % 2).into()),
        ("two codes, and a dip at each end", |pixel, all| {
            (pixel % 2 - i32::from(pixel % (all - 2) == 0)).into()
        }),
        ("quiet noise", |pixel, _| (scramble(pixel).trailing_zeros() / 4).into()),
        ("clipped comb", |pixel, _| if pixel % 8 < 3 { Signal::SATURATED } else { 0.into() }),
        ("slope", |pixel, _| pixel.into()),
        ("bad", |_, _| Signal::BAD),
        ("half bad", |pixel, all| {
            if (1..all / 2).contains(&pixel) { Signal::BAD } else { (pixel % 2 * 99).into() }
        }),
    ];

#[test]
fn ten_times_the_pixels_take_about_ten_times_the_work() {
    type Finder = fn(f32, &[Watched<'_>]) -> usize;
    let finders: [(&str, Finder); 2] = [
        ("peaks", |least, line| Peaks::new(least).find(line).count()),
        ("edges", |least, line| Edges::new(least).find(line).count()),
    ];
    for ((name, shape), least) in SHAPES.into_iter().flat_map(|shape| [(shape, 0.5), (shape, 50.0)])
    {
        for (finder, find) in finders {
            let [short, long] = [2048, 20_480].map(|pixels| {
                let looks = &Cell::new(0);
                let pixel = |pixel| Watched { signal: shape(pixel, pixels), looks };
                find(least, &(0..pixels).map(pixel).collect::<Vec<_>>());
                looks.get()
            });
            assert!(
                long <= 15 * short,
                "{finder} of {least} in {name}: {short} looks, then {long}"
            );
        }
    }
}
