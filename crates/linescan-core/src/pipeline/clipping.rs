//! Recognising a clipped line when nothing is known of its converter.

use super::Signal;

/// One or two pixels may reach a top code by chance, on a converter of more bits.
const WITNESSES: usize = 3;

/// The code at which a raw line is clipped, if it shows one: its highest value, if three pixels or
/// more have it and it is the top code of a converter of 8 to 16 bits, such as 1023, or that code
/// shifted to fill 16 bits, such as 65,472.
///
/// Use it as the `saturation` of a recording whose converter is unknown. It cannot see a sensor that
/// saturates below the converter's top.
///
/// ```
/// use linescan_core::pipeline::clip_level;
///
/// assert_eq!(clip_level(&[700_u16, 1023, 1023, 1023]), Some(1023));
/// assert_eq!(clip_level(&[700_u16, 1000, 1000, 1000]), None);
/// ```
pub fn clip_level<T: Copy + Into<Signal>>(line: &[T]) -> Option<u16> {
    let numbers = line.iter().map(|&pixel| pixel.into()).filter(|pixel| !pixel.is_marked());
    let highest = numbers.clone().max()?;
    let mut top_codes = (0..=8).flat_map(|unused| [u16::MAX >> unused, u16::MAX << unused]);
    let code = top_codes.find(|&code| highest == code.into())?;
    (numbers.filter(|&pixel| pixel == highest).count() >= WITNESSES).then_some(code)
}
