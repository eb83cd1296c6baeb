//! What the user asks of a trigger.

use core::time::Duration;

use crate::time::nanoseconds;

/// The edge on which a trigger becomes active.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Edge {
    /// From low to high.
    Rising,
    /// From high to low.
    Falling,
}

/// What a trigger's edges do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Mode {
    /// See [`Trigger::edge`].
    Edge,
    /// See [`Trigger::gate`].
    Gate,
    /// See [`Trigger::encoder`].
    Encoder {
        /// How many edges make a line.
        every: u16,
    },
}

/// An input that says when to expose.
///
/// An edge that comes while the sensor cannot answer it starts nothing. In a stream, the next line
/// counts the lines that were lost so as [missed](crate::LineInfo::missed).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Trigger {
    mode: Mode,
    edge: Edge,
    delay_ns: u64,
    timeout_ns: Option<u64>,
}

impl Trigger {
    const fn new(mode: Mode, edge: Edge) -> Self {
        Self { mode, edge, delay_ns: 0, timeout_ns: None }
    }

    /// Each `edge` discards the old charge and starts one exposure, which begins a fixed
    /// [latency](crate::Schedule::trigger_latency) after it.
    pub const fn edge(edge: Edge) -> Self {
        Self::new(Mode::Edge, edge)
    }

    /// Like [`edge`](Self::edge), but the exposure lasts as long as the level that `edge` leads to.
    /// A level that is over before the chip can end an exposure gives its shortest one, and an
    /// [`OVERRUN`](crate::Flags::OVERRUN).
    pub const fn gate(edge: Edge) -> Self {
        Self::new(Mode::Gate, edge)
    }

    /// The first `edge` begins a line. From then on, one in `every` ends a line and begins the next.
    pub const fn encoder(edge: Edge, every: u16) -> Self {
        Self::new(Mode::Encoder { every }, edge)
    }

    /// Answers each edge so much later, up to an hour.
    #[must_use]
    pub const fn delay(self, delay: Duration) -> Self {
        Self { delay_ns: nanoseconds(delay), ..self }
    }

    /// Gives a wait for the trigger up after so long, with
    /// [`Error::NoTrigger`](crate::Error::NoTrigger).
    #[must_use]
    pub const fn timeout(self, timeout: Duration) -> Self {
        Self { timeout_ns: Some(nanoseconds(timeout)), ..self }
    }

    /// What its edges do.
    pub const fn mode(&self) -> Mode {
        self.mode
    }

    /// The edge that it acts on.
    pub const fn active_edge(&self) -> Edge {
        self.edge
    }

    /// Its [delay](Self::delay).
    pub const fn delay_ns(&self) -> u64 {
        self.delay_ns
    }

    /// Its [timeout](Self::timeout), if it has one.
    pub const fn timeout_ns(&self) -> Option<u64> {
        self.timeout_ns
    }
}
