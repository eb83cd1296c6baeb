//! Any bytes among the blocks of a stream.

use linescan_instrument::stream::{Reader, block_bytes};

use super::sealed;

const MOST_PIXELS: usize = 40;

type Line = (u32, Vec<u16>);

fn framed(body: &[u8]) -> Vec<u8> {
    [format!("#7{:07}", body.len() + 4).as_bytes(), &sealed(body), b"\n"].concat()
}

/// A block as the manual lays it out, with so many `later` bytes of fields that are yet to come.
pub(crate) fn block((sequence, pixels): &Line, later: u8) -> Vec<u8> {
    let header_bytes = 44 + u16::from(later);
    let mut body = [&b"LINE"[..], &header_bytes.to_le_bytes(), &[0; 2]].concat();
    body.extend([pixels.len() as u32, *sequence].map(u32::to_le_bytes).concat());
    body.resize(header_bytes.into(), 0);
    body.extend(pixels.iter().flat_map(|code| code.to_le_bytes()));
    framed(&body)
}

/// The lines in `bytes`, and how many bytes were skipped.
pub(crate) fn read(bytes: &[u8], piece: usize) -> (Vec<Line>, u64) {
    let (mut reader, mut lines) = (Reader::new([0; block_bytes(MOST_PIXELS)]), Vec::new());
    for mut piece in bytes.chunks(piece) {
        while let Some(block) = reader.push(&mut piece) {
            lines.push((block.facts().sequence, Vec::from_iter(block.pixels())));
        }
        assert!(piece.is_empty());
    }
    (lines, reader.skipped())
}

/// No `junk` hides the blocks that follow it, whether it has a right checksum or not, and the pieces
/// in which it comes make no difference.
pub(crate) fn check(junk: &[u8]) {
    let codes = junk.chunks_exact(2).map(|code| u16::from_le_bytes([code[0], code[1]]));
    let pixels = Vec::from_iter(codes.take(MOST_PIXELS));
    let checksum = u32::from_le_bytes(*sealed(junk).last_chunk().unwrap());
    let sent = [0, 1, 2].map(|count| (checksum.wrapping_add(count), pixels.clone()));
    let [first, second, third] = [(0, 0), (1, 64), (2, 5)].map(|(at, more)| block(&sent[at], more));
    // Junk that begins like a block holds up what follows, until its length has come.
    let rest = [0; block_bytes(MOST_PIXELS)];
    let stream = [junk, &first, &framed(junk), &second, junk, &third, &rest].concat();

    let whole = read(&stream, stream.len());
    let mut found = whole.0.iter();
    assert!(sent.iter().all(|line| found.any(|it| it == line)), "{whole:?}");
    assert!(whole.1 as usize <= stream.len() - first.len() - second.len() - third.len());
    assert_eq!(read(&stream, 1 + junk.len() % 13), whole);
}
