//! The stored settings and calibration, and power cuts.

use std::cell::RefCell;
use std::rc::Rc;

use embedded_storage::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use linescan_analysis::Signal;
use linescan_analysis::record::{Draft, Record};
use linescan_core::pipeline::U3F13;
use linescan_instrument::{Catalogue, Part, RamFlash, Settings};

use crate::bench::Lab;
use crate::host::{Host, STORE_BYTES};

const SECTOR: usize = 4096;
const HEADER: usize = 24;
const TSL: &str = "TYPE TSL1401CL";
/// A store of format 1, without the erased bytes at its end. It must open for ever.
const FORMAT_1: &[u8] = include_bytes!("../fixtures/format-1.store");

/// NOR flash, in which a write only clears bits. It keeps what it held at every moment.
#[derive(Clone)]
struct Flash(Rc<RefCell<Cells>>);

struct Cells {
    bytes: Vec<u8>,
    /// Each change of a byte, in order.
    changes: Vec<(usize, u8)>,
    is_worn: bool,
    erases_backwards: bool,
}

impl Flash {
    fn holding(bytes: &[u8]) -> Self {
        let mut bytes = bytes.to_vec();
        bytes.resize(STORE_BYTES, 0xff);
        let cells = Cells { bytes, changes: Vec::new(), is_worn: false, erases_backwards: false };
        Self(Rc::new(RefCell::new(cells)))
    }

    fn bytes(&self) -> Vec<u8> {
        self.0.borrow().bytes.clone()
    }

    fn boot(&self) -> Host {
        Host::with_flash(Catalogue::new(Lab::default()), self.clone())
    }
}

impl Cells {
    /// A byte changes in two halves, so that a cut can leave it at neither value.
    fn change(&mut self, at: usize, byte: u8) {
        for byte in [(self.bytes[at] & 0xf0) | (byte & 0x0f), byte] {
            if std::mem::replace(&mut self.bytes[at], byte) != byte {
                self.changes.push((at, byte));
            }
        }
    }
}

