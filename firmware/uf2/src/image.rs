//! The bytes of flash, from an ELF file to a UF2 file (RP2040 datasheet, section 2.8.4.2).

use object::LittleEndian as Le;
use object::elf::PT_LOAD;
use object::read::elf::{ElfFile32, ProgramHeader};

const FLASH: u32 = 0x1000_0000;
const FLASH_BYTES: usize = 2 << 20;
const PAGE: usize = 256;
const BLOCK: usize = 512;
const MAGIC: [u32; 3] = [0x0a32_4655, 0x9e5d_5157, 0x0ab1_6f30];
const HAS_FAMILY: u32 = 0x2000;

/// The image has no holes, because the RP2040's ROM can miswrite a sector with one (erratum E14).
pub fn from_elf(file: &[u8]) -> Result<Vec<u8>, String> {
    let elf = ElfFile32::<Le>::parse(file).map_err(|error| error.to_string())?;
    let mut image = Vec::new();
    for segment in elf.elf_program_headers() {
        if segment.p_type(Le) != PT_LOAD || segment.p_filesz(Le) == 0 {
            continue;
        }
        let bytes = segment.data(Le, file).map_err(|()| "the ELF file is cut short")?;
        let address = segment.p_paddr(Le);
        let start = address.wrapping_sub(FLASH) as usize;
        let end = start.saturating_add(bytes.len());
        if end > FLASH_BYTES {
            return Err(format!("the segment at {address:#x} is not in flash"));
        }
        image.resize(image.len().max(end), 0xff);
        image[start..end].copy_from_slice(bytes);
    }
    Ok(image)
}

pub fn to_uf2(image: &[u8], family: u32) -> Vec<u8> {
    let [first, second, last] = MAGIC;
    let (size, count) = (PAGE as u32, image.len().div_ceil(PAGE) as u32);
    let block = |(page, index): (&[u8], u32)| {
        let header = [first, second, HAS_FAMILY, FLASH + index * size, size, index, count, family];
        let mut block = [header.map(u32::to_le_bytes).as_flattened(), page].concat();
        block.resize(BLOCK - size_of_val(&last), 0);
        block.extend(last.to_le_bytes());
        block
    };
    image.chunks(PAGE).zip(0..).flat_map(block).collect()
}
