//! Per-cycle levels.

/// Finds the bit of a cycle in the bytes and the word.
type Pick = fn(&[u8], u32, u32) -> bool;

/// One bit for each cycle of a step. Bits past the end are 0.
#[derive(Clone, Copy, Debug)]
pub struct Bits<'a> {
    bytes: &'a [u8],
    word: u32,
    /// A function and not an enum, so that firmware links only the kinds that its driver has.
    pick: Option<Pick>,
}

impl<'a> Bits<'a> {
    /// The same bit in every cycle.
    pub const fn all(bit: bool) -> Self {
        Self { bytes: &[], word: bit as u32, pick: None }
    }

    /// The bits of a word, the lowest first.
    pub const fn word(word: u32) -> Self {
        Self { bytes: &[], word, pick: Some(|_, word, cycle| bit_of(word, cycle)) }
    }

    /// The bits of a slice backwards: from the top bit of its last byte to bit 0 of its first.
    pub const fn reversed(bytes: &'a [u8]) -> Self {
        fn pick(bytes: &[u8], _: u32, cycle: u32) -> bool {
            let byte = bytes.iter().nth_back(cycle as usize / 8);
            byte.is_some_and(|&byte| bit_of(byte.into(), 7 - cycle % 8))
        }
        Self { bytes, word: 0, pick: Some(pick) }
    }

    /// For cycle `i`, bit `keys[i] - 1` of `table`. Keys run from 1 to 32.
    pub const fn lookup(keys: &'a [u8], table: u32) -> Self {
        fn pick(keys: &[u8], table: u32, cycle: u32) -> bool {
            let key = keys.get(cycle as usize);
            key.is_some_and(|&key| bit_of(table, u32::from(key).wrapping_sub(1)))
        }
        Self { bytes: keys, word: table, pick: Some(pick) }
    }

    /// The bit of cycle `cycle`, counted from 0.
    pub fn get(&self, cycle: u32) -> bool {
        self.pick.map_or(self.word != 0, |pick| pick(self.bytes, self.word, cycle))
    }

    /// Whether it was made by [`all`](Self::all), so that no cycle need be looked at.
    pub const fn is_steady(&self) -> bool {
        self.pick.is_none()
    }
}

fn bit_of(word: u32, bit: u32) -> bool {
    word.checked_shr(bit).is_some_and(|word| word & 1 == 1)
}
