//! Each sensor on each engine. A scenario is named `sensor/config/engine/script`, and may end in
//! the system clock's MHz, and then in the µs of a trigger's beat. The engine `clocked` is `gpio`
//! with a clock.

#![no_std]
#![no_main]

use core::time::Duration;

use firmware::hal::adc::AdcPin;
use firmware::hal::dma::SingleChannel;
use firmware::hal::gpio::{FunctionSioInput, FunctionSioOutput};
use firmware::hal::pio::PIOExt;
use firmware::{Block, Board, Rates, Spin, Timer, halt, probe};
use linescan_core::{Hertz, Nanos, NoPin, Sensor, adc};
use linescan_pio::{Frame, OnChip, Parallel, Parts, Spi};

mod scripts;
mod streams;
mod triggers;

use scripts::Extras;

firmware::print_panics!();

#[derive(Clone, Copy)]
struct Scenario<'a> {
    config: &'a str,
    engine: &'a str,
    script: &'a str,
    rates: Rates,
    beat_us: u32,
}

/// A clock whose halves are whole cycles at 125 MHz, so that its schedule holds as it is.
const EXACT: Hertz = Hertz::khz(6_250);

const fn us(microseconds: u64) -> Duration {
    Duration::from_micros(microseconds)
}

/// Builds the sensor on the engine that is named, and runs the script. Inside `$pins`, `$gpio` has
/// the board's pins, and `$Out` and `$In` are the functions that they need.
macro_rules! run {
    ($scenario:expr, $timing:expr, |$gpio:ident, $Out:ident, $In:ident| $pins:expr) => {{
        let Scenario { engine, script, rates, .. } = $scenario;
        let Board { pins: $gpio, mut adc, pio, mut dma, timer, clocks, mut resets } = Board::at(rates);
        let timing = $timing.check().unwrap();
        macro_rules! inputs {
            () => {
                data!($gpio: gpio26 gpio27 gpio28 gpio29).map(|pin| AdcPin::new(pin).unwrap())
            };
        }
        if cfg!(feature = "gpio") {
            type $Out = FunctionSioOutput;
            #[allow(dead_code)]
            type $In = FunctionSioInput;
            let mut inputs = inputs!();
            let convert = |channel| adc.read(&mut inputs[usize::from(channel)]);
            let adc = adc::channels_from_fn(4, convert);
            let mut sensor = Sensor::new($pins, adc, Spin, timing);
            if engine == "gpio" {
                scripts::block(&mut sensor, script, timer);
            } else {
                let clock = move || timer.get_counter().ticks() * 1_000;
                scripts::block(&mut sensor.with_clock(clock), script, timer);
            }
        } else {
            type $Out = <Block as PIOExt>::PinFunction;
            #[allow(dead_code)]
            type $In = $Out;
            // In no order, and with channels between them that the judge watches.
            dma.ch3.enable_irq0();
            let (pins, channels) = ($pins, (dma.ch3, dma.ch5, dma.ch1, dma.ch7));
            let (memory, time) = (memory(script), time(timer, script));
            macro_rules! on {
                ($adc:expr) => {{
                    if cfg!(feature = "sync") {
                        let pins = triggers::Wires::new(pins, $scenario);
                        let parts = Parts { pio, dma: channels, pins, adc: $adc, memory };
                        let mut engine = firmware::engine(parts, time, &clocks, &mut resets);
                        if script != "no-pins" {
                            let [trigger, strobe] = pins.trigger_and_strobe();
                            engine = engine.with_trigger(&trigger).with_strobe(&strobe);
                        }
                        triggers::play(Sensor::with_engine(engine, timing), pins, $scenario, timer);
                    } else {
                        let parts = Parts { pio, dma: channels, pins, adc: $adc, memory };
                        let engine = firmware::engine(parts, time, &clocks, &mut resets);
                        scripts::play(&mut Sensor::with_engine(engine, timing), script, timer);
                    }
                }};
            }
            let clock = $gpio.gpio9.into_function::<$Out>();
            match engine {
                "on-chip" | "on-chip-fast" | "on-chip-known" | "on-chip-unasked" => {
                    let adc = OnChip::new(adc, dma.ch9, inputs!());
                    on!(match engine {
                        "on-chip-fast" => adc.overclocked(),
                        "on-chip-known" => adc.sampling_between(Nanos::ns(250), Nanos::ns(750)),
                        _ => adc,
                    });
                }
                "spi" | "spi-slow" => {
                    let (sclk, [data]) = ($gpio.gpio10.into_function::<$Out>(), data!($gpio: gpio11));
                    let slow = Frame::new(3, 16, 1, Hertz::khz(2_500), Hertz::khz(100));
                    let slow = slow.access_time(Nanos::ns(120));
                    on!(Spi::new(clock, sclk, data, if engine == "spi" { Frame::AD7476A } else { slow }));
                }
                "pair" => {
                    let data = data!($gpio: gpio10 gpio11 gpio12 gpio13 gpio14 gpio15 gpio16 gpio17
                        gpio18 gpio19 gpio20 gpio21 gpio22 gpio23 gpio24 gpio25 gpio26 gpio27
                        gpio28 gpio29);
                    on!(Parallel::new(clock, data, Hertz::mhz(20)).pair().pipeline_delay(4));
                }
                _ => {
                    let data = data!($gpio: gpio10 gpio11 gpio12 gpio13 gpio14 gpio15 gpio16 gpio17
                        gpio18 gpio19 gpio20 gpio21);
                    let rate = Hertz::mhz(if engine == "parallel-fast" { 65 } else { 20 });
                    let adc = Parallel::new(clock, data, rate).pipeline_delay(7);
                    on!(match engine {
                        "parallel-fast" => adc.output_delay(Nanos::ns(7)).sampling_at_edge(),
                        "parallel-late" => adc.output_delay(Nanos::ns(150)),
                        _ => adc,
                    });
                }
            }
        }
    }};
}

