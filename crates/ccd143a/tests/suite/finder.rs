//! Lines from which no layout follows. The workspace's tests find layouts on the model.

use ccd143a::{Layout, LayoutError, SLOTS};

/// Finds the layout from lines with `light` on the slots and `ripple` on every third pixel, and
/// checks that the same lines upside down give the same but for the polarity.
fn find(ripple: u16, light: impl Fn(usize) -> u16) -> Result<Layout, LayoutError> {
    let level = |slot: usize| match slot {
        // Only two bright cells in a row are a white reference.
        2 | 3 | 2070 => 20_600,
        20..2068 if slot % 3 == 0 => 20_000 + ripple,
        // Cells 12 to 15 are like dark cells in the dark, but light can tell them apart.
        6..10 | 12..16 | 20..2068 | 2078.. => 20_000,
        _ => 19_900,
    } + 5_000 * (slot as u16 % 2);
    let stray = |slot| if (12..16).contains(&slot) { 3 } else { 0 };
    let dark: Vec<u16> = (0..SLOTS).map(level).collect();
    let lit: Vec<u16> = (0..SLOTS).map(|slot| level(slot) + light(slot) + stray(slot)).collect();
    let found = Layout::find(&lit, &dark);
    let [lit, dark] = [lit, dark].map(|line| Vec::from_iter(line.into_iter().map(|code| !code)));
    let mirrored = Layout::find(&lit, &dark);
    assert_eq!(mirrored.map(Layout::positive_going), found);
    assert!(!mirrored.is_ok_and(|it| it.is_positive_going()));
    assert!(found.iter().all(Layout::is_positive_going));
    found
}

fn run(slots: std::ops::Range<usize>, level: u16) -> impl Fn(usize) -> u16 {
    move |slot| if slots.contains(&slot) { level } else { 0 }
}

#[test]
fn the_white_reference_is_what_reads_over_half_the_light_in_the_dark() {
    let plain = Layout::new(20, [6, 2078]).positive_going();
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
    for (slot, level, found) in
        [(20, 492, false), (20, 493, true), (2069, 1_000, false), (2068, 999, true)]
    {
        let light = |at| if at == slot { level } else { run(20..2068, 1_000)(at) };
        assert_eq!(find(0, light).is_ok(), found, "{level} in slot {slot}");
    }
    let error = Layout::find(&[0; SLOTS], &[0; 2048]).unwrap_err();
    assert_eq!(error.to_string(), "a raw line has 2082 slots, not 2048: use `Config::raw`");
}
