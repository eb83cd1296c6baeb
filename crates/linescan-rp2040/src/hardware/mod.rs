//! The engine, on rp2040-hal's peripherals.

use core::marker::PhantomData;

use linescan_core::Error;
use linescan_core::engine::{Engine, NbEngine, Pass, Record, Samples, Waveform};
use linescan_core::gpio::{Numbered, PinNumbers};
use rp2040_hal::Timer;
use rp2040_hal::clocks::{Clock, ClocksManager};
use rp2040_hal::dma::SingleChannel;
use rp2040_hal::gpio::{Function, Pin, PinId, PullType};
use rp2040_hal::pac::RESETS;
use rp2040_hal::pio::PIOExt;

use crate::PioError;
use crate::board::{Board, Outputs};
use crate::rate::Rate;

mod machine;
mod player;
mod register;
mod source;

use machine::{Machine, Taps};
use player::Player;
use register::{Block, Channel};
pub use source::{OnChip, Parallel, Source};

/// Implements `Debug` for a type that holds peripherals, which do not.
macro_rules! opaque {
    ($Type:ident, [$($generics:tt)*], [$($arguments:tt)*]) => {
        impl<$($generics)*> core::fmt::Debug for $Type<$($arguments)*> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($Type)).finish_non_exhaustive()
            }
        }
    };
}
use opaque;

/// Says that pins are in the function `F`, which is that of a PIO block.
#[derive(Debug)]
pub struct Via<F>(PhantomData<F>);

impl<I: PinId, F: Function, M: PullType> Numbered<Via<F>> for Pin<I, F, M> {
    fn number(&self) -> Option<u8> {
        Some(self.id().num)
    }
}

/// What a [`Pio`] owns.
pub struct Parts<P, D, Pins, S> {
    /// `PIO0` or `PIO1`.
    pub pio: P,
    /// A tuple of four DMA channels. The first raises its interrupt, if that is enabled, when a
    /// line is done; the next poll clears it.
    pub dma: D,
    /// The driver's `Pins`, each in the function of that PIO block. The outputs lie within 11
    /// neighbouring GPIOs, in any order.
    pub pins: Pins,
    /// [`OnChip`] or [`Parallel`].
    pub adc: S,
    /// Room for the waveform and for two lines of samples: a word for each sample of a line, and
    /// about 500 more. A line that needs more is refused with the exact number.
    pub memory: &'static mut [u32],
}

/// Plays any driver's waveform with a PIO block and DMA, for
/// [`Sensor::with_engine`](linescan_core::Sensor::with_engine).
///
/// A stream runs by itself into two buffers. Each call takes the latest whole line, and counts
/// those that it [missed](linescan_core::LineInfo::missed).
pub struct Pio<P, D, Pins, S> {
    player: Player,
    parts: Parts<P, D, Pins, S>,
}

impl<P, A, B, C, D, Pins, S> Pio<P, (A, B, C, D), Pins, S>
where
    P: PIOExt,
    A: SingleChannel,
    B: SingleChannel,
    C: SingleChannel,
    D: SingleChannel,
    Pins: PinNumbers<Via<P::PinFunction>>,
    S: Source<P>,
{
    /// Drives the outputs low. Wiring that the hardware cannot serve is the error of each line.
    ///
    /// Lines are counted by `timer`, so the clocks must come from one crystal and stay as they are.
    pub fn new(
        mut parts: Parts<P, (A, B, C, D), Pins, S>,
        timer: Timer,
        clocks: &ClocksManager,
        resets: &mut RESETS,
    ) -> Self {
        let (pio, sm0, sm1, sm2, sm3) = parts.pio.split(resets);
        parts.pio = pio.free(sm0, sm1, sm2, sm3);

        let (results, swap, control, feed) = &parts.dma;
        let source = parts.adc.describe(clocks);
        let machine = Machine {
            block: Block(P::id() as u8),
            channels: [control.id(), feed.id(), results.id(), swap.id()].map(Channel),
            trigger: source.as_ref().ok().and_then(|source| source.trigger).map(Channel),
            base: parts.memory.as_mut_ptr() as u32,
        };
        let board = source.and_then(|source| {
            let input = parts.pins.input();
            let board = Board {
                rate: Rate::new(clocks.system_clock.freq().to_Hz()),
                outputs: Outputs::new(|pin| parts.pins.output(pin))?,
                listens: input.is_some(),
                converter: source.converter,
                channels: source.channels,
                spacing: source.spacing,
            };
            machine.load(&board, Taps { input, parallel: source.parallel });
            Ok(board)
        });
        Self { player: Player::new(machine, board, timer), parts }
    }
}

impl<P, D, Pins, S> Pio<P, D, Pins, S> {
    /// Stops at once, with the pins as they are, and gives everything back.
    pub fn release(self) -> Parts<P, D, Pins, S> {
        self.parts
    }
}

impl<P, D, Pins, S> Engine for Pio<P, D, Pins, S> {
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

impl<P, D, Pins, S> NbEngine for Pio<P, D, Pins, S> {
    fn start(&mut self, waveform: &impl Waveform, pass: Pass) -> Result<(), Error<PioError>> {
        Ok(self.player.start(waveform, pass, self.parts.memory)?)
    }

    fn poll(
        &mut self,
        waveform: &impl Waveform,
        samples: &mut Samples<'_>,
    ) -> nb::Result<Record, Error<PioError>> {
        self.player.poll(waveform, samples, self.parts.memory)
    }
}

/// It yields to other tasks between polls, but does not let the executor sleep.
#[cfg(feature = "async")]
impl<P, D, Pins, S> linescan_core::engine::AsyncEngine for Pio<P, D, Pins, S> {
    type Error = PioError;

    async fn play(
        &mut self,
        waveform: &impl Waveform,
        pass: Pass,
        samples: &mut Samples<'_>,
    ) -> Result<Record, Error<PioError>> {
        use core::task::Poll;
        self.start(waveform, pass)?;
        core::future::poll_fn(|context| match self.poll(waveform, samples) {
            Ok(record) => Poll::Ready(Ok(record)),
            Err(nb::Error::Other(error)) => Poll::Ready(Err(error)),
            Err(nb::Error::WouldBlock) => {
                context.waker().wake_by_ref();
                Poll::Pending
            }
        })
        .await
    }
}

opaque!(Parts, [P, D, Pins, S], [P, D, Pins, S]);
opaque!(Pio, [P, D, Pins, S], [P, D, Pins, S]);
