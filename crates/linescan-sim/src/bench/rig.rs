//! The state that a bench and its handles share.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;
use std::task::Waker;

use super::beat::Beat;
use super::timeline::Timeline;
use super::trace::Trace;
use super::{Error, Fault};
use crate::{Model, Time};

pub(super) const STROBE: &str = "STROBE";
pub(super) const TRIGGER: &str = "TRIGGER";

/// A change of level at one of the chip's inputs, or at the strobe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// When it came.
    pub time: Time,
    /// The pin's datasheet name, or `STROBE`.
    pub pin: &'static str,
    /// The new level.
    pub high: bool,
}

/// How a handle reaches the rig, whatever the model's type.
pub(super) type Shared = Rc<RefCell<Rig<dyn Model>>>;

#[derive(Clone, Copy, Default)]
pub(super) struct Costs {
    pub(super) pin: Time,
    pub(super) adc: Time,
    pub(super) delay: Time,
    pub(super) granularity: Time,
    pub(super) clock: Time,
}

/// The way between a pin of the board and a pin of the chip.
#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    pub(super) inverted: bool,
    pub(super) unwired: bool,
    /// The level at the chip, for an input.
    pub(super) high: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Converter {
    pub(super) bits: u8,
    pub(super) reference: f64,
    pub(super) inverted: bool,
}

impl Converter {
    #[inline]
    pub(super) fn code(&self, volts: f64) -> u16 {
        let volts = if self.inverted { self.reference - volts } else { volts };
        let codes = 1u32 << self.bits;
        // The cast rounds down, and stops at 0.
        ((volts / self.reference * f64::from(codes) + 0.5) as u32).min(codes - 1) as u16
    }
}

pub(super) struct Rig<M: ?Sized> {
    pub(super) now: Time,
    /// How far the clock has been set back.
    pub(super) setback: Time,
    pub(super) operations: u64,
    pub(super) costs: Costs,
    pub(super) converter: Converter,
    pub(super) inputs: Vec<Link>,
    pub(super) outputs: Vec<Link>,
    /// Each fault, with the first operation that it may strike.
    pub(super) faults: Vec<(u64, Fault)>,
    pub(super) edges: Option<Vec<Edge>>,
    pub(super) trace: Option<Trace>,
    /// When each pending async wait ends.
    pub(super) sleepers: Vec<Time>,
    pub(super) trigger: Option<Timeline>,
    /// The tasks that wait for an edge of the trigger which has not been given a time yet.
    pub(super) listeners: Vec<Waker>,
    /// The level of the strobe's pin.
    pub(super) strobe: Option<bool>,
    pub(super) model: M,
}

impl<M: Model> Rig<M> {
    pub(super) fn new(mut model: M) -> Self {
        model.power_up();
        Self {
            now: Time::ZERO,
            setback: Time::ZERO,
            operations: 0,
            costs: Costs::default(),
            converter: Converter { bits: 12, reference: model.full_scale(), inverted: false },
            inputs: vec![Link::default(); model.inputs().len()],
            outputs: vec![Link::default(); model.outputs().len()],
            faults: Vec::new(),
            edges: None,
            trace: None,
            sleepers: Vec::new(),
            trigger: None,
            listeners: Vec::new(),
            strobe: None,
            model,
        }
    }
}

impl<M: Model + ?Sized> Rig<M> {
    /// Counts an operation, lets the faults that are due strike, and returns whether it fails.
    #[inline]
    fn fails(&mut self, kind: Fault) -> bool {
        let operation = self.operations;
        self.operations += 1;
        if operation == 0 {
            // The levels at rest wait until now, so that a level shifter makes no edge.
            for (pin, link) in self.inputs.iter().enumerate() {
                self.model.drive(Time::ZERO, pin, link.high);
            }
        }
        !self.faults.is_empty() && self.strike(operation, kind)
    }

    #[cold]
    fn strike(&mut self, operation: u64, kind: Fault) -> bool {
        let mut failed = false;
        self.faults.retain(|&(due, fault)| {
            match fault {
                _ if due > operation => return true,
                Fault::Stall(time) => self.now += time.into(),
                Fault::ClockBack(time) => self.setback = (self.setback + time.into()).min(self.now),
                _ if !failed && (fault == kind || fault == Fault::AnyError) => failed = true,
                _ => return true,
            }
            false
        });
        failed
    }

    /// Spends the cost of a pin's write or read, and returns whether it fails.
    #[inline]
    pub(super) fn pin_fails(&mut self) -> bool {
        self.now += self.costs.pin;
        self.fails(Fault::PinError)
    }

    #[inline]
    pub(super) fn write(&mut self, pin: usize, high: bool) -> Result<(), Error> {
        if self.pin_fails() {
            return Err(Error::Pin(self.model.inputs()[pin]));
        }
        let link = self.inputs[pin];
        if !link.unwired {
            self.set(pin, high != link.inverted);
        }
        Ok(())
    }

    /// Gives one of the chip's inputs a level.
    #[inline]
    pub(super) fn set(&mut self, pin: usize, high: bool) {
        if std::mem::replace(&mut self.inputs[pin].high, high) == high {
            return;
        }
        if let Some(trace) = &mut self.trace {
            trace.edge(self.now, pin, high);
        }
        if self.operations == 0 {
            return;
        }
        self.model.drive(self.now, pin, high);
        if let Some(edges) = &mut self.edges {
            edges.push(Edge { time: self.now, pin: self.model.inputs()[pin], high });
        }
    }

    pub(super) fn read(&mut self, pin: usize) -> Result<bool, Error> {
        if self.pin_fails() {
            return Err(Error::Pin(self.model.outputs()[pin]));
        }
        let link = self.outputs[pin];
        Ok(!link.unwired && self.model.level(self.now, pin) != link.inverted)
    }

    #[inline]
    pub(super) fn convert(&mut self, channel: u8) -> Result<u16, Error> {
        if channel >= self.model.channels() {
            return Err(Error::NoChannel(channel));
        }
        let code = if self.fails(Fault::AdcError) {
            Err(Error::Adc)
        } else {
            if let Some(trace) = &mut self.trace {
                trace.sample(self.now);
            }
            Ok(self.converter.code(self.model.sample(self.now, channel)))
        };
        self.now += self.costs.adc;
        code
    }

    #[inline]
    pub(super) fn end_of_wait(&self, time: Time, timer: Option<Beat>) -> Time {
        let rounded = match self.costs.granularity.as_ps() {
            0 => time,
            step => time.as_ps().checked_next_multiple_of(step).map_or(Time::MAX, Time::ps),
        };
        let end = timer.map_or(self.now + rounded, |beat| beat.end_of_wait(self.now, rounded));
        end + self.costs.delay
    }

    /// Spends the cost of reading a clock, and returns the true time.
    #[inline]
    pub(super) fn read_clock(&mut self) -> Time {
        self.now += self.costs.clock;
        self.now
    }
}

impl<M: Model + ?Sized> fmt::Debug for Rig<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rig = f.debug_struct("Rig");
        rig.field("model", &self.model.name()).field("now", &self.now).finish_non_exhaustive()
    }
}
