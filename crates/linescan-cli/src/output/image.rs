//! Many lines as a grey image: a row for each line and a column for each pixel.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};
use std::path::Path;

use anyhow::Result;
use linescan_core::pipeline::{I24F8, Signal};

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

    pub(crate) fn push(&mut self, line: &[Signal]) -> io::Result<()> {
        let value = |&pixel: &Signal| match pixel.value() {
            Some(value) => value,
            None if pixel == Signal::SATURATED => I24F8::MAX,
            None => I24F8::MIN,
        };
        let bytes: Vec<_> = line.iter().flat_map(|pixel| value(pixel).to_le_bytes()).collect();
        self.spool.write_all(&bytes)?;
        for value in line.iter().filter_map(|pixel| pixel.to_f32()) {
            self.range = (self.range.0.min(value), self.range.1.max(value));
        }
        (self.width, self.height) = (line.len(), self.height + 1);
        Ok(())
    }

    /// Writes 16-bit grey, from black at zero, or the least value if that is below, to white at
    /// the greatest.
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
                let share = (I24F8::from_le_bytes(bytes).to_num::<f32>() - black) / (white - black);
                row.extend(((share * f32::from(u16::MAX)).round() as u16).to_be_bytes());
            }
            rows.write_all(&row)?;
        }
        rows.finish()?;
        Ok(writer.finish()?)
    }
}