impl ErrorType for Flash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash {
    const READ_SIZE: usize = 4;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        embedded_storage::nor_flash::check_read(self, offset, bytes.len())?;
        bytes.copy_from_slice(&self.0.borrow().bytes[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        STORE_BYTES
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = 256;
    const ERASE_SIZE: usize = SECTOR;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        embedded_storage::nor_flash::check_erase(self, from, to)?;
        let cells = &mut *self.0.borrow_mut();
        for at in from..to {
            let at = if cells.erases_backwards { to - 1 - (at - from) } else { at };
            cells.change(at as usize, 0xff);
        }
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        embedded_storage::nor_flash::check_write(self, offset, bytes.len())?;
        let cells = &mut *self.0.borrow_mut();
        for (at, byte) in (offset as usize..).zip(bytes) {
            cells.change(at, cells.bytes[at] & (byte | u8::from(cells.is_worn)));
        }
        Ok(())
    }
}

/// A record whose bytes include every line end.
fn record(sensor: &str, pixels: usize, level: i32) -> Vec<u8> {
    let dark = Vec::from_iter((level..).take(pixels).map(|it| Signal::from_f32((it % 300) as f32)));
    let gains = vec![U3F13::ONE; pixels];
    Draft::new(sensor, pixels).dark(&dark).gains(&gains).bytes().unwrap().collect()
}

fn upload(record: &[u8]) -> Vec<u8> {
    [format!("CAL:DATA #6{:06}", record.len()).as_bytes(), record].concat()
}

#[track_caller]
fn store(host: &mut Host, record: &[u8]) {
    assert_eq!(host.send(upload(record)).ask(";*OPC?"), "1");
    assert_eq!(host.errors(), [""; 0]);
}

#[test]
fn what_is_stored_is_there_after_a_reset() {
    let (flash, record) = (Flash::holding(&[]), record("TSL1401CL", 128, 0));
    let mut host = flash.boot();
    assert!(host.block("CAL:DATA?").is_empty());
    assert!(host.refusal("*RCL 0").contains("no settings are stored"));
    let saved = host.tell("TYPE TSL1401CL;EXP 3ms;WIR:PIN SI,7;*SAV 0").ask("*LRN?");
    store(host.tell("EXP 4ms"), &record);

    let mut host = flash.boot();
    assert_eq!((host.ask("*LRN?"), host.block("CAL:DATA?")), (saved, record));
    assert_eq!(host.pixels("READ?").len(), 128);
    host.tell("CAL:DELETE;:TYPE NONE;*SAV");
    assert_eq!(flash.boot().ask("TYPE?;CAL:DATA?"), "\"NONE\";#10");
}

#[test]
fn a_full_record_fits_for_every_part() {
    let mut host = Flash::holding(&[]).boot();
    for part in Part::all() {
        let pixels = host.tell(&format!("TYPE {}", part.name())).ask("PIX?").parse().unwrap();
        let record = record(part.name(), pixels, 0);
        store(&mut host, &record);
        assert_eq!(host.block("CAL:DATA?"), record);
    }
}

#[test]
fn a_wrong_record_is_refused_and_the_old_one_kept() {
    let (mut host, old) = (Flash::holding(&[]).boot(), record("TSL1401CL", 128, 0));
    store(host.tell(TSL), &old);
    let mut damaged = record("TSL1401CL", 128, 1);
    damaged[100] ^= 1;
    for (command, number) in [
        (upload(&damaged), "-224,"),
        (upload(&old[..200]), "-224,"),
        (upload(&record("CCD143A", 128, 0)), "-224,"),
        (upload(&record("TSL1401CL", 127, 0)), "-224,"),
        (upload(&[]), "-224,"),
        (upload(&b"*RST\n".repeat(10_000)), "-223,"),
        (b"CAL:DATA 5".to_vec(), "-161,"),
    ] {
        let error = host.refusal(command);
        assert!(error.starts_with(number), "{error}");
    }
    host.send(&upload(&damaged)[..300]).stay_silent();
    assert!(host.error().contains("only 283 of the block's 836 bytes came"));
    assert_eq!(host.block("CAL:DATA?"), old);
}

/// Cuts the power after each half byte that `command` changes, and sees what `query` then gives.
fn cut_everywhere(flash: &Flash, command: &[u8], query: &str) {
    let (mut bytes, mut host) = (flash.bytes(), flash.boot());
    let old = host.ask_bytes(query);
    flash.0.borrow_mut().changes.clear();
    let new = host.send(command).send("\n").ask_bytes(query);
    assert!(old != new && host.errors().is_empty());
    let changes = flash.0.borrow().changes.clone();
    for (cut, &(at, byte)) in changes.iter().enumerate() {
        bytes[at] = byte;
        let mut host = Flash::holding(&bytes).boot();
        let expected = if cut + 1 == changes.len() { &new } else { &old };
        assert!(host.ask_bytes(query) == *expected, "cut after change {cut}, at {at}");
        // The next store must succeed, whatever was left of a header or of the contents.
        if at % SECTOR < HEADER || cut % 50 == 0 {
            assert!(host.send(command).send("\n*RCL\n").ask_bytes(query) == new);
        }
        assert_eq!(host.errors(), [""; 0]);
    }
}

#[test]
fn a_power_cut_leaves_the_old_settings_or_the_new() {
    let flash = Flash::holding(&[]);
    // The first two stores find erased slots.
    for exposure in 1..=4 {
        flash.0.borrow_mut().erases_backwards = exposure == 4;
        let command = format!("{TSL};EXP {exposure}ms;*SAV 0");
        cut_everywhere(&flash, command.as_bytes(), "*LRN?;CAL:DATA?");
    }
}

#[test]
fn a_power_cut_leaves_the_old_calibration_or_the_new() {
    let flash = Flash::holding(&[]);
    flash.boot().tell("TYPE TSL1401CL;*SAV 0");
    for level in 1..=3 {
        cut_everywhere(&flash, &upload(&record("TSL1401CL", 128, level)), "*LRN?;CAL:DATA?");
    }
    flash.0.borrow_mut().erases_backwards = true;
    cut_everywhere(&flash, b"CAL:DEL", "*LRN?;CAL:DATA?");
}

#[test]
fn worn_or_missing_flash_is_reported() {
    let flash = Flash::holding(&[]);
    let mut host = flash.boot();
    host.tell("TYPE TSL1401CL;EXP 2ms;*SAV 0;EXP 3ms");
    flash.0.borrow_mut().is_worn = true;
    assert!(host.refusal("*SAV 0").contains("may be worn"));
    assert_eq!(flash.boot().ask("EXP?"), "0.002");

    let mut host = Host::with_flash(Catalogue::new(Lab::default()), RamFlash::new(vec![0; SECTOR]));
    assert!(host.error().contains("the store needs 65536 bytes"));
    assert_eq!(host.ask("*TST?"), "1");
}

#[test]
fn a_store_of_format_1_opens() {
    let mut host = Flash::holding(FORMAT_1).boot();
    assert_eq!(host.errors(), [""; 0]);
    let expected =
        "TYPE TSL1401CL;CLOCK 2MHz;EXP 2.5ms;AVER 4;WIR:PIN CLK,6,SI,7;INV VIDEO;ADC SPI";
    assert_eq!(host.ask("*LRN?").parse::<Settings>(), expected.parse());
    let bytes = host.block("CAL:DATA?");
    let dark = Record::open(&bytes).unwrap().dark().unwrap();
    assert!(dark.eq((2..130).map(|code| Signal::from_f32(code as f32))));
}

#[test]
fn a_newer_format_is_told_from_damage() {
    let flash = Flash::holding(&[]);
    flash.boot().tell("TYPE TSL1401CL;*SAV 0");
    let mut bytes = flash.bytes();
    bytes[8] = 2;
    assert_eq!(Flash::holding(&bytes).boot().ask("TYPE?;SYST:ERR:COUNT?"), "\"NONE\";0");

    let length = usize::from(u16::from_le_bytes([bytes[16], bytes[17]]));
    let zlib = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    let checksum = zlib.checksum(&[&bytes[..20], &bytes[256..][..length]].concat());
    bytes[20..24].copy_from_slice(&checksum.to_le_bytes());
    assert!(Flash::holding(&bytes).boot().error().contains("a newer version stored this"));
}
