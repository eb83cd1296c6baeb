//! The layout of a block, which the writer and the reader share.

use core::time::Duration;

use crc::{CRC_32_ISO_HDLC, Crc};
use linescan_core::Flags;
use linescan_core::time::nanoseconds;

use super::facts::LineFacts;

pub(crate) static CHECKSUM: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

const MAGIC: [u8; 4] = *b"LINE";
/// `#7` and seven digits, which make it a definite-length block of IEEE 488.2.
const PREFIX_BYTES: usize = 9;
/// A later version may add fields, and says so in the header.
const HEADER_BYTES: usize = 44;
/// The bit of a header's last field that says that the strobe lit the line.
const LIT: u32 = 1;
/// How many bytes of later fields a reader has room for.
const LATER_BYTES: usize = 64;
const CHECKSUM_BYTES: usize = 4;

/// The size of a [`Reader`](crate::stream::Reader)'s buffer for lines of so many pixels.
pub const fn block_bytes(pixels: usize) -> usize {
    written_bytes(pixels).saturating_add(LATER_BYTES)
}

/// How long [`write`] makes a block.
pub(crate) const fn written_bytes(pixels: usize) -> usize {
    pixels.saturating_mul(2).saturating_add(PREFIX_BYTES + HEADER_BYTES + CHECKSUM_BYTES)
}

/// Writes a block at the start of `bytes`, if it fits, and returns it.
pub(crate) fn write<'a>(facts: &LineFacts, line: &[u16], bytes: &'a mut [u8]) -> Option<&'a [u8]> {
    let block = bytes.get_mut(..written_bytes(line.len()))?;
    let ([hash, width, digits @ ..], payload) = block.split_first_chunk_mut::<PREFIX_BYTES>()?;
    (*hash, *width) = (b'#', b'7');
    let mut length = payload.len();
    for digit in digits.iter_mut().rev() {
        (*digit, length) = (b'0' + (length % 10) as u8, length / 10);
    }
    let (body, checksum) = payload.split_last_chunk_mut::<CHECKSUM_BYTES>()?;
    let (header, pixels) = body.split_first_chunk_mut::<HEADER_BYTES>()?;
    let fields: [&[u8]; 10] = [
        &MAGIC,
        &(HEADER_BYTES as u16).to_le_bytes(),
        &facts.flags.bits().to_le_bytes(),
        &(line.len() as u32).to_le_bytes(),
        &facts.sequence.to_le_bytes(),
        &nanoseconds(facts.timestamp).to_le_bytes(),
        &nanoseconds(facts.exposure).to_le_bytes(),
        &facts.missed.to_le_bytes(),
        &facts.read.to_le_bytes(),
        &(if facts.is_lit { LIT } else { 0 }).to_le_bytes(),
    ];
    header.iter_mut().zip(fields.into_iter().flatten()).for_each(|(place, byte)| *place = *byte);
    write_pixels(line, pixels);
    *checksum = CHECKSUM.checksum(body).to_le_bytes();
    Some(block)
}

pub(crate) fn write_pixels(line: &[u16], bytes: &mut [u8]) {
    for (place, code) in bytes.chunks_exact_mut(2).zip(line) {
        place.copy_from_slice(&code.to_le_bytes());
    }
}

/// A line that has passed its checksum.
#[derive(Clone, Copy, Debug)]
pub struct Block<'a> {
    facts: LineFacts,
    pixels: &'a [u8],
}

impl<'a> Block<'a> {
    /// How many bytes tell the length of a block.
    pub(crate) const HEAD_BYTES: usize = PREFIX_BYTES + 12;

    /// The line's facts. In the end of a stream only the count of missed lines means anything.
    pub const fn facts(&self) -> LineFacts {
        self.facts
    }

    /// The codes, in pixel order.
    pub fn pixels(&self) -> impl ExactSizeIterator<Item = u16> + use<'a> {
        self.pixels.chunks_exact(2).map(|code| code.try_into().map_or(0, u16::from_le_bytes))
    }

    /// Whether it has no pixels: the stream is over, or the line failed and an error is queued.
    pub const fn is_end(&self) -> bool {
        self.pixels.is_empty()
    }

    /// The length of the block that `bytes` begin with, if its head agrees with itself.
    pub(crate) fn length(bytes: &[u8]) -> Option<usize> {
        let (digits, mut payload) = bytes.strip_prefix(b"#7")?.split_first_chunk::<7>()?;
        let length = digits.iter().try_fold(0, |length: usize, &digit| {
            Some(length * 10 + char::from(digit).to_digit(10)? as usize)
        })?;
        let head = Head::take(&mut payload)?;
        let parts = head.pixels.checked_mul(2)?.checked_add(head.header_bytes + CHECKSUM_BYTES)?;
        (parts == length).then_some(PREFIX_BYTES + length)
    }

    /// Whether the checksum is right, in bytes of the [`length`](Self::length) that they state.
    pub(crate) fn is_whole(bytes: &[u8]) -> bool {
        Self::body(bytes).is_some_and(|(body, checksum)| CHECKSUM.checksum(body) == checksum)
    }

    /// The fields of bytes that are [whole](Self::is_whole).
    pub(crate) fn read(bytes: &'a [u8]) -> Option<Self> {
        let (body, _) = Self::body(bytes)?;
        let fields = &mut &*body;
        let head = Head::take(fields)?;
        let facts = LineFacts {
            flags: head.flags,
            sequence: u32::from_le_bytes(take(fields)?),
            timestamp: Duration::from_nanos(u64::from_le_bytes(take(fields)?)),
            exposure: Duration::from_nanos(u64::from_le_bytes(take(fields)?)),
            missed: u32::from_le_bytes(take(fields)?),
            read: u32::from_le_bytes(take(fields)?),
            is_lit: u32::from_le_bytes(take(fields)?) & LIT != 0,
        };
        Some(Self { facts, pixels: body.get(head.header_bytes..)? })
    }

    fn body(bytes: &[u8]) -> Option<(&[u8], u32)> {
        let (body, checksum) = bytes.get(PREFIX_BYTES..)?.split_last_chunk()?;
        Some((body, u32::from_le_bytes(*checksum)))
    }
}

/// The first fields of a header.
struct Head {
    header_bytes: usize,
    flags: Flags,
    pixels: usize,
}

impl Head {
    fn take(fields: &mut &[u8]) -> Option<Self> {
        let magic = take(fields)?;
        let head = Self {
            header_bytes: u16::from_le_bytes(take(fields)?).into(),
            flags: Flags::from_bits_retain(u16::from_le_bytes(take(fields)?)),
            pixels: u32::from_le_bytes(take(fields)?).try_into().ok()?,
        };
        (magic == MAGIC && head.header_bytes >= HEADER_BYTES).then_some(head)
    }
}

/// Takes a field off the front of `bytes`.
pub(crate) fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    let (field, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(*field)
}
