//! The engine on embassy-rp, for both chips. Its async calls sleep until their line is done.
//!
//! ```no_run,standalone_crate
//! use embassy_rp::adc::Adc;
//! use embassy_rp::peripherals::PIO0;
//! use embassy_rp::{Peripherals, bind_interrupts, pio};
//! use linescan_core::clock::Clock;
//! use linescan_pio::embassy::{Input, InterruptHandler};
//! use linescan_pio::{OnChip, Parts};
//! use tsl1410r::{Config, PIXELS, Pins, Timing, Tsl1410r};
//!
//! const TIMING: Timing = Config::serial().checked();
//!
//! async fn stream(chip: Peripherals, clock: impl Clock, memory: &'static mut [u32; 2048]) {
//!     bind_interrupts!(struct Irqs {
//!         PIO0_IRQ_0 => pio::InterruptHandler<PIO0>;
//!         DMA_IRQ_0 => InterruptHandler;
//!     });
//!     let mut pio = pio::Pio::new(chip.PIO0, Irqs);
//!     let pins = Pins::new(pio.common.make_pio_pin(chip.PIN_2), pio.common.make_pio_pin(chip.PIN_3));
//!     let adc = Adc::new_blocking(chip.ADC, Default::default());
//!     let parts = Parts {
//!         pio,
//!         dma: (chip.DMA_CH0, chip.DMA_CH1, chip.DMA_CH2, chip.DMA_CH3),
//!         pins,
//!         adc: OnChip::new(adc, chip.DMA_CH4, [Input::new(chip.PIN_26)]),
//!         memory,
//!     };
//!     let engine = linescan_pio::embassy::engine(parts, clock, Irqs);
//!     let mut sensor = Tsl1410r::with_engine(engine, TIMING);
//!     let mut line = [0; PIXELS];
//!     while let Ok(info) = sensor.next_line_async(&mut line).await {}
//! }
//! ```
//!
//! The pins of an external converter, its data pins too, are made with `make_pio_pin` as well.

use embassy_rp::adc::{self, Adc, AdcPin};
use embassy_rp::dma::ChannelInstance;
use embassy_rp::gpio::Pull;
use embassy_rp::interrupt::typelevel::{Binding, DMA_IRQ_0, Handler, Interrupt};
use embassy_rp::pio::{self, Instance, Pin};
use embassy_rp::{Peri, clocks, peripherals};
use linescan_core::ConfigError;
use linescan_core::clock::Clock;
use linescan_core::gpio::{Numbered, PinNumbers};

use crate::board::Converter;
use crate::engine::{Numbers, Parts, Pio};
use crate::hardware::wake::on_dma_interrupt;
use crate::source::describe::{Clocks, DataPin, Describe, Source, Via};
use crate::source::on_chip::OnChip;

/// The four DMA channels of an engine.
pub type Channels<A, B, C, D> =
    (Peri<'static, A>, Peri<'static, B>, Peri<'static, C>, Peri<'static, D>);

/// Makes the engine. It drives the outputs low, and touches nothing else. Wiring that the hardware
/// cannot serve is the error of each line.
///
/// `clock` gives the lines' timestamps. The chip's clocks must stay as they are.
#[allow(unsafe_code, clippy::type_complexity)]
pub fn engine<P, A, B, C, D, Pins, S, T>(
    parts: Parts<pio::Pio<'static, P>, Channels<A, B, C, D>, Pins, S>,
    clock: T,
    _interrupt: impl Binding<DMA_IRQ_0, InterruptHandler>,
) -> Pio<pio::Pio<'static, P>, Channels<A, B, C, D>, Pins, S, T>
where
    P: Block,
    A: ChannelInstance,
    B: ChannelInstance,
    C: ChannelInstance,
    D: ChannelInstance,
    Pins: PinNumbers<Via<P>>,
    S: Source<Via<P>>,
    T: Clock,
{
    let channels = [A::number(), B::number(), C::number(), D::number()];
    let clocks = Clocks { system_hz: clocks::clk_sys_freq(), adc_hz: clocks::clk_adc_freq() };
    let engine = Pio::new(parts, Numbers { block: P::NUMBER, channels, clocks }, clock).sleeping();
    // SAFETY: the binding proves that the interrupt has a handler, and embassy's own DMA driver
    // unmasks it in the same way.
    unsafe { DMA_IRQ_0::enable() };
    engine
}

/// Wakes the engine. Bind it to `DMA_IRQ_0`, beside the handlers of any other DMA channels.
#[derive(Debug)]
pub struct InterruptHandler(());

#[allow(unsafe_code)]
impl Handler<DMA_IRQ_0> for InterruptHandler {
    unsafe fn on_interrupt() {
        on_dma_interrupt();
    }
}

/// A PIO block of the chip.
pub trait Block: Instance {
    #[doc(hidden)]
    const NUMBER: u8;
}

impl Block for peripherals::PIO0 {
    const NUMBER: u8 = 0;
}

impl Block for peripherals::PIO1 {
    const NUMBER: u8 = 1;
}

#[cfg(all(target_os = "none", target_has_atomic = "32"))]
impl Block for peripherals::PIO2 {
    const NUMBER: u8 = 2;
}

/// A pin as an input of the on-chip ADC.
pub struct Input {
    channel: adc::Channel<'static>,
    number: u8,
}

impl Input {
    /// The first of the ADC's pins in the small packages, and in the RP2350's large one.
    const FIRST_GPIOS: [u8; 2] = [26, 40];

    /// Turns the pin's digital side and its pulls off.
    pub fn new(pin: Peri<'static, impl AdcPin>) -> Self {
        let [small, large] = Self::FIRST_GPIOS;
        let number = pin.pin().checked_sub(large).unwrap_or(pin.pin().wrapping_sub(small));
        Self { channel: adc::Channel::new_pin(pin, Pull::None), number }
    }

    /// Gives it back as a channel for embassy's own driver.
    pub fn release(self) -> adc::Channel<'static> {
        self.channel
    }
}

impl core::fmt::Debug for Input {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_tuple("Input").field(&self.number).finish()
    }
}

impl<P: Instance> Numbered<Via<P>> for Pin<'static, P> {
    fn number(&self) -> Option<u8> {
        Some(self.pin())
    }
}

impl<P: Instance> DataPin for Pin<'static, P> {
    fn gpio(&self) -> u8 {
        self.pin()
    }
}

impl<V, M: adc::Mode, C: ChannelInstance, const N: usize> Describe<V>
    for OnChip<Adc<'static, M>, Peri<'static, C>, Input, N>
{
    fn describe(&self, clocks: Clocks) -> Result<Converter, ConfigError> {
        self.converter(clocks, C::number(), |input| input.number)
    }
}
