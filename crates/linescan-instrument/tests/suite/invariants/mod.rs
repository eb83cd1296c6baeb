//! What must hold for any bytes. The property tests and the targets in `tests/fuzz` of the
//! repository both draw bytes for these.

pub(crate) mod commands;
pub(crate) mod reader;
pub(crate) mod record;

/// `body`, and its CRC-32 as zlib computes it.
fn sealed(body: &[u8]) -> Vec<u8> {
    const ZLIB: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    [body, &ZLIB.checksum(body).to_le_bytes()].concat()
}
