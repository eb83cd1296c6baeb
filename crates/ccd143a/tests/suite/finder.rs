//! Lines from which no layout follows. The workspace's tests find layouts on the model.

use ccd143a::{Layout, LayoutError, SLOTS};

/// A lit and a dark line, with `light` on the slots, and `ripple` on every third.
fn find(ripple: u16, light: impl Fn(usize) -> u16) -> Result<Layout, LayoutError> {
    let is_dark = |slot| (6..10).contains(&slot) || (2075..2079).contains(&slot);
    let level = |slot: usize| match slot {
        2 | 3 => 20_600,
        20..2068 if slot % 3 == 0 => 20_000 + ripple,
        _ if is_dark(slot) || (20..2068).contains(&slot) => 20_000,
        _ => 19_900,
    } + 5_000 * (slot as u16 % 2);
    let dark: Vec<u16> = (0..SLOTS).map(level).collect();
    let lit: Vec<u16> = (0..SLOTS).map(|slot| level(slot) + light(slot)).collect();
    Layout::find(&lit, &dark)
}

fn run(slots: std::ops::Range<usize>, level: u16) -> impl Fn(usize) -> u16 {
    move |slot| if slots.contains(&slot) { level } else { 0 }
}

#[test]
fn the_white_reference_is_what_reads_over_half_the_light_in_the_dark() {
    let plain = Layout::new(20, [6, 2075]).positive_going();
    assert_eq!(find(0, run(20..2068, 1_190)), Ok(plain.with_white(2)));
    assert_eq!(find(0, run(20..2068, 1_200)), Ok(plain));
}

#[test]
fn the_light_must_stand_clear_of_the_noise_on_both_outputs_and_at_both_ends() {
    assert_eq!(find(0, |_| 0), Err(LayoutError::Unlit));
    assert_eq!(find(0, run(20..2068, 15)), Err(LayoutError::Unlit));
    assert!(find(0, run(20..2068, 16)).is_ok());
    assert_eq!(find(30, run(20..2068, 250)), Err(LayoutError::Unlit));
    assert!(find(30, run(20..2068, 400)).is_ok());
    assert_eq!(find(0, run(20..1900, 1_000)), Err(LayoutError::Unlit));
    assert_eq!(find(0, run(200..2068, 1_000)), Err(LayoutError::Unlit));
    let one_output = |slot| run(20..2068, 1_000)(slot) * (slot as u16 % 2);
    assert_eq!(find(0, one_output), Err(LayoutError::Unlit));
}

#[test]
fn the_run_must_be_2048_long_with_room_beside_it() {
    for slots in [20..2060, 20..2072, 14..2068, 0..2082, 2..2050, 32..2080] {
        assert_eq!(find(0, run(slots.clone(), 1_000)), Err(LayoutError::NoRun), "{slots:?}");
    }
    let error = Layout::find(&[0; SLOTS], &[0; 2048]).unwrap_err();
    assert_eq!(error.to_string(), "a raw line has 2082 slots, not 2048: use `Config::raw`");
}
