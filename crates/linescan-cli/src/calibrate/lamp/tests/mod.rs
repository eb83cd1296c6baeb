//! Campaigns of seeded spectra. `LINESCAN_SPECTRA` sets how many each has.

mod instrument;

use self::instrument::{Dice, Emission, Instrument};
use super::{Lamp, identify};

const LAMPS: [Lamp; 4] = [Lamp::Mercury, Lamp::Fluorescent, Lamp::Neon, Lamp::Argon];

/// An axis is wrong if it is off by so many times its tolerance anywhere in its trusted span.
const WRONG: f64 = 2.0;

/// Records and identifies the spectra that `draw` makes for each lamp in turn. Returns how many there
/// were, and the errors of those that were not refused, as shares of their tolerances.
fn campaign(
    name: &str,
    usual: usize,
    draw: impl Fn(Lamp, &mut Dice) -> (Instrument, Vec<Emission>),
) -> (usize, Vec<f64>) {
    let all = std::env::var("LINESCAN_SPECTRA").map_or(usual, |count| count.parse().unwrap());
    let (mut refused, mut errors) = ([0; LAMPS.len()], Vec::new());
    for seed in 0..all {
        let (dice, kind) = (&mut Dice::new(seed as u64), seed % LAMPS.len());
        let (instrument, emissions) = draw(LAMPS[kind], dice);
        let line = instrument.record(&emissions, dice);
        let Ok(found) = identify(&line, LAMPS[kind], instrument.guess(dice), None) else {
            refused[kind] += 1;
            continue;
        };
        let trusted = *found.trusted.start() as u32..=*found.trusted.end() as u32;
        let off = |pixel: f64| {
            (found.axis.at(pixel as f32) - instrument.nm(pixel)) / instrument.nm_per_pixel(pixel)
        };
        errors.push(
            trusted.map(|pixel| off(pixel.into()).abs()).fold(0.0, f64::max) / found.tolerance,
        );
    }
    errors.sort_by(f64::total_cmp);
    let over = |limit: f64| errors.iter().filter(|&&error| error > limit).count();
    println!(
        "{name}: {} of {all} identified, {} beyond the tolerance, {} wrong; median {:.2?}, worst {:.2?}; \
         refused of {LAMPS:?}: {refused:?}",
        errors.len(),
        over(1.0),
        over(WRONG),
        errors.get(errors.len() / 2),
        errors.last(),
    );
    (all, errors)
}

#[test]
fn nearly_all_lamp_spectra_are_identified_and_none_wrongly() {
    let (all, errors) = campaign("lamps", 1000, |lamp, dice| {
        let instrument = Instrument::for_lamp(lamp, dice);
        let emissions = instrument.emissions(lamp, dice);
        (instrument, emissions)
    });
    assert!(100 * errors.len() >= 95 * all && errors.iter().all(|&error| error <= WRONG));
}

/// Only the strong lines, at any brightness, on sensors down to 128 pixels.
#[test]
fn sparse_and_coarse_spectra_are_right_or_refused() {
    let (all, errors) = campaign("sparse", 100, |lamp, dice| {
        let mut instrument = Instrument::for_lamp(lamp, dice);
        (instrument.pixels, instrument.width) =
            ([128, 288, 1024, 2048][dice.index(4)], dice.between(1.5, 4.0));
        let mut lines = lamp.makes().concat();
        lines.sort_by(|a, b| a.nm.total_cmp(&b.nm));
        lines.dedup_by_key(|line| line.nm);
        lines.retain(|line| line.brightness >= 100.0 && dice.index(8) > 0);
        let mut centres = Vec::from_iter(lines.iter().map(|line| line.nm));
        centres.extend((0..dice.index(4)).map(|_| instrument.any_wavelength(dice)));
        (instrument, centres.iter().map(|&nm| (nm, dice.between(0.0, 3.0).exp(), 0.0)).collect())
    });
    assert!(2 * errors.len() > all && errors.iter().all(|&error| error <= WRONG));
}

#[test]
fn spectra_of_random_lines_are_refused() {
    let (_, errors) = campaign("random", 60, |lamp, dice| {
        let (instrument, lines) = (Instrument::for_lamp(lamp, dice), 4 + dice.index(30));
        let random = |_| (instrument.any_wavelength(dice), dice.between(2.0, 7.0).exp(), 0.0);
        let emissions = (0..lines).map(random).collect();
        (instrument, emissions)
    });
    assert!(errors.is_empty());
}

#[test]
fn the_spectrum_of_another_lamp_is_refused() {
    let (_, errors) = campaign("another lamp", 32, |named, dice| {
        // The other three share lines.
        let lit = match named {
            Lamp::Neon => [Lamp::Mercury, Lamp::Fluorescent, Lamp::Argon][dice.index(3)],
            _ => Lamp::Neon,
        };
        let instrument = Instrument::for_lamp(lit, dice);
        let emissions = instrument.emissions(lit, dice);
        (instrument, emissions)
    });
    assert!(errors.is_empty());
}

#[test]
fn a_reading_can_name_every_line_of_a_table() {
    assert!(
        LAMPS.iter().flat_map(|lamp| lamp.makes()).all(|lines| lines.len() <= usize::from(u8::MAX))
    );
}
