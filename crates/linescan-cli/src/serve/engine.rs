//! The GPIO engine on a [`Board`], for whichever sensor the client chooses.

use std::time::{Duration, Instant};

use async_io::Timer;
use embedded_hal::digital::{InputPin, OutputPin};
use linescan_core::adc::{Blocking, ChannelsFn, channels_from_fn};
use linescan_core::engine::{AsyncEngine, Halt, Pass, Record, Samples, Waveform};
use linescan_core::gpio::{Gpio, GpioError, PinSet, PinsFor};
use linescan_core::{Error, Sensor};
use linescan_instrument::Part;
use linescan_sim::Bench;

use super::waits::Delay;
use crate::board::{Board, Convert, Fault, Input, Now, Output};
use crate::output::remark;
use crate::tally::Tally;

/// A chip's pins, under its driver's numbers.
struct Pins<const HAS_PROOF: bool> {
    outputs: Vec<Output>,
    proof: Option<Input>,
}

impl<T, const HAS_PROOF: bool> PinsFor<T> for Pins<HAS_PROOF> {}

impl<const HAS_PROOF: bool> PinSet for Pins<HAS_PROOF> {
    type Error = Fault;

    const OUTPUTS: u16 = u16::MAX;
    const INPUT: bool = HAS_PROOF;

    fn write(&mut self, pin: u8, high: bool) -> Result<(), Fault> {
        self.outputs.get_mut(usize::from(pin)).map_or(Ok(()), |pin| pin.set_state(high.into()))
    }

    fn read(&mut self) -> Result<bool, Fault> {
        self.proof.as_mut().map_or(Ok(false), Input::is_high)
    }
}

type Wired<const HAS_PROOF: bool> =
    Gpio<Pins<HAS_PROOF>, Blocking<ChannelsFn<Convert>>, Delay, Now>;

fn wired<const HAS_PROOF: bool>(
    part: Part,
    mut board: Board,
    bench: Option<Bench>,
) -> Wired<HAS_PROOF> {
    let outputs = part.outputs().iter().map(|name| board.output(name)).collect();
    let adc = Blocking(channels_from_fn(board.channels, board.convert));
    let (pins, delay) = (Pins { outputs, proof: board.proof }, Delay { own: board.delay, bench });
    Sensor::new(pins, adc, delay, ()).with_clock(board.clock).into_engine()
}

enum Either {
    Plain(Wired<false>),
    Proving(Wired<true>),
}

pub(super) struct Engine {
    gpio: Either,
    /// The bench that the board is a part of, if it is simulated.
    bench: Option<Bench>,
    broken: Tally,
}

impl Engine {
    pub(super) fn new(part: Part, board: Board, bench: Option<Bench>) -> Self {
        let gpio = match board.proof {
            Some(_) => Either::Proving(wired(part, board, bench.clone())),
            None => Either::Plain(wired(part, board, bench.clone())),
        };
        Self { gpio, bench, broken: Tally::default() }
    }

    /// The simulated time, or zero on a real board.
    fn simulated(&self) -> Duration {
        let ps = self.bench.as_ref().map_or(0, |bench| bench.now().as_ps());
        Duration::from_nanos((ps / 1000) as u64)
    }

    /// Tells of each broken rule once. The bench would otherwise keep them, and every scan.
    fn empty_bench(&mut self) {
        let Some(bench) = &self.bench else { return };
        bench.take_scans();
        for violation in bench.take_violations() {
            if !self.broken.has(violation.rule.name) {
                remark(
                    "warning",
                    format_args!("the simulated sensor saw a broken rule: {violation}"),
                );
                self.broken.add(violation);
            }
        }
    }
}

impl Halt for Engine {
    type Error = GpioError<Fault, std::convert::Infallible>;

    fn halt(&mut self) -> Result<(), Self::Error> {
        match &mut self.gpio {
            Either::Plain(gpio) => gpio.halt(),
            Either::Proving(gpio) => gpio.halt(),
        }
    }
}

impl AsyncEngine for Engine {
    type Error = GpioError<Fault, Fault>;

    async fn play(
        &mut self,
        waveform: &impl Waveform,
        pass: Pass,
        samples: &mut Samples<'_>,
    ) -> Result<Record, Error<Self::Error>> {
        let (started, before) = (Instant::now(), self.simulated());
        let played = match &mut self.gpio {
            Either::Plain(gpio) => gpio.play(waveform, pass, samples).await,
            Either::Proving(gpio) => gpio.play(waveform, pass, samples).await,
        };
        self.empty_bench();
        // Simulated lines come no faster than real ones.
        if let Some(ahead) = (self.simulated() - before).checked_sub(started.elapsed()) {
            Timer::after(ahead).await;
        }
        played
    }
}
