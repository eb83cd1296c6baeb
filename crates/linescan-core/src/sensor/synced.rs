//! A sensor with a trigger and a strobe.

use super::Sensor;
use crate::engine::Halt;
use crate::gpio::{Gpio, OptionalInput, OptionalOutput, PinSet, SyncPins};
use crate::rule::ConfigError;
use crate::sync::{Strobe, Synced, Trigger};
use crate::waveform::Protocol;

impl<P: Protocol + Clone, E> Sensor<P, E> {
    /// Lets a sensor whose engine has the pins for them take a [trigger and a strobe](crate::sync).
    pub fn synced(self) -> Sensor<Synced<P>, E> {
        Sensor::with_engine(self.engine, Synced::new(self.driver.timing))
    }
}

impl<P: Protocol + Clone, Pins: PinSet, A, D, C> Sensor<P, Gpio<Pins, A, D, C>> {
    /// Adds the pins of a [trigger and a strobe](crate::sync). Either may be [`NoPin`](crate::NoPin).
    ///
    /// They have the error type of the chip's pins, and for async the trigger also implements `Wait`.
    /// Set the strobe's pin up with the lamp off. Add a clock before this.
    pub fn with_sync_pins<T, S>(
        self,
        trigger: T,
        strobe: S,
    ) -> OnSyncPins<P, SyncPins<Pins, T, S>, A, D, C>
    where
        T: OptionalInput<Pins::Error>,
        S: OptionalOutput<Pins::Error>,
    {
        Sensor::with_engine(self.engine.with_sync_pins(trigger, strobe), self.driver.timing)
            .synced()
    }
}

type OnSyncPins<P, Pins, A, D, C> = Sensor<Synced<P>, Gpio<Pins, A, D, C>>;

impl<P: Protocol + Clone, E> Sensor<Synced<P>, E> {
    /// Sets the trigger, or removes it. The next line starts with a reset.
    pub fn set_trigger(&mut self, trigger: Option<Trigger>) -> Result<(), ConfigError> {
        self.timing().with_trigger(trigger).map(|timing| self.set_timing(timing))
    }

    /// Sets the strobe, or removes it. The next line starts with a reset.
    pub fn set_strobe(&mut self, strobe: Option<Strobe>) -> Result<(), ConfigError> {
        self.timing().with_strobe(strobe).map(|timing| self.set_timing(timing))
    }
}

impl<P, E: Halt> Sensor<P, E> {
    /// Does what [`stop`](Self::stop) does, and turns the strobe off at once. An engine that runs by
    /// itself stops too. Use it to abandon a polled line, or a stream, that has a strobe.
    pub fn halt(&mut self) -> Result<(), E::Error> {
        self.stop();
        self.engine.halt()
    }
}
