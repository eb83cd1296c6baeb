//! Flash for an instrument that has none.

use core::ops::Range;

use embedded_storage::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};

/// Memory that stands in for flash, and lasts as long as the program. Give it 64 KiB; with none,
/// nothing can be stored.
#[derive(Debug)]
pub struct RamFlash<B>(B);

impl<B: AsRef<[u8]> + AsMut<[u8]>> RamFlash<B> {
    /// Flash that holds `bytes`.
    pub const fn new(bytes: B) -> Self {
        Self(bytes)
    }

    fn at(&mut self, range: Range<usize>) -> Result<&mut [u8], NorFlashErrorKind> {
        self.0.as_mut().get_mut(range).ok_or(NorFlashErrorKind::OutOfBounds)
    }
}

fn span(offset: u32, length: usize) -> Range<usize> {
    offset as usize..length.saturating_add(offset as usize)
}

impl<B> ErrorType for RamFlash<B> {
    type Error = NorFlashErrorKind;
}

impl<B: AsRef<[u8]> + AsMut<[u8]>> ReadNorFlash for RamFlash<B> {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        bytes.copy_from_slice(self.at(span(offset, bytes.len()))?);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.0.as_ref().len()
    }
}

impl<B: AsRef<[u8]> + AsMut<[u8]>> NorFlash for RamFlash<B> {
    const WRITE_SIZE: usize = 1;
    const ERASE_SIZE: usize = 4096;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        self.at(from as usize..to as usize)?.fill(0xff);
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        self.at(span(offset, bytes.len()))?.copy_from_slice(bytes);
        Ok(())
    }
}
