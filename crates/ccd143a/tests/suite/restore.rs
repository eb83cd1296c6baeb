//! DC restoration and gain, on lines whose answer is known.

use ccd143a::{Balance, Config, Flags, Layout, SLOTS};
use linescan_core::engine::Record;
use linescan_core::waveform::Protocol;
use proptest::array::uniform2;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

const PEDESTAL: u16 = 500;
const CONFIG: Config = Config::two_channels().pedestal(PEDESTAL);
const ODD: Layout = Layout::new(9, [3, 2061]).with_white(0).positive_going();

fn light(pixel: usize) -> f64 {
    4_000.0 + 3.0 * pixel as f64
}

/// Restores a line whose outputs differ in level, drift and gain, with a white reference of `white`.
fn restored(config: Config, layout: Layout, gain_b: f64, white: f64) -> (Vec<u16>, Flags) {
    let (first, first_white) = (layout.first_pixel(), layout.first_white().unwrap());
    let sign = if layout.is_positive_going() { 1.0 } else { -1.0 };
    let mut spare: Vec<u16> = (0..SLOTS)
        .map(|slot| {
            let is = |start: usize, length| (start..start + length).contains(&slot);
            let signal = match slot {
                _ if is(first, 2048) => light(slot - first),
                _ if is(first_white, 2) => white,
                _ if layout.first_dark().iter().any(|&start| is(start, 4)) => 0.0,
                _ => 999.0,
            };
            let (level, drift, gain) = [(20_000.0, 2.0, 1.0), (45_000.0, -1.0, gain_b)][slot % 2];
            (level + drift * slot as f64 + sign * gain * signal).round() as u16
        })
        .collect();
    let mut line: Vec<u16> = spare.drain(first..first + 2048).collect();
    let flags = config.layout(layout).checked().finish(&mut line, &spare, &Record::default());
    (line, flags)
}

#[track_caller]
fn assert_scaled((line, flags): (Vec<u16>, Flags), scale: f64, tolerance: f64) -> Flags {
    for (pixel, code) in line.into_iter().enumerate() {
        let expected = f64::from(PEDESTAL) + scale * light(pixel);
        assert!((f64::from(code) - expected).abs() <= tolerance, "{pixel}: {code}, not {expected}");
    }
    flags
}

#[test]
fn each_output_is_restored_to_its_own_dark_cells() {
    for layout in [Layout::ASSUMED, ODD] {
        assert_eq!(assert_scaled(restored(CONFIG, layout, 1.0, 0.0), 1.0, 0.0), Flags::empty());
    }
}

#[test]
fn a_measured_balance_evens_the_outputs_out() {
    for layout in [Layout::ASSUMED, ODD] {
        let rough = CONFIG.layout(layout).balance(Balance::from_ppm(1_100_000).unwrap());
        let balance =
            rough.checked().measure_balance(&restored(rough, layout, 0.8, 0.0).0).unwrap();
        assert!(balance.ppm().abs_diff(1_250_000) < 700, "{balance:?}");
        assert_scaled(restored(CONFIG.balance(balance), layout, 0.8, 0.0), 1.0, 7.0);
        let exact = CONFIG.balance(Balance::from_ppm(1_250_000).unwrap());
        assert_scaled(restored(exact, layout, 0.8, 0.0), 1.0, 1.0);
    }
}

