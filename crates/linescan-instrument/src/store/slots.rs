//! Two slots of flash for each thing that is stored.

use embedded_storage::nor_flash::NorFlash;

use crate::error::{Code, Error};
use crate::stream::block::{CHECKSUM, take};

const MAGIC: [u8; 8] = *b"LINESTOR";
const FORMAT: u32 = 1;
/// All reads and writes are of whole pages, which any flash's units divide.
const PAGE: usize = 256;
const ERASED: u8 = 0xff;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Item {
    Settings,
    Calibration,
}

impl Item {
    /// The least length of each of its slots.
    const fn slot_bytes(self) -> usize {
        match self {
            Self::Settings => 4 * 1024,
            Self::Calibration => 28 * 1024,
        }
    }

    /// The most bytes that it can hold.
    pub(crate) const fn room(self) -> usize {
        self.slot_bytes() - PAGE
    }
}

/// The settings and the calibration record in NOR flash. A power cut at any point of a store leaves
/// the old or the new contents, whole.
///
/// # Format 1
///
/// There are four slots in a row: two of 4 KiB for the settings, and two of 28 KiB for the record,
/// each rounded up to whole sectors. Of each pair, the whole slot with the later generation counts.
/// A store erases the other, writes the contents and then the header, and reads both back.
///
/// | Offset | Type | Holds |
/// |---|---|---|
/// | 0 | 8 bytes | `LINESTOR` |
/// | 8 | `u32` | The format: 1 |
/// | 12 | `u32` | The generation, one more than the other slot's, and wrapping |
/// | 16 | `u32` | The length of the contents; 0 if they were deleted |
/// | 20 | `u32` | The CRC-32, as zlib computes it, of the 20 bytes before and of the contents |
/// | 256 | | The contents: the answer to `*LRN?`, or a [record](linescan_analysis::record) |
///
/// Numbers are little-endian. Every later format will keep this header, so that a newer store can
/// be told from a damaged one.
#[derive(Debug)]
pub struct Store<F> {
    flash: F,
    offset: u32,
}

/// A slot whose checksum is right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Slot {
    start: u32,
    format: u32,
    generation: u32,
    length: u32,
}

impl Slot {
    /// The header, up to its checksum.
    fn fields(&self) -> impl Iterator<Item = u8> {
        let numbers = [self.format, self.generation, self.length];
        MAGIC.into_iter().chain(numbers.into_iter().flat_map(u32::to_le_bytes))
    }

    fn digest(&self) -> crc::Digest<'static, u32> {
        let mut digest = CHECKSUM.digest();
        self.fields().for_each(|byte| digest.update(&[byte]));
        digest
    }

    /// Where each page of the contents lies.
    fn pages(&self) -> impl Iterator<Item = u32> + use<> {
        let start = self.start + PAGE as u32;
        (start..start + self.length).step_by(PAGE)
    }
}

impl<F: NorFlash> Store<F> {
    /// A store from `offset` on, which is the start of a sector. It takes 64 KiB if a sector has
    /// 4 KiB or less. The units in which the flash is read and written must divide 256.
    pub const fn new(flash: F, offset: u32) -> Self {
        Self { flash, offset }
    }

