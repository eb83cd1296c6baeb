//! The engine that a sensor is given.

use linescan_core::clock::Clock;
use linescan_core::engine::{Engine, Halt, Lending, NbEngine, Pass, Record, Samples, Waveform};
use linescan_core::gpio::{Numbered, PinNumbers};
use linescan_core::{ConfigError, Error};

use crate::board::{Board, Outputs};
use crate::error::PioError;
use crate::hardware::machine::Machine;
use crate::hardware::memory::Memory;
#[cfg(feature = "async")]
use crate::hardware::wake::Alarm;
use crate::player::Player;
use crate::rate::Rate;
use crate::source::describe::{Clocks, Source, opaque};

/// What a [`Pio`] owns.
pub struct Parts<P, D, Pins, S> {
    /// A whole PIO block.
    pub pio: P,
    /// A tuple of four DMA channels. If an interrupt of the first is enabled, it is raised when a
    /// line is done, and the next poll clears it.
    pub dma: D,
    /// The driver's `Pins`, each in the function of that PIO block. The outputs lie within 11
    /// neighbouring GPIOs, in any order.
    pub pins: Pins,
    /// [`OnChip`](crate::OnChip), [`Parallel`](crate::Parallel) or [`Spi`](crate::Spi).
    pub adc: S,
    /// Room for the waveform and for two lines of samples: a word for each sample of a line, and
    /// about 500 more. A line that needs more is refused with the exact number.
    pub memory: &'static mut [u32],
}

/// Plays any driver's waveform with a PIO block and DMA, for
/// [`Sensor::with_engine`](linescan_core::Sensor::with_engine). The module of your HAL makes one.
///
/// A stream runs by itself into two buffers. Each call takes the latest whole line, and counts
/// those that it [missed](linescan_core::LineInfo::missed). Dropping the engine stops it.
pub struct Pio<P, D, Pins, S, C> {
    // It comes first, so that the hardware stops before the parts are dropped.
    player: Player,
    #[cfg(feature = "async")]
    alarm: Option<Alarm>,
    clock: C,
    /// The player has their memory.
    parts: Parts<P, D, Pins, S>,
}

/// The numbers of what a HAL's types stand for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Numbers {
    pub(crate) block: u8,
    pub(crate) channels: [u8; 4],
    pub(crate) clocks: Clocks,
}

impl<P, D, Pins, S, C> Pio<P, D, Pins, S, C> {
    /// `numbers` must be those of `parts`, and the block and the DMA out of reset.
    pub(crate) fn new<V>(mut parts: Parts<P, D, Pins, S>, numbers: Numbers, clock: C) -> Self
    where
        Pins: PinNumbers<V>,
        S: Source<V>,
    {
        let Numbers { block, channels, clocks } = numbers;
        let board = parts.adc.describe(clocks).and_then(|converter| {
            let outputs = Outputs::new(|pin| parts.pins.output(pin), None)?;
            let rate = Rate::new(clocks.system_hz);
            Board { rate, outputs, input: parts.pins.input(), trigger: None, converter }.checked()
        });
        let memory = Memory::new(core::mem::take(&mut parts.memory));
        let machine = Machine::new(block, channels, board.as_ref().ok(), memory);
        Self {
            player: Player::new(machine, board),
            #[cfg(feature = "async")]
            alarm: None,
            clock,
            parts,
        }
    }

    /// Has it watch `pin` for a [trigger](linescan_core::sync::Trigger). That is a pin in the PIO's
    /// function, and must stay so. The chip's timer must be running (`TIMER0` on the RP2350).
    #[must_use]
    pub fn with_trigger<V>(mut self, pin: &impl Numbered<V>) -> Self
    where
        Pins: PinNumbers<V>,
    {
        self.player.rewire(|board| Ok(Board { trigger: pin.number(), ..board }));
        self
    }

    /// Has it drive `pin` as a [strobe](linescan_core::sync::Strobe). That is a pin in the PIO's
    /// function, and must stay so. It lies within the same 11 GPIOs as the sensor's outputs.
    ///
    /// The pin floats until the first line that has a strobe, so give it the pull that means off.
    #[must_use]
    pub fn with_strobe<V>(mut self, pin: &impl Numbered<V>) -> Self
    where
        Pins: PinNumbers<V>,
    {
        let gpio = pin.number();
        self.player
            .rewire(|board| Ok(Board { outputs: board.outputs.with_strobe(gpio)?, ..board }));
        self
    }

