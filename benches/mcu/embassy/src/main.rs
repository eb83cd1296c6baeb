//! A TSL1410R on the PIO engine under embassy. A scenario is `tsl1410r/fastest/CONVERTER/SCRIPT`.

#![no_std]
#![no_main]

use core::time::Duration;

use embassy_executor::Spawner;
use embassy_futures::select::select;
use embassy_rp::adc::Adc;
use embassy_rp::peripherals::PIO1;
use embassy_rp::{bind_interrupts, pio};
use embassy_time::{Instant, TICK_HZ, Timer};
use linescan_core::engine::{AsyncEngine, Lending};
use linescan_core::sync::{Edge, Strobe, Trigger};
use linescan_pio::embassy::{Input, InterruptHandler, engine};
use linescan_pio::{Frame, OnChip, Parts, Spi};
use tsl1410r::{Config, Counter, Hertz, PIXELS, Pins, Timing, Tsl1410r};

#[path = "../../firmware/src/probe.rs"]
#[allow(dead_code)]
mod probe;

const TIMING: Timing =
    Config::serial().clock(Hertz::mhz(8)).exposure(Duration::from_micros(178)).checked();

bind_interrupts!(struct Irqs {
    PIO1_IRQ_0 => pio::InterruptHandler<PIO1>;
    DMA_IRQ_0 => InterruptHandler;
});

#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    probe::print(format_args!("{info}"));
    cortex_m::asm::udf()
}

#[embassy_executor::main]
async fn main(_spawner: Spawner) {
    let buffer = &mut [0; 64];
    let mut words = probe::scenario(buffer).split('/').skip(2);
    let [converter, script] = core::array::from_fn(|_| words.next().unwrap_or(""));

    let chip = embassy_rp::init(Default::default());
    let mut pio = pio::Pio::new(chip.PIO1, Irqs);
    let pins = Pins::new(pio.common.make_pio_pin(chip.PIN_0), pio.common.make_pio_pin(chip.PIN_1));
    let dma = (chip.DMA_CH3, chip.DMA_CH5, chip.DMA_CH1, chip.DMA_CH7);
    let memory = cortex_m::singleton!(: [u32; 2048] = [0; 2048]).unwrap();
    let clock = Counter::new(|| Instant::now().as_ticks(), 64, Hertz::hz(TICK_HZ as u32));
    if converter == "spi" {
        let select = pio.common.make_pio_pin(chip.PIN_9);
        let (sclk, data) =
            (pio.common.make_pio_pin(chip.PIN_10), pio.common.make_pio_pin(chip.PIN_11));
        let adc = Spi::new(select, sclk, data, Frame::AD7476A);
        let (trigger, strobe) =
            (pio.common.make_pio_pin(chip.PIN_6), pio.common.make_pio_pin(chip.PIN_7));
        let engine = engine(Parts { pio, dma, pins, adc, memory }, clock, Irqs);
        if script == "trigger" {
            triggered(engine.with_trigger(&trigger).with_strobe(&strobe)).await;
        } else {
            run(engine, script).await;
        }
    } else {
        let adc = Adc::new_blocking(chip.ADC, Default::default());
        let adc = OnChip::new(adc, chip.DMA_CH9, [Input::new(chip.PIN_26)]);
        run(engine(Parts { pio, dma, pins, adc, memory }, clock, Irqs), script).await;
    }
    probe::mark("done");
}

/// Edges come 5 ms and 30 ms after the first report.
async fn triggered(engine: impl AsyncEngine) {
    let mut sensor = Tsl1410r::with_engine(engine, TIMING).synced();
    let (line, trigger) = (&mut [0; PIXELS], Trigger::edge(Edge::Rising));
    sensor.set_exposure(Duration::from_millis(3)).unwrap();
    sensor.set_trigger(Some(trigger)).unwrap();
    sensor.set_strobe(Some(Strobe::whole_exposure())).unwrap();
    probe::mark("schedule");
    for _ in 0..2 {
        select(sensor.next_line_async(line), Timer::after_micros(7_000)).await;
        probe::mark("stopped");
    }
    for trigger in [trigger.timeout(Duration::from_millis(1)), trigger] {
        sensor.set_trigger(Some(trigger)).unwrap();
        probe::mark("schedule");
        match sensor.capture_async(line).await {
            Ok(info) => probe::line("first", &info, line),
            Err(error) => probe::print(format_args!("{error}")),
        }
    }
}

async fn run(engine: impl AsyncEngine + Lending, script: &str) {
    let mut sensor = Tsl1410r::with_engine(engine, TIMING);
    let line = &mut [0; PIXELS];
    if script == "race" {
        for index in 0..6 {
            let info = sensor.next_line_async(line).await.unwrap();
            probe::line(if index == 0 { "first" } else { "next" }, &info, line);
        }
        return;
    }

    // A capture and a stream, twice. Before the second of each, one is cancelled in mid-line.
    for cancels in [false, true] {
        if cancels {
            select(sensor.capture_async(line), Timer::after_micros(1_300)).await;
        }
        match sensor.capture_async(line).await {
            Ok(info) => probe::line("first", &info, line),
            Err(error) => probe::print(format_args!("{error}")),
        }
        if cancels {
            sensor.next_line_async(line).await.ok();
            select(sensor.next_line_async(line), Timer::after_micros(500)).await;
        }
        let mut name = "first";
        for _ in 0..2 {
            match sensor.borrow_next_line_async().await {
                Ok((line, info)) => probe::line(core::mem::replace(&mut name, "next"), &info, line),
                Err(error) => {
                    probe::print(format_args!("{error}"));
                    name = "first";
                }
            }
        }
    }
}
