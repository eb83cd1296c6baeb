//! The peripherals that firmware holds.

use embedded_hal::digital::{ErrorType, InputPin, OutputPin};
use linescan_core::{adc, clock};

use super::Error;
use super::beat::Beat;
use super::rig::Shared;
use super::sleep::{sleep, yield_once};
use crate::Time;

/// A pin of the board that drives an input of the chip.
#[derive(Clone, Debug)]
pub struct Pin(pub(super) Shared, pub(super) usize);

impl ErrorType for Pin {
    type Error = Error;
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Error> {
        self.0.borrow_mut().write(self.1, false)
    }

    fn set_high(&mut self) -> Result<(), Error> {
        self.0.borrow_mut().write(self.1, true)
    }
}

/// A pin of the board that reads an output of the chip.
#[derive(Clone, Debug)]
pub struct Input(pub(super) Shared, pub(super) usize);

impl ErrorType for Input {
    type Error = Error;
}

impl InputPin for Input {
    fn is_high(&mut self) -> Result<bool, Error> {
        self.0.borrow_mut().read(self.1)
    }

    fn is_low(&mut self) -> Result<bool, Error> {
        self.is_high().map(|high| !high)
    }
}

/// A delay in virtual time, blocking and async.
#[derive(Clone, Debug)]
pub struct Delay {
    pub(super) rig: Shared,
    /// The timer whose ticks it counts, if it is not exact.
    pub(super) timer: Option<Beat>,
}

impl embedded_hal::delay::DelayNs for Delay {
    fn delay_ns(&mut self, ns: u32) {
        let rig = &mut *self.rig.borrow_mut();
        rig.now = rig.end_of_wait(Time::ns(ns.into()), self.timer);
    }
}

impl embedded_hal_async::delay::DelayNs for Delay {
    async fn delay_ns(&mut self, ns: u32) {
        let end = self.rig.borrow().end_of_wait(Time::ns(ns.into()), self.timer);
        sleep(&self.rig, end).await;
    }
}

/// A clock that tells virtual time.
#[derive(Clone, Debug)]
pub struct Clock(pub(super) Shared);

impl clock::Clock for Clock {
    fn now_ns(&mut self) -> u64 {
        let rig = &mut *self.0.borrow_mut();
        (rig.read_clock() - rig.setback).as_ns()
    }
}

/// A converter on all the chip's analog channels, blocking and async.
#[derive(Clone, Debug)]
pub struct Adc(pub(super) Shared);

impl Adc {
    /// One channel, as a converter with a single input.
    pub fn channel(&self, channel: u8) -> AdcChannel {
        AdcChannel(self.0.clone(), channel)
    }
}

impl adc::Channels for Adc {
    type Error = Error;

    fn count(&self) -> u8 {
        self.0.borrow().model.channels()
    }

    fn sample_channel(&mut self, channel: u8) -> Result<u16, Error> {
        self.0.borrow_mut().convert(channel)
    }
}

impl adc::AsyncChannels for Adc {
    type Error = Error;

    fn count(&self) -> u8 {
        adc::Channels::count(self)
    }

    async fn sample_channel(&mut self, channel: u8) -> Result<u16, Error> {
        yield_once().await;
        adc::Channels::sample_channel(self, channel)
    }
}

/// A converter on one analog channel, blocking and async.
#[derive(Clone, Debug)]
pub struct AdcChannel(Shared, u8);

impl adc::Adc for AdcChannel {
    type Error = Error;

    fn sample(&mut self) -> Result<u16, Error> {
        self.0.borrow_mut().convert(self.1)
    }
}

impl adc::AsyncAdc for AdcChannel {
    type Error = Error;

    async fn sample(&mut self) -> Result<u16, Error> {
        yield_once().await;
        adc::Adc::sample(self)
    }
}
