//! The error queue, and the status registers of IEEE 488.2.

use crate::error::{Code, Error};

const MAX_ERRORS: usize = 8;

// The standard event status register.
const OPERATION_COMPLETE: u8 = 1 << 0;
const QUERY_ERROR: u8 = 1 << 2;
const DEVICE_ERROR: u8 = 1 << 3;
const EXECUTION_ERROR: u8 = 1 << 4;
const COMMAND_ERROR: u8 = 1 << 5;
const POWER_ON: u8 = 1 << 7;

// The status byte.
const ERROR_AVAILABLE: u8 = 1 << 2;
const MESSAGE_AVAILABLE: u8 = 1 << 4;
const EVENT_SUMMARY: u8 = 1 << 5;
const MASTER_SUMMARY: u8 = 1 << 6;

#[derive(Debug)]
pub(crate) struct Status {
    errors: heapless::Deque<Error, MAX_ERRORS>,
    events: u8,
    pub(crate) event_enable: u8,
    service_enable: u8,
}

impl Status {
    pub(crate) const fn new() -> Self {
        let errors = heapless::Deque::new();
        Self { errors, events: POWER_ON, event_enable: 0, service_enable: 0 }
    }

    /// Queues an error. A full queue keeps its oldest, and says in its last place that it overflowed.
    pub(crate) fn report(&mut self, error: Error) {
        self.events |= match error.number() {
            -199..=-100 => COMMAND_ERROR,
            -299..=-200 => EXECUTION_ERROR,
            -499..=-400 => QUERY_ERROR,
            _ => DEVICE_ERROR,
        };
        if let (Err(_), Some(last)) = (self.errors.push_back(error), self.errors.back_mut()) {
            *last = Code::QueueOverflow.because("later errors were lost");
        }
    }

    pub(crate) fn next_error(&mut self) -> Option<Error> {
        self.errors.pop_front()
    }

    pub(crate) fn errors(&self) -> usize {
        self.errors.len()
    }

    pub(crate) fn clear(&mut self) {
        self.errors.clear();
        self.events = 0;
    }

    pub(crate) fn complete_operation(&mut self) {
        self.events |= OPERATION_COMPLETE;
    }

    pub(crate) fn take_events(&mut self) -> u8 {
        core::mem::take(&mut self.events)
    }

    pub(crate) fn service_enable(&self) -> u8 {
        self.service_enable
    }

    pub(crate) fn set_service_enable(&mut self, mask: u8) {
        self.service_enable = mask & !MASTER_SUMMARY;
    }

    /// The status byte. `has_answer` says that an earlier query of the same line has answered.
    pub(crate) fn byte(&self, has_answer: bool) -> u8 {
        let bit = |bit: u8, is_set: bool| if is_set { bit } else { 0 };
        let byte = bit(ERROR_AVAILABLE, !self.errors.is_empty())
            | bit(MESSAGE_AVAILABLE, has_answer)
            | bit(EVENT_SUMMARY, self.events & self.event_enable != 0);
        byte | bit(MASTER_SUMMARY, byte & self.service_enable != 0)
    }
}
