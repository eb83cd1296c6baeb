//! What an instrument keeps from one host to the next.

use core::fmt::{self, Write};

use embedded_storage::nor_flash::NorFlash;
use linescan_analysis::record::Record;
use linescan_core::pipeline::Signal;

use super::meter::{Buffers, Meter};
use crate::device::contract::Device;
use crate::error::{Code, Error};
use crate::scpi::inbox::Text;
use crate::scpi::status::Status;
use crate::settings::values::Settings;
use crate::store::slots::{Item, Store};
use crate::stream::queue::Queue;

/// The first field of the answer to `*IDN?`, and the manufacturer's name on USB.
pub const MANUFACTURER: &str = "linescan";

/// An instrument's buffers: 10 bytes for each of the `PIXELS` of its longest line, and `BYTES` for
/// the lines that wait for the host, or for a calibration record on its way.
///
/// `BYTES` must hold one line: 2 bytes a pixel, and 64. A record with every part needs 6 bytes a
/// pixel, and 380. The defaults suit every [`Part`](crate::Part).
pub struct Memory<const PIXELS: usize = 4096, const BYTES: usize = 24576> {
    line: [u16; PIXELS],
    mean: [Signal; PIXELS],
    fowler: [Signal; PIXELS],
    bytes: [u8; BYTES],
}

impl<const PIXELS: usize, const BYTES: usize> Memory<PIXELS, BYTES> {
    /// All zeros, so that a `static` takes no flash.
    pub const fn new() -> Self {
        let sums = [Signal::ZERO; PIXELS];
        Self { line: [0; PIXELS], mean: sums, fowler: sums, bytes: [0; BYTES] }
    }
}

impl<const PIXELS: usize, const BYTES: usize> Default for Memory<PIXELS, BYTES> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const PIXELS: usize, const BYTES: usize> fmt::Debug for Memory<PIXELS, BYTES> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Memory<{PIXELS}, {BYTES}>")
    }
}

/// A sensor with its settings, its store and its error queue, which [serves](Self::serve) one host
/// after another.
#[derive(Debug)]
pub struct Instrument<'a, D, F> {
    pub(super) meter: Meter<'a, D>,
    pub(super) store: Store<F>,
    pub(super) status: Status,
    pub(super) bytes: &'a mut [u8],
    pub(super) model: &'a str,
    pub(super) serial: &'a str,
}

impl<'a, D: Device, F: NorFlash> Instrument<'a, D, F> {
    /// An instrument with the default settings. It reads nothing from the store until it is asked
    /// to [`recall`](Self::recall).
    pub fn new<const PIXELS: usize, const BYTES: usize>(
        device: D,
        store: Store<F>,
        memory: &'a mut Memory<PIXELS, BYTES>,
    ) -> Self {
        let Memory { line, mean, fowler, bytes } = memory;
        let meter = Meter::new(device, Buffers { line, mean, fowler });
        Self { meter, store, status: Status::new(), bytes, model: "instrument", serial: "0" }
    }

    /// Sets the second and the third field of the answer to `*IDN?`: ASCII, without commas.
    #[must_use]
    pub fn identity(self, model: &'a str, serial: &'a str) -> Self {
        Self { model, serial, ..self }
    }

    /// The settings in use.
    pub fn settings(&self) -> &Settings {
        self.meter.settings()
    }

    /// Makes all of `settings`.
    ///
    /// # Errors
    ///
    /// If the driver or the board refuses one of them. Nothing is changed then.
    pub fn configure(&mut self, settings: &Settings) -> Result<(), Error> {
        self.meter.configure(settings, Queue::most_pixels(self.bytes.len()))
    }

    /// Makes the stored settings, if there are any. A failure is queued for the host to find.
    pub fn recall(&mut self) {
        if let Err(error) = self.load_settings() {
            self.status.report(error);
        }
    }

    /// Makes the stored settings, and says whether there were any.
    pub(super) fn load_settings(&mut self) -> Result<bool, Error> {
        let stored = self.store.load(Item::Settings, self.bytes)?;
        if stored.is_empty() {
            return Ok(false);
        }
        let text = core::str::from_utf8(stored).map_err(|error| Code::Storage.because(error))?;
        let settings = text.parse()?;
        self.configure(&settings).map(|()| true)
    }

    pub(super) fn save_settings(&mut self) -> Result<(), Error> {
        let mut text = Text::new();
        write!(text, "{}", self.settings()).map_err(|error| Code::Storage.because(error))?;
        self.store.save(Item::Settings, text.as_bytes())
    }

    /// Stores the record that lies in the first `length` bytes, if it is one for this sensor.
    pub(super) fn save_calibration(&mut self, length: usize) -> Result<(), Error> {
        let (room, sensor) = (self.bytes.len(), self.meter.description()?);
        let bytes = self.bytes.get(..length).ok_or_else(|| {
            Code::TooMuchData.because(format_args!("a record may have {room} bytes, not {length}"))
        })?;
        let record = Record::open(bytes).and_then(|it| it.for_sensor(sensor.name, sensor.pixels));
        let record = record.map_err(|error| Code::IllegalValue.because(error))?;
        self.store.save(Item::Calibration, record.as_bytes())
    }
}