    /// The stored contents, which are empty if there are none.
    pub(crate) fn load<'a>(&mut self, item: Item, into: &'a mut [u8]) -> Result<&'a [u8], Error> {
        let Some(slot) = self.latest(item)? else { return Ok(&[]) };
        let cause = "a newer version stored this, in a format that this one cannot read";
        Code::Storage.unless(slot.format == FORMAT, cause)?;
        let contents = into.get_mut(..slot.length as usize).ok_or_else(|| {
            Code::Storage.because("what is stored is longer than the instrument's memory")
        })?;
        for (at, part) in slot.pages().zip(contents.chunks_mut(PAGE)) {
            part.iter_mut().zip(self.read(at)?).for_each(|(place, byte)| *place = byte);
        }
        Ok(contents)
    }

    pub(crate) fn save(&mut self, item: Item, contents: &[u8]) -> Result<(), Error> {
        Code::TooMuchData.unless(
            contents.len() <= item.room(),
            format_args!("the store holds {} bytes at most", item.room()),
        )?;
        let ([first, second], latest) = (self.starts(item)?, self.latest(item)?);
        let slot = Slot {
            start: if latest.is_some_and(|slot| slot.start == first) { second } else { first },
            format: FORMAT,
            generation: latest.map_or(0, |slot| slot.generation.wrapping_add(1)),
            length: contents.len() as u32,
        };
        let used = (PAGE + contents.len()).next_multiple_of(F::ERASE_SIZE);
        self.flash.erase(slot.start, slot.start + used as u32).map_err(fault)?;
        for (at, part) in slot.pages().zip(contents.chunks(PAGE)) {
            self.write(at, part.iter().copied())?;
        }
        let mut digest = slot.digest();
        digest.update(contents);
        self.write(slot.start, slot.fields().chain(digest.finalize().to_le_bytes()))?;
        let is_whole = self.slot(item, slot.start)? == Some(slot);
        Code::Storage.unless(is_whole, "the flash does not hold what was written, and may be worn")
    }

    fn starts(&self, item: Item) -> Result<[u32; 2], Error> {
        let [settings, calibration] = [Item::Settings, Item::Calibration]
            .map(|item| item.slot_bytes().next_multiple_of(F::ERASE_SIZE) as u32);
        let needed = 2 * (settings + calibration);
        let end = self.offset.checked_add(needed);
        let fits = end.is_some_and(|end| end as usize <= self.flash.capacity());
        Code::Storage.unless(fits, format_args!("the store needs {needed} bytes of flash"))?;
        let (first, length) = match item {
            Item::Settings => (self.offset, settings),
            Item::Calibration => (self.offset + 2 * settings, calibration),
        };
        Ok([first, first + length])
    }

    fn latest(&mut self, item: Item) -> Result<Option<Slot>, Error> {
        let [first, second] = self.starts(item)?;
        Ok(match (self.slot(item, first)?, self.slot(item, second)?) {
            (Some(first), Some(second)) => {
                let is_later = second.generation == first.generation.wrapping_add(1);
                Some(if is_later { second } else { first })
            }
            (first, second) => first.or(second),
        })
    }

    /// The slot at `start`, if it is whole.
    fn slot(&mut self, item: Item, start: u32) -> Result<Option<Slot>, Error> {
        let header = self.read(start)?;
        let Some(mut fields) = header.strip_prefix(&MAGIC) else { return Ok(None) };
        let [format, generation, length, checksum] =
            core::array::from_fn(|_| take(&mut fields).map_or(0, u32::from_le_bytes));
        if length as usize > item.room() {
            return Ok(None);
        }
        let slot = Slot { start, format, generation, length };
        let (mut digest, mut left) = (slot.digest(), length as usize);
        for at in slot.pages() {
            let page = self.read(at)?;
            digest.update(page.get(..left).unwrap_or(&page));
            left = left.saturating_sub(PAGE);
        }
        Ok((digest.finalize() == checksum).then_some(slot))
    }

    fn read(&mut self, at: u32) -> Result<[u8; PAGE], Error> {
        let mut page = [0; PAGE];
        self.flash.read(at, &mut page).map_err(fault)?;
        Ok(page)
    }

    fn write(&mut self, at: u32, mut bytes: impl Iterator<Item = u8>) -> Result<(), Error> {
        let page: [u8; PAGE] = core::array::from_fn(|_| bytes.next().unwrap_or(ERASED));
        self.flash.write(at, &page).map_err(fault)
    }
}

fn fault(error: impl core::fmt::Debug) -> Error {
    Code::Storage.because(format_args!("the flash failed: {error:?}"))
}