#[test]
fn a_balance_needs_a_whole_lit_line() {
    let timing = CONFIG.checked();
    let mut lopsided = [5_000; 2048];
    lopsided.iter_mut().step_by(2).for_each(|code| *code = 1_000);
    for (line, words) in [
        (&[5_000; SLOTS][..], "must be 2048, not 2082"),
        (&[PEDESTAL + 31; 2048], "at least 32, not 31"),
        (&[u16::MAX; 2048], "at most 65534"),
        (&lopsided, "twofold"),
    ] {
        let error = timing.measure_balance(line).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn the_white_reference_sets_the_gain_or_the_line_says_that_it_could_not() {
    let config = CONFIG.white_reference(30_000);
    for layout in [Layout::ASSUMED, ODD] {
        let flags = assert_scaled(restored(config, layout, 0.8, 12_000.0), 2.5, 2.0);
        assert_eq!(flags, Flags::empty());
        assert_eq!(restored(config, layout, 1.0, 3_752.0).1, Flags::empty());
        for white in [3_750.0, 0.0, -12_000.0] {
            let flags = assert_scaled(restored(config, layout, 1.0, white), 1.0, 0.0);
            assert_eq!(flags, Flags::NO_REFERENCE);
        }
    }
}

#[test]
fn gains_and_pixels_are_rounded_to_the_nearest() {
    let last = |config, white| restored(config, Layout::ASSUMED, 1.0, white).0[2047] - PEDESTAL;
    // 10,141 codes times 4097/4096 and 4099/4096, which are 10,143.48 and 10,148.43.
    assert_eq!(last(CONFIG.balance(Balance::from_ppm(1_000_200).unwrap()), 0.0), 10_143);
    assert_eq!(last(CONFIG.white_reference(20_014), 20_000.0), 10_148);
    // Times 4102/4096, which is 10,155.85.
    assert_eq!(last(CONFIG.white_reference(20_029), 20_000.0), 10_156);
}

/// A buffer that is aligned for words, so that one element further on it is not.
#[repr(align(4))]
struct Aligned([u16; 2049]);

/// Restores `codes` in pairs where that is possible, and pixel by pixel. `ends` are the levels of
/// outputs A and B before the pixels and after them.
fn both_ways(config: Config, layout: Layout, ends: [[u16; 2]; 2], codes: &[u16]) -> [Vec<u16>; 2] {
    let level = |slot| ends[usize::from(slot >= layout.first_pixel())][slot % 2];
    let spare: Vec<u16> = (0..34).map(level).collect();
    [0, 1].map(|start| {
        let line = &mut Aligned([0; 2049]).0[start..][..2048];
        line.copy_from_slice(codes);
        config.layout(layout).checked().finish(line, &spare, &Record::default());
        line.to_vec()
    })
}

#[test]
fn a_gentle_drift_is_taken_from_the_middle_of_32_pixels() {
    let ends = [[3_000, 2_000], [3_031, 1_975]];
    let [pairs, singles] = both_ways(CONFIG, Layout::ASSUMED, ends, &[1_000; 2048]);
    let middles = singles.chunks(32).flat_map(|block| block[16..18].repeat(16));
    assert_eq!(pairs, middles.collect::<Vec<_>>());
    assert_ne!(pairs, singles);
}

#[test]
fn what_pairs_would_get_wrong_is_restored_pixel_by_pixel() {
    let (falling, rising) = (Layout::ASSUMED, Layout::ASSUMED.positive_going());
    let uneven = CONFIG.balance(Balance::from_ppm(1_010_000).unwrap());
    for (config, layout, ends) in [
        (uneven, falling, [[3_000; 2]; 2]),
        (uneven, ODD, [[300; 2]; 2]),
        (CONFIG, falling, [[3_000; 2], [3_040, 3_000]]),
        (CONFIG, falling, [[3_000; 2], [3_000, 2_960]]),
        // These clip, where a half would wrap round to a value that looks right.
        (CONFIG.pedestal(65_000), rising, [[0; 2]; 2]),
        (CONFIG.pedestal(9_000), falling, [[60_000; 2]; 2]),
    ] {
        let [pairs, singles] = both_ways(config, layout, ends, &[1_000; 2048]);
        assert_eq!(pairs, singles, "{config:?}, {ends:?}");
    }
}

proptest! {
    #[test]
    fn pairs_are_clipped_as_single_pixels_are(
        levels in uniform2(prop_oneof![0..1_100_u16, 16_300..16_500_u16, any::<u16>()]),
        pedestal in prop_oneof![0..1_100_u16, 16_300..16_500_u16, any::<u16>()],
        outliers in vec((0..2048_usize, any::<u16>()), 0..8),
        layout in select(vec![Layout::ASSUMED, Layout::ASSUMED.positive_going(), ODD]),
    ) {
        let near_dark = |pixel| levels[(layout.first_pixel() + pixel) % 2] ^ (pixel as u16 / 4);
        let mut codes: Vec<u16> = (0..2048).map(near_dark).collect();
        outliers.into_iter().for_each(|(pixel, code)| codes[pixel] = code);
        let [pairs, singles] = both_ways(CONFIG.pedestal(pedestal), layout, [levels; 2], &codes);
        prop_assert_eq!(pairs, singles);
    }
}
