//! Makes an engine for the wiring that the host has chosen, and takes it apart again.

use embassy_rp::adc::Adc;
use embassy_rp::gpio::SlewRate;
use embassy_rp::peripherals::{FLASH, PIO0, USB};
use embassy_rp::pio::{self, Direction};
use embassy_rp::{Peri, Peripherals, bind_interrupts};
use embassy_time::{Instant, TICK_HZ};
use linescan_core::clock::Counter;
use linescan_core::engine::{Pass, Waveform};
use linescan_core::{ConfigError, Hertz};
use linescan_instrument::{Adc as Converter, Board, Settings};
use linescan_pio::embassy::{self, Input, InterruptHandler};
use linescan_pio::{Frame, OnChip, Parts, Source, Spi, Via};
use static_cell::ConstStaticCell;

use crate::engine::{Block, Clock, Dma, Engine, OnChipAdc, PioWith, SpiAdc};
use crate::pins::{ADC_BITS, ANALOG, Header, SensorPins, Unwirable};

/// The engine's memory. A CMOS 1421 with four samples for each pixel needs half of it.
const WORDS: usize = 20_000;

bind_interrupts!(struct Irqs {
    PIO0_IRQ_0 => pio::InterruptHandler<PIO0>;
    DMA_IRQ_0 => InterruptHandler;
});

/// What an engine owns, whatever its converter.
struct Machinery {
    pio: Block,
    dma: Dma,
    memory: &'static mut [u32],
}

impl Machinery {
    fn take_apart<A>(engine: PioWith<A>) -> (Self, A) {
        let (Parts { pio, dma, adc, memory, .. }, _) = engine.release();
        (Self { pio, dma, memory }, adc)
    }
}

pub struct Pico {
    machinery: Option<Machinery>,
    adc: Option<OnChipAdc>,
    /// The ADC's input for each of its channels.
    inputs: [u8; ANALOG],
    header: Header,
}

impl Pico {
    /// Drives no pin. It also returns the peripherals that the rest of the firmware needs.
    pub fn split(chip: Peripherals) -> (Self, Peri<'static, USB>, Peri<'static, FLASH>) {
        static MEMORY: ConstStaticCell<[u32; WORDS]> = ConstStaticCell::new([0; WORDS]);
        let mut pio = pio::Pio::new(chip.PIO0, Irqs);
        macro_rules! pio_pins {
            ($($pin:ident)*) => { [$(pio.common.make_pio_pin(chip.$pin)),*] };
        }
        let header = Header::new(pio_pins!(
            PIN_0 PIN_1 PIN_2 PIN_3 PIN_4 PIN_5 PIN_6 PIN_7 PIN_8 PIN_9 PIN_10 PIN_11 PIN_12 PIN_13
            PIN_14 PIN_15 PIN_16 PIN_17 PIN_18 PIN_19 PIN_20 PIN_21 PIN_22
        ));
        let inputs = [Input::new(chip.PIN_26), Input::new(chip.PIN_27), Input::new(chip.PIN_28)];
        let adc =
            OnChip::new(Adc::new_blocking(chip.ADC, Default::default()), chip.DMA_CH4, inputs);
        let dma = (chip.DMA_CH0, chip.DMA_CH1, chip.DMA_CH2, chip.DMA_CH3);
        let machinery = Some(Machinery { pio, dma, memory: MEMORY.take() });
        (Self { machinery, adc: Some(adc), inputs: [0, 1, 2], header }, chip.USB, chip.FLASH)
    }

    fn assemble<A: Source<Via<PIO0>>>(
        &mut self,
        pins: SensorPins,
        adc: A,
    ) -> Result<PioWith<A>, Unwirable> {
        let Machinery { pio, dma, memory } = self.machinery.take().ok_or(Unwirable::Twice)?;
        let clock: Clock =
            Counter::new(|| Instant::now().as_ticks(), 64, Hertz::hz(TICK_HZ as u32));
        let mut engine = embassy::engine(Parts { pio, dma, pins, adc, memory }, clock, Irqs);
        if let Some(pin) = pins.trigger.and_then(|gpio| self.header.get(gpio)) {
            engine = engine.with_trigger(pin);
        }
        if let Some(pin) = pins.strobe.and_then(|gpio| self.header.get(gpio)) {
            engine = engine.with_strobe(pin);
        }
        Ok(engine)
    }

    /// The ADC, with the wanted inputs as its first channels.
    fn on_chip(&mut self, settings: &Settings) -> Result<OnChipAdc, Unwirable> {
        let Converter { bits, inputs, sampling_instant, .. } = settings.wiring.adc;
        if bits != ADC_BITS {
            return Err(Unwirable::Bits(bits));
        }
        let mut order = self.inputs;
        let wanted = inputs.into_iter().take(settings.channels().into());
        for (channel, input) in wanted.enumerate() {
            let place = order.iter().position(|&it| it == input).ok_or(Unwirable::Input(input))?;
            if place < channel {
                return Err(Unwirable::Twice);
            }
            order.swap(channel, place);
        }
        let (adc, dma, inputs) = self.adc.take().ok_or(Unwirable::Twice)?.release();
        let mut numbered = self.inputs.into_iter();
        let mut inputs = inputs.map(|input| (numbered.next(), input));
        inputs.sort_unstable_by_key(|(number, _)| order.iter().position(|&it| Some(it) == *number));
        self.inputs = order;
        let adc = OnChip::new(adc, dma, inputs.map(|(_, input)| input));
        Ok(match sampling_instant {
            Some(instant) => adc.sampling_between(instant, instant),
            None => adc,
        })
    }

    fn spi(&mut self, settings: &Settings) -> Result<SpiAdc, Unwirable> {
        let adc = &settings.wiring.adc;
        let [select, mut clock, data] = self.header.take([adc.select, adc.clock, adc.data])?;
        clock.set_slew_rate(SlewRate::Fast);
        let frame = Frame::new(adc.leading, adc.bits, adc.trailing, adc.spi_clock, adc.rate);
        Ok(Spi::new(select, clock, data, frame))
    }
}

impl Board for Pico {
    type Engine = Engine;
    type Error = Unwirable;

    fn connect(&mut self, settings: &Settings) -> Result<Engine, Unwirable> {
        let (pins, wiring) = (SensorPins::new(settings)?, &settings.wiring);
        let engine = if wiring.adc.spi {
            let adc = self.spi(settings)?;
            Engine::Spi(self.assemble(pins, adc)?)
        } else {
            let adc = self.on_chip(settings)?;
            Engine::OnChip(self.assemble(pins, adc)?)
        };
        self.header.pull_up(wiring.inverted_strobe.then_some(wiring.strobe));
        Ok(engine)
    }

    fn check(
        &mut self,
        engine: &mut Engine,
        waveform: &impl Waveform,
        pass: Pass,
    ) -> Result<(), ConfigError> {
        engine.check(waveform, pass)
    }

    fn disconnect(&mut self, engine: Engine) {
        let mut machinery = match engine {
            Engine::OnChip(engine) => {
                let (machinery, adc) = Machinery::take_apart(engine);
                self.adc = Some(adc);
                machinery
            }
            Engine::Spi(engine) => {
                let (machinery, adc) = Machinery::take_apart(engine);
                <[_; 3]>::from(adc.release()).into_iter().for_each(|pin| self.header.put_back(pin));
                machinery
            }
        };
        for pin in self.header.iter() {
            machinery.pio.sm0.set_pin_dirs(Direction::In, &[pin]);
        }
        self.machinery = Some(machinery);
    }
}
