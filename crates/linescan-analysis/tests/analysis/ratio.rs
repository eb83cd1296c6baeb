//! Transmittance and absorbance, and what may serve as a flat.

use linescan_analysis::{Error, NoRatio, Ratio, Reference, Signal};
use linescan_core::pipeline::{Coefficients, Correction};

use crate::{assert_near, assert_refused, fixture};

#[test]
fn an_uneven_lamp_gives_a_ratio_at_every_pixel() {
    let [dark, lamp, sample] = &fixture("lamp-reference")[..] else { panic!("not three rows") };
    let ratios = Reference::new(lamp).dark(dark).ratios(sample).unwrap();
    assert_eq!(ratios.len(), 128);
    for ratio in ratios.map(Result::unwrap) {
        assert_eq!(ratio.transmittance(), 0.5);
        assert_near(ratio.absorbance().unwrap(), 2_f64.log10(), 1e-6);
    }
}

#[test]
fn a_pixel_is_left_out_only_for_a_mark_or_an_unlit_reference() {
    let ratio = |sample: Signal, lit: Signal, dark: Signal| {
        let (sample, lit, dark) = ([sample], [lit], [dark]);
        let mut ratios = Reference::new(&lit).dark(&dark).saturation(4095).ratios(&sample).unwrap();
        ratios.next().unwrap().map(Ratio::transmittance)
    };
    let [dark, dim, lit, clipped] = [100, 101, 4094, 4095].map(Signal::from);
    assert_eq!(ratio(lit, dim, dark), Ok(3994.0));
    assert_eq!(ratio(99.into(), dim, dark), Ok(-1.0));
    assert_eq!(ratio(dim, dark, dark), Err(NoRatio::Unlit));
    assert_eq!(ratio(lit, dark, dim), Err(NoRatio::Unlit));
    for (mark, why) in [
        (clipped, NoRatio::Saturated),
        (Signal::SATURATED, NoRatio::Saturated),
        (Signal::BAD, NoRatio::Bad),
    ] {
        assert_eq!(
            [ratio(mark, lit, dark), ratio(dim, mark, dark), ratio(dim, lit, mark)],
            [Err(why); 3]
        );
    }
}

#[test]
fn absorbance_needs_some_light() {
    let absorbance = |sample| Ratio::new(sample, 1000.0).unwrap().absorbance();
    assert_eq!([1.0, 0.0, -1.0].map(absorbance), [Some(3.0), None, None]);
    assert_eq!(absorbance(1000.0).unwrap().to_string(), "0");
    for (sample, reference) in
        [(f32::NAN, 1.0), (1.0, f32::NAN), (1.0, f32::INFINITY), (1e30, 1e-30)]
    {
        assert_eq!(Ratio::new(sample, reference), Err(NoRatio::Bad));
    }
}

#[test]
fn lines_of_other_lengths_are_refused() {
    let (two, three) = (&[1_u8; 2][..], &[1_u8; 3][..]);
    let error = Some(Error::Length { expected: 2, actual: 3 });
    assert_eq!(Reference::new(two).ratios(three).err(), error);
    assert_eq!(Reference::new(two).dark(three).ratios(two).err(), error);
}

#[test]
fn a_flat_at_the_top_of_a_smaller_converter_is_refused_or_marked() {
    let (mut table, dark) = ([Coefficients::IDENTITY; 128], [Signal::ZERO; 128]);
    let mut correction = Correction::new(&mut table, 4095);
    let mut flat = fixture("clipped-flat").remove(0);
    assert_refused(correction.set_flat(&flat, &dark), "clipped");

    for (at_top, bad) in [(28, 28), (2, 0)] {
        flat[at_top..].fill(1000.into());
        correction.set_flat(&flat, &dark).unwrap();
        let mut line = dark;
        correction.apply_in_place(&mut line).unwrap();
        assert_eq!(line.iter().filter(|pixel| pixel.is_marked()).count(), bad);
    }
}