    /// Gives the error with which this pass of `waveform` would be refused. It moves no pin, and
    /// leaves a stream alone.
    pub fn check(&self, waveform: &impl Waveform, pass: Pass) -> Result<(), ConfigError> {
        self.player.check(waveform, pass)
    }

    /// Stops at once, with the strobe off and the other pins as they are, and gives everything back.
    pub fn release(self) -> (Parts<P, D, Pins, S>, C) {
        (Parts { memory: self.player.machine.into_memory(), ..self.parts }, self.clock)
    }

    /// Has async calls sleep until `DMA_IRQ_0`. Unmask that interrupt, and call
    /// [`on_dma_interrupt`](crate::on_dma_interrupt) from its handler. Otherwise they only give
    /// way to other tasks, and the executor stays awake.
    ///
    /// On embassy this is already done.
    #[cfg(feature = "async")]
    #[must_use]
    pub fn sleeping(mut self) -> Self {
        if self.alarm.is_none() {
            let (block, channels) = self.player.machine.enable_interrupt();
            self.alarm = Some(Alarm::new(block, channels));
        }
        self
    }
}

impl<P, D, Pins, S, C: Clock> Engine for Pio<P, D, Pins, S, C> {
    type Error = PioError;

    fn play(
        &mut self,
        waveform: &impl Waveform,
        pass: Pass,
        samples: &mut Samples<'_>,
    ) -> Result<Record, Error<PioError>> {
        self.start(waveform, pass)?;
        nb::block!(self.poll(waveform, samples))
    }
}

/// The strobe goes off at once. A line that is under way is played to its end, unless it waits for
/// the trigger or takes over half a second. A clock that should never stop runs on.
impl<P, D, Pins, S, C> Halt for Pio<P, D, Pins, S, C> {
    type Error = PioError;

    fn halt(&mut self) -> Result<(), PioError> {
        self.player.abandon();
        Ok(())
    }
}

impl<P, D, Pins, S, C: Clock> NbEngine for Pio<P, D, Pins, S, C> {
    fn start(&mut self, waveform: &impl Waveform, pass: Pass) -> Result<(), Error<PioError>> {
        Ok(self.player.start(waveform, pass, &mut self.clock)?)
    }

    fn poll(
        &mut self,
        waveform: &impl Waveform,
        samples: &mut Samples<'_>,
    ) -> nb::Result<Record, Error<PioError>> {
        self.player.poll(waveform, samples, &mut self.clock)
    }
}

impl<P, D, Pins, S, C> Lending for Pio<P, D, Pins, S, C> {
    fn keep_next_line(&mut self, waveform: &impl Waveform, pass: Pass) -> Result<(), ConfigError> {
        self.player.keep_next_line(waveform, pass)
    }

    fn kept_line(&mut self) -> &mut [u16] {
        self.player.kept_line()
    }
}

#[cfg(feature = "async")]
impl<P, D, Pins, S, C: Clock> linescan_core::engine::AsyncEngine for Pio<P, D, Pins, S, C> {
    type Error = PioError;

    async fn play(
        &mut self,
        waveform: &impl Waveform,
        pass: Pass,
        samples: &mut Samples<'_>,
    ) -> Result<Record, Error<PioError>> {
        use core::task::Poll;
        self.start(waveform, pass)?;
        let Self { player, alarm, clock, .. } = self;
        let unfinished = Unfinished(player);
        let result = core::future::poll_fn(|context| {
            // Before the poll, so that a line which ends just after it is not slept through.
            alarm.as_ref().inspect(|alarm| alarm.set(context.waker()));
            match unfinished.0.poll(waveform, samples, clock) {
                Ok(record) => Poll::Ready(Ok(record)),
                Err(nb::Error::Other(error)) => Poll::Ready(Err(error)),
                Err(nb::Error::WouldBlock) => {
                    if alarm.is_none() || unfinished.0.is_timing_out() {
                        context.waker().wake_by_ref();
                    }
                    Poll::Pending
                }
            }
        })
        .await;
        core::mem::forget(unfinished);
        result
    }
}

/// Abandons the pass of a future that is dropped.
#[cfg(feature = "async")]
struct Unfinished<'a>(&'a mut Player);

#[cfg(feature = "async")]
impl Drop for Unfinished<'_> {
    fn drop(&mut self) {
        self.0.abandon();
    }
}

opaque!(Parts<P, D, Pins, S>);
opaque!(Pio<P, D, Pins, S, C>);