macro_rules! data {
    ($gpio:ident: $($pin:ident)*) => { [$($gpio.$pin.into_floating_input().into_dyn_pin()),*] };
}

fn memory(script: &str) -> &'static mut [u32] {
    /// Enough for the CMOS 1421's gain mask.
    const WORDS: usize = 24_000;
    let words = if script == "cramped" { 1000 } else { WORDS };
    &mut cortex_m::singleton!(: [u32; WORDS] = [0; WORDS]).unwrap()[..words]
}

/// The PIO engine's clock. In the script `rewind` it runs backwards.
fn time(timer: Timer, script: &str) -> impl FnMut() -> u64 + use<> {
    let flip = if script == "rewind" { u64::MAX >> 1 } else { 0 };
    move || (timer.get_counter().ticks() * 1_000) ^ flip
}

#[inline(never)]
fn tsl1410r(scenario: Scenario<'_>) {
    use tsl1410r::{Config, Pins};
    let fast = |config: Config| config.clock(Hertz::mhz(8));
    let config = match scenario.config {
        "fastest" => fast(Config::serial()).exposure(us(178)),
        "halves" => fast(Config::parallel()).window(100..900).inverted(1023).exposure(us(4000)),
        "sections" => fast(Config::parallel()).exposure(us(98)),
        "inverted" => fast(Config::serial()).window(3..1001).inverted(1023).exposure(us(3000)),
        "longest" => fast(Config::serial()).exposure(us(100_000)).flushes(1),
        "brief" => fast(Config::serial()).exposure(us(1500)),
        "exact" => Config::serial().clock(EXACT).exposure(us(400)),
        "paced" => Config::serial().exposure(us(3000)).line_period(us(10_000)),
        _ => fast(Config::serial()).exposure(us(5000)),
    };
    run!(scenario, config, |gpio, Out, In| Pins {
        clk: gpio.gpio0.into_function::<Out>(),
        si: gpio.gpio1.into_function::<Out>(),
        hold: NoPin,
        so: gpio.gpio8.into_function::<In>(),
    });
}

#[inline(never)]
fn cmos1421(scenario: Scenario<'_>) {
    use cmos1421::{Config, GainMask, Pins};
    static MASK: GainMask = [0b0110_1000; 256];
    let config = match scenario.config {
        "roi" => Config::roi().clock(Hertz::mhz(18)).exposure(us(116)),
        "fastest" => Config::roi().clock(Hertz::mhz(40)).exposure(us(46)),
        "unhurried" => Config::roi().clock(Hertz::mhz(20)).exposure(us(1500)),
        "dual" => Config::roi().dual_port().clock(Hertz::mhz(10)).exposure(us(500)),
        "rai" => Config::rai().dual_port().outputs_apart().clock(Hertz::mhz(10)).exposure(us(500)),
        "mrdi" => Config::mrdi(3).clock(Hertz::mhz(4)).exposure(us(3000)),
        "single" => Config::mrdi(1).clock(Hertz::mhz(10)).exposure(us(500)),
        "exact" => Config::mrdi(1).clock(EXACT).exposure(us(500)),
        "jtag" => Config::programmed_mrdi().clock(Hertz::mhz(4)).exposure(us(1000)),
        _ => Config::brai().gain_mask(&MASK).clock(Hertz::mhz(4)).exposure(us(1000)),
    };
    run!(scenario, config, |gpio, Out, In| Pins {
        tck: gpio.gpio0.into_function::<Out>(),
        tx: gpio.gpio1.into_function::<Out>(),
        tdi: gpio.gpio2.into_function::<Out>(),
        pd: gpio.gpio3.into_function::<Out>(),
        trstn: gpio.gpio4.into_function::<Out>(),
        imode0: gpio.gpio5.into_function::<Out>(),
        imode1: gpio.gpio6.into_function::<Out>(),
        tms: gpio.gpio7.into_function::<Out>(),
        tdo: gpio.gpio8.into_function::<In>(),
    });
}

