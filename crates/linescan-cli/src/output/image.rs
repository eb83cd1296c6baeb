//! Many lines as a grey image: a row for each line and a column for each pixel.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};
use std::path::Path;

use anyhow::Result;

use crate::line::Line;

/// The lines so far. They wait on disk, because a PNG begins with its height.
pub(crate) struct Image {
    spool: File,
    width: usize,
    height: u32,
    range: (f32, f32),
}

impl Image {
    /// For an image that will be saved as `path`.
    pub(crate) fn new(path: &Path) -> io::Result<Self> {
        // Beside the image if possible, because the temporary folder may be held in memory.
        let spool = tempfile::tempfile_in(std::path::absolute(path)?.with_file_name(""));
        let spool = spool.or_else(|_| tempfile::tempfile())?;
        Ok(Self { spool, width: 0, height: 0, range: (f32::MAX, f32::MIN) })
    }

    pub(crate) fn height(&self) -> u32 {
        self.height
    }

    pub(crate) fn push(&mut self, line: &Line) -> io::Result<()> {
        let values = || line.pixels.iter().map(|pixel| pixel.value as f32);
        self.spool.write_all(&Vec::from_iter(values().flat_map(f32::to_le_bytes)))?;
        for value in values().filter(|value| value.is_finite()) {
            self.range = (self.range.0.min(value), self.range.1.max(value));
        }
        (self.width, self.height) = (line.pixels.len(), self.height + 1);
        Ok(())
    }

    /// Writes 16-bit grey, from black at zero, or the least value if that is below, to white at
    /// the greatest. A saturated pixel is white, and a bad one black.
    pub(crate) fn save(mut self, title: &str, file: File) -> Result<()> {
        let black = self.range.0.min(0.0);
        let white = self.range.1.max(black + 1.0);
        let mut encoder =
            png::Encoder::new(io::BufWriter::new(file), self.width as u32, self.height);
        encoder.set_depth(png::BitDepth::Sixteen);
        encoder.add_itxt_chunk("Title".into(), title.into())?;
        encoder.add_text_chunk("Black".into(), black.to_string())?;
        encoder.add_text_chunk("White".into(), white.to_string())?;
        let mut writer = encoder.write_header()?;
        let mut rows = writer.stream_writer()?;

        self.spool.rewind()?;
        let (mut spool, mut bytes, mut row) = (BufReader::new(self.spool), [0; 4], Vec::new());
        for _ in 0..self.height {
            row.clear();
            for _ in 0..self.width {
                spool.read_exact(&mut bytes)?;
                let share = (f32::from_le_bytes(bytes) - black) / (white - black);
                row.extend(((share * f32::from(u16::MAX)).round() as u16).to_be_bytes());
            }
            rows.write_all(&row)?;
        }
        rows.finish()?;
        Ok(writer.finish()?)
    }
}
