//! Traces of the TCD1304's kind and of the C12880MA, with the mistakes that firmware makes.

use super::recording::Recording;
use crate::assert_says;

const NO_STROBE: &str = "--map SAMPLE=none";

/// The shortest part, at 2 MHz. ICG rises 125 ns into a high half of 250 ns.
fn toshiba() -> Recording {
    Recording::of("tcd1103", "--exposure 100us").with("SAMPLE", |_| None)
}

fn with_icg_rising_later(recording: Recording, ns: i64) -> Recording {
    recording.with("ICG", |edge| edge.ns.checked_add_signed(if edge.high { ns } else { 0 }))
}

#[test]
fn icg_must_rise_while_the_clock_is_high() {
    let wrong = with_icg_rising_later(toshiba(), 250);
    assert_says(&wrong.check(1, &wrong.vcd(), NO_STROBE), &["Broken rules", "ICG"]);
}

#[test]
fn icg_may_share_a_sample_with_either_edge_of_the_clock() {
    let recording = toshiba();
    for ns in [-125, 125] {
        let mut shared = with_icg_rising_later(recording.clone(), ns);
        for sign in [1, -1] {
            shared.edges.sort_by_key(|edge| (edge.ns, sign * edge.pin as isize));
            assert_says(&shared.check(0, &shared.vcd(), NO_STROBE), &[" 100 µs (3 times)"]);
        }
    }
}

#[test]
fn probes_may_lie_before_a_modules_inverters() {
    let mut inverted = toshiba();
    inverted.edges.iter_mut().for_each(|edge| edge.high = !edge.high);
    inverted.check(1, &inverted.vcd(), NO_STROBE);
    let map = format!("{NO_STROBE},PHI_M=!PHI_M,SH=!SH,ICG=!ICG");
    assert_says(&inverted.check(0, &inverted.vcd(), &map), &[" 100 µs (3 times)"]);
}

#[test]
fn a_c12880ma_that_is_sampled_two_clocks_early_misses_its_last_pixels() {
    let recording = Recording::of("c12880ma", "--clock 1MHz --exposure 1ms");
    let falls = recording.times("ST", false);
    // Of the driver's conversions, those of the pixels: at the rises 89 to 376 after ST's fall.
    let is_of_a_pixel = |ns: u64| {
        let since = falls.iter().rev().find_map(|&fall| ns.checked_sub(fall));
        since.is_some_and(|it| (88_500..376_000).contains(&it) && it % 1_000 >= 500)
    };
    let early = recording.with("SAMPLE", |edge| is_of_a_pixel(edge.ns).then(|| edge.ns - 2_010));
    assert_says(&early.check(0, &early.vcd(), ""), &["pixels 287 to 288 are never sampled"]);
}

#[test]
fn a_c12880mas_clock_must_be_even() {
    let recording = Recording::of("c12880ma", "--clock 1MHz --exposure 1ms");
    let uneven = recording.with("CLK", |edge| Some(edge.ns + if edge.high { 100 } else { 0 }));
    assert_says(&uneven.check(1, &uneven.vcd(), NO_STROBE), &["longer half of CLK", "was 60.0 %"]);
}
