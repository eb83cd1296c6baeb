//! Each sensor on each engine. A scenario is named `sensor/config/engine/script`; the engine
//! `clocked` is `gpio` with a clock.

#![no_std]
#![no_main]

use core::time::Duration;

use firmware::{Board, Spin, halt, probe};
use linescan_core::{Hertz, Nanos, NoPin, Sensor, adc};
use linescan_rp2040::{OnChip, Parallel, Parts, Pio};
use rp2040_hal::adc::AdcPin;
use rp2040_hal::dma::SingleChannel;
use rp2040_hal::gpio::{FunctionPio0, FunctionSioInput, FunctionSioOutput};

mod scripts;

use scripts::Extras;

firmware::print_panics!();

const fn us(microseconds: u64) -> Duration {
    Duration::from_micros(microseconds)
}

/// Enough for the CMOS 1421's gain mask.
const WORDS: usize = 24_000;

fn memory(words: usize) -> &'static mut [u32] {
    &mut cortex_m::singleton!(: [u32; WORDS] = [0; WORDS]).unwrap()[..words]
}

/// Builds the sensor on the engine that is named, and runs the script. Inside `$pins`, `$gpio` has
/// the board's pins, and `$Out` and `$In` are the functions that they need.
macro_rules! run {
    (
        $engine:expr, $script:expr, $timing:expr, |$gpio:ident, $Out:ident, $In:ident| $pins:expr
    ) => {{
        let Board { pins: $gpio, mut adc, pio, mut dma, timer, clocks, mut resets } = Board::take();
        let timing = $timing.check().unwrap();
        macro_rules! inputs {
            () => {
                [
                    $gpio.gpio26.into_floating_input().into_dyn_pin(),
                    $gpio.gpio27.into_floating_input().into_dyn_pin(),
                    $gpio.gpio28.into_floating_input().into_dyn_pin(),
                    $gpio.gpio29.into_floating_input().into_dyn_pin(),
                ]
                .map(|pin| AdcPin::new(pin).unwrap())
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
            if $engine == "gpio" {
                scripts::block(&mut sensor, $script, timer);
            } else {
                let clock = move || timer.get_counter().ticks() * 1_000;
                scripts::block(&mut sensor.with_clock(clock), $script, timer);
            }
        } else {
            type $Out = FunctionPio0;
            #[allow(dead_code)]
            type $In = FunctionPio0;
            dma.ch0.enable_irq0();
            let (pins, channels) = ($pins, (dma.ch0, dma.ch1, dma.ch2, dma.ch3));
            let memory = memory(if $script == "cramped" { 1000 } else { WORDS });
            macro_rules! on {
                ($adc:expr) => {{
                    let parts = Parts { pio, dma: channels, pins, adc: $adc, memory };
                    let engine = Pio::new(parts, timer, &clocks, &mut resets);
                    scripts::play(&mut Sensor::with_engine(engine, timing), $script, timer);
                }};
            }
            let clock = $gpio.gpio9.into_function::<FunctionPio0>();
            let rate = Hertz::mhz(20);
            match $engine {
                "on-chip" => on!(OnChip::new(adc, dma.ch4, inputs!())),
                "parallel" => {
                    let data = data!($gpio: gpio10 gpio11 gpio12 gpio13 gpio14 gpio15 gpio16 gpio17
                        gpio18 gpio19 gpio20 gpio21);
                    on!(Parallel::new(clock, data, rate).pipeline_delay(7));
                }
                _ => {
                    let data = data!($gpio: gpio10 gpio11 gpio12 gpio13 gpio14 gpio15 gpio16 gpio17
                        gpio18 gpio19 gpio20 gpio21 gpio22 gpio23 gpio24 gpio25 gpio26 gpio27
                        gpio28 gpio29);
                    on!(Parallel::new(clock, data, rate).pair().pipeline_delay(4));
                }
            }
        }
    }};
}

macro_rules! data {
    ($gpio:ident: $($pin:ident)*) => { [$($gpio.$pin.into_floating_input().into_dyn_pin()),*] };
}

#[inline(never)]
fn tsl1410r(config: &str, engine: &str, script: &str) {
    use tsl1410r::{Config, Pins};
    let fast = |config: Config| config.clock(Hertz::mhz(8));
    let config = match config {
        "fastest" => fast(Config::serial()).exposure(us(178)),
        "halves" => fast(Config::parallel()).window(100..900).inverted(1023).exposure(us(4000)),
        "paced" => Config::serial().exposure(us(3000)).line_period(us(10_000)),
        _ => fast(Config::serial()).exposure(us(5000)),
    };
    run!(engine, script, config, |gpio, Out, In| Pins {
        clk: gpio.gpio0.into_function::<Out>(),
        si: gpio.gpio1.into_function::<Out>(),
        hold: NoPin,
        so: gpio.gpio8.into_function::<In>(),
    });
}

#[inline(never)]
fn cmos1421(config: &str, engine: &str, script: &str) {
    use cmos1421::{Config, GainMask, Pins};
    static MASK: GainMask = [0b0110_1000; 256];
    let config = match config {
        "roi" => Config::roi().clock(Hertz::mhz(18)).exposure(us(116)),
        "rai" => Config::rai().dual_port().outputs_apart().clock(Hertz::mhz(10)).exposure(us(500)),
        "mrdi" => Config::mrdi(3).clock(Hertz::mhz(4)).exposure(us(3000)),
        "single" => Config::mrdi(1).clock(Hertz::mhz(10)).exposure(us(500)),
        "calibrated" => Config::rai().clock(Hertz::mhz(10)).exposure(us(500)),
        "jtag" => Config::programmed_mrdi().clock(Hertz::mhz(4)).exposure(us(1000)),
        _ => Config::brai().gain_mask(&MASK).clock(Hertz::mhz(4)).exposure(us(1000)),
    };
    run!(engine, script, config, |gpio, Out, In| Pins {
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
fn ccd143a(config: &str, engine: &str, script: &str) {
    use ccd143a::{Config, Pin, Pins};
    let fastest = Config::two_channels().clock(Hertz::mhz(6)).exposure(us(174));
    let config = match config {
        "fastest" => fastest,
        "raw" => fastest.raw(),
        "reset" => Config::external_reset().inverting_shifter(Pin::PhiT).exposure(us(6000)),
        _ => fastest.exposure(us(1000)),
    };
    run!(engine, script, config, |gpio, Out, In| Pins {
        phi_t: gpio.gpio0.into_function::<Out>(),
        phi_x: gpio.gpio1.into_function::<Out>(),
        phi_ra: gpio.gpio2.into_function::<Out>(),
        phi_rb: gpio.gpio3.into_function::<Out>(),
    });
}

#[inline(never)]
fn s1012x(config: &str, engine: &str, script: &str) {
    use hamamatsu_s1012x::{Config, Part, Pins};
    let short = Config::new(Part::S10123_256).switch_widths(Nanos::ns(200), Nanos::ns(200));
    let config = match config {
        "fastest" => Config::new(Part::S10124_1024).exposure(us(4105)),
        "cds" => short.digital_cds().exposure(us(3000)),
        _ => short.exposure(us(20_000)),
    };
    run!(engine, script, config, |gpio, Out, In| Pins {
        clk: gpio.gpio0.into_function::<Out>(),
        st: gpio.gpio1.into_function::<Out>(),
        int: gpio.gpio2.into_function::<Out>(),
        reset: gpio.gpio3.into_function::<Out>(),
        clamp: gpio.gpio4.into_function::<Out>(),
        eos: gpio.gpio8.into_function::<In>(),
    });
}

impl Extras for tsl1410r::Timing {}
impl Extras for ccd143a::Timing {}

#[cortex_m_rt::entry]
fn main() -> ! {
    let buffer = &mut [0; 64];
    let mut words = probe::scenario(buffer).split('/');
    let [sensor, config, engine, script] = core::array::from_fn(|_| words.next().unwrap_or(""));
    match sensor {
        "tsl1410r" => tsl1410r(config, engine, script),
        "cmos1421" => cmos1421(config, engine, script),
        "ccd143a" => ccd143a(config, engine, script),
        _ => s1012x(config, engine, script),
    }
    probe::mark("done");
    halt()
}