#[inline(never)]
fn ccd143a(scenario: Scenario<'_>) {
    use ccd143a::{Config, Pin, Pins};
    let fastest = Config::two_channels().clock(Hertz::mhz(6)).exposure(us(174));
    let config = match scenario.config {
        "fastest" => fastest,
        "raw" => fastest.raw(),
        "typical" => fastest.typical_limit().clock(Hertz::mhz(10)).exposure(us(105)).raw(),
        "reset" => Config::external_reset().inverting_shifter(Pin::PhiT).exposure(us(6000)),
        _ => fastest.exposure(us(1000)),
    };
    run!(scenario, config, |gpio, Out, In| Pins {
        phi_t: gpio.gpio0.into_function::<Out>(),
        phi_x: gpio.gpio1.into_function::<Out>(),
        phi_ra: gpio.gpio2.into_function::<Out>(),
        phi_rb: gpio.gpio3.into_function::<Out>(),
    });
}

#[inline(never)]
fn s1012x(scenario: Scenario<'_>) {
    use hamamatsu_s1012x::{Config, Part, Pins};
    let short = Config::new(Part::S10123_256).switch_widths(Nanos::ns(200), Nanos::ns(200));
    let config = match scenario.config {
        "fastest" => Config::new(Part::S10124_1024).exposure(us(4105)),
        "difference" => short.digital_cds().pedestal(0).exposure(us(3000)),
        "exact" => short.clock(Hertz::hz(EXACT.as_hz() / 40)).exposure(us(3000)),
        "cds" => short.digital_cds().exposure(us(3000)),
        _ => short.exposure(us(20_000)),
    };
    run!(scenario, config, |gpio, Out, In| Pins {
        clk: gpio.gpio0.into_function::<Out>(),
        st: gpio.gpio1.into_function::<Out>(),
        int: gpio.gpio2.into_function::<Out>(),
        reset: gpio.gpio3.into_function::<Out>(),
        clamp: gpio.gpio4.into_function::<Out>(),
        eos: gpio.gpio8.into_function::<In>(),
    });
}

#[inline(never)]
fn tcd1304(scenario: Scenario<'_>) {
    use tcd1304::{Config, Part, Pins};
    let fast = |part| Config::new(part).supply_mv(5_000).clock(Hertz::mhz(4));
    let config = match scenario.config {
        "fastest" => Config::new(Part::Tcd1304).clock(Hertz::khz(2_400)).exposure(us(6_200)),
        "shortest" => fast(Part::Tcd1304).inverted_inputs().exposure(us(10)),
        "quick" => fast(Part::Tcd1304).exposure(us(400)),
        "exact" => fast(Part::Tcd1304).clock(Hertz::hz(EXACT.as_hz() / 2)).exposure(us(400)),
        "raw" => fast(Part::Tcd1304).raw().exposure(us(4_000)),
        "tcd1254" => fast(Part::Tcd1254).exposure(us(1_500)),
        _ => Config::new(Part::Tcd1304).exposure(us(9_000)),
    };
    run!(scenario, config, |gpio, Out, In| Pins {
        phi_m: gpio.gpio0.into_function::<Out>(),
        sh: gpio.gpio1.into_function::<Out>(),
        icg: gpio.gpio2.into_function::<Out>(),
    });
}

#[inline(never)]
fn c12880ma(scenario: Scenario<'_>) {
    use c12880ma::{Config, Pins};
    let config = match scenario.config {
        "fastest" => Config::new().clock(Hertz::khz(500)).exposure(us(108)),
        "quick" => Config::new().clock(Hertz::mhz(5)).exposure(us(1_000)),
        // Each eighth of this exposure is a whole number of clocks.
        "whole" => Config::new().clock(Hertz::khz(250)).exposure(us(640)),
        "slowest" => Config::new().clock(Hertz::khz(200)).inverted_inputs().exposure(us(500)),
        _ => Config::new().exposure(us(500)),
    };
    run!(scenario, config, |gpio, Out, In| Pins {
        clk: gpio.gpio0.into_function::<Out>(),
        st: gpio.gpio1.into_function::<Out>(),
        eos: gpio.gpio8.into_function::<In>(),
    });
}

impl Extras for tsl1410r::Timing {}
impl Extras for ccd143a::Timing {}
impl Extras for tcd1304::Timing {}
impl Extras for c12880ma::Timing {}

#[cortex_m_rt::entry]
fn main() -> ! {
    let buffer = &mut [0; 64];
    let mut words = probe::scenario(buffer).split('/');
    let [sensor, config, engine, script, mhz, beat_us] =
        core::array::from_fn(|_| words.next().unwrap_or(""));
    let system_mhz = mhz.parse().unwrap_or(Rates::USUAL.system_mhz);
    let is_adc_fast = matches!(engine, "on-chip-fast" | "on-chip-unasked");
    let (rates, beat_us) = (Rates { system_mhz, is_adc_fast }, beat_us.parse().unwrap_or(0));
    let scenario = Scenario { config, engine, script, rates, beat_us };
    match sensor {
        "tsl1410r" => tsl1410r(scenario),
        "cmos1421" => cmos1421(scenario),
        "ccd143a" => ccd143a(scenario),
        "tcd1304" => tcd1304(scenario),
        "c12880ma" => c12880ma(scenario),
        _ => s1012x(scenario),
    }
    probe::mark("done");
    halt()
}
