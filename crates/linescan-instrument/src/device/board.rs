//! What a [`Catalogue`](crate::Catalogue) asks of the hardware.

use core::fmt::Display;
use core::ops::Range;

use linescan_core::engine::{AsyncEngine, Engine, Halt, Pass, Record, Samples, Waveform};
use linescan_core::waveform::Protocol;
use linescan_core::{ConfigError, Error, Sensor};

use crate::settings::values::Settings;

/// Hardware that can make an engine for a sensor and its wiring.
pub trait Board {
    /// The engine for every wiring: an enum, if there are several.
    type Engine: AsyncEngine + Halt;

    /// Why a wiring cannot be served. The host gets its text.
    type Error: Display;

    /// Takes the pins and the converter that `settings` name.
    ///
    /// It is called when the part, the wiring, the mode or the gain changes, or a trigger, a strobe
    /// or raw lines go on or off, and always with no engine about. The driver has accepted the
    /// settings, and no two pins are the same. If it fails, it is called again with the earlier
    /// settings.
    fn connect(&mut self, settings: &Settings) -> Result<Self::Engine, Self::Error>;

    /// Refuses a pass that `engine` could not play. It is called before any setting is accepted,
    /// with the engine halted, and must move no pin.
    fn check(
        &mut self,
        engine: &mut Self::Engine,
        waveform: &impl Waveform,
        pass: Pass,
    ) -> Result<(), ConfigError> {
        let _ = (engine, waveform, pass);
        Ok(())
    }

    /// Takes an engine back, and lets go of its pins.
    fn disconnect(&mut self, engine: Self::Engine) {
        drop(engine);
    }

    /// The codes from dark to saturated of what is connected, if the board knows them. Fowler
    /// sampling makes no difference to them.
    fn levels(&self) -> Option<Range<u16>> {
        None
    }
}

/// Has `board` check the waveforms of a capture and of a stream. `line` is left as it is.
pub(super) fn rehearse<B: Board>(
    board: &mut B,
    engine: &mut B::Engine,
    timing: impl Protocol,
    line: &mut [u16],
) -> Result<(), ConfigError> {
    let line = line.get_mut(..timing.pixels()).unwrap_or_default();
    let mut sensor = Sensor::with_engine(Rehearsal { board, engine }, timing);
    [Sensor::capture, Sensor::next_line].into_iter().try_for_each(|take| {
        if let Err(Error::Config(refusal)) = take(&mut sensor, line) {
            Err(refusal)
        } else {
            Ok(())
        }
    })
}

/// An engine that hands each waveform to the board's check, and starts none.
struct Rehearsal<'a, B: Board> {
    board: &'a mut B,
    engine: &'a mut B::Engine,
}

impl<B: Board> Engine for Rehearsal<'_, B> {
    type Error = core::convert::Infallible;

    fn play(
        &mut self,
        waveform: &impl Waveform,
        pass: Pass,
        _: &mut Samples<'_>,
    ) -> Result<Record, Error<Self::Error>> {
        self.board.check(self.engine, waveform, pass)?;
        Err(Error::NotStarted)
    }
}
