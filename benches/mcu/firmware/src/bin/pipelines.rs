//! The per-pixel pipelines, on 12-bit codes of which none is saturated.

#![no_std]
#![no_main]

use core::hint::black_box;

use firmware::{halt, probe};
use linescan_core::pipeline::{Coefficients, Correction, Fowler, Signal, cds};

firmware::print_panics!();

const PIXELS: usize = 2048;
const SATURATION: u16 = 4095;

/// Codes from `least` up to `least + span`, in no order.
fn codes(least: u16, span: u32) -> [u16; PIXELS] {
    core::array::from_fn(|pixel| least + ((pixel as u32).wrapping_mul(2_654_435_761) % span) as u16)
}

fn timed<T>(name: &str, work: impl FnOnce() -> T) {
    probe::mark("start");
    black_box(work());
    probe::mark(name);
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let (reset, signal) = (black_box(codes(200, 40)), black_box(codes(240, 3400)));
    let (out, saturation) = (&mut [Signal::ZERO; PIXELS], black_box(SATURATION));
    timed("cds", || cds(&reset, &signal, saturation, black_box(out)).unwrap());

    let (dark, flat) = (&mut [Signal::ZERO; PIXELS], &mut [Signal::ZERO; PIXELS]);
    cds(&[0; PIXELS], &reset, saturation, dark).unwrap();
    cds(&[0; PIXELS], &codes(3000, 300), saturation, flat).unwrap();
    let table = &mut [Coefficients::IDENTITY; PIXELS];
    let mut correction = Correction::new(table, saturation);
    correction.set_flat(flat, dark).unwrap();
    timed("correction", || correction.apply(&signal, black_box(out)).unwrap());

    let mut fowler = Fowler::new(out, 1, 2, saturation).unwrap();
    timed("fowler", || black_box(&mut fowler).push(&reset).unwrap());
    timed("fowler", || black_box(&mut fowler).push(&signal).unwrap());
    probe::mark("done");
    halt()
}
