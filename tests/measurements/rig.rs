//! Each driver, wired to its model through a 16-bit ADC.

use std::time::Duration;

use linescan_core::pipeline::{Average, Signal};
use linescan_core::{Hertz, LineSensor, NoPin};
use linescan_sim::cmos1421::FrontEnd;
use linescan_sim::tsl14xx::{Part, Tsl14xx};
use linescan_sim::{Bench, Model, Physics, Scene, s1012x};

pub(crate) struct Rig<S> {
    pub(crate) bench: Bench,
    pub(crate) sensor: S,
}

fn bench(model: impl Model + 'static) -> Bench {
    let bench: Bench = Bench::new(Box::new(model));
    bench.set_adc_bits(16);
    bench
}

pub(crate) fn tsl1410r() -> Rig<impl LineSensor> {
    let bench = bench(Tsl14xx::new(Part::Tsl1410r));
    let pins =
        tsl1410r::Pins { clk: bench.pin("CLK"), si: bench.pin("SI"), hold: NoPin, so: NoPin };
    let timing = tsl1410r::Config::serial().checked();
    let sensor = tsl1410r::Tsl1410r::new(pins, bench.adc(), bench.delay(), timing);
    Rig { sensor: sensor.with_clock(bench.clock()), bench }
}

pub(crate) fn cmos1421(config: cmos1421::Config<'static>) -> Rig<impl LineSensor> {
    let bench = bench(linescan_sim::cmos1421::Cmos1421::new(FrontEnd::Differential));
    Rig { sensor: cmos1421_on(&bench, config), bench }
}

pub(crate) fn cmos1421_on(
    bench: &Bench,
    config: cmos1421::Config<'static>,
) -> impl LineSensor + use<> {
    let [tck, tx, tdi, pd, trstn, imode0, imode1] =
        ["TCK", "TX", "TDI", "PD", "TRSTN", "IMODE0", "IMODE1"].map(|name| bench.pin(name));
    let pins = cmos1421::Pins { tck, tx, tdi, pd, trstn, imode0, imode1, tms: NoPin, tdo: NoPin };
    cmos1421::Cmos1421::new(pins, bench.adc(), bench.delay(), config.checked())
        .with_clock(bench.clock())
}

/// With its two outputs matched in gain, which would otherwise count as PRNU.
pub(crate) fn ccd143a() -> Rig<impl LineSensor> {
    let mut chip = linescan_sim::ccd143a::Ccd143a::new();
    chip.analog_mut().video_mismatch = 0.0;
    let bench = bench(chip);
    let pins = ccd143a::Pins::new(bench.pin("PHI_T"), bench.pin("PHI_X"));
    let timing = ccd143a::Config::two_channels().clock(Hertz::mhz(5)).checked();
    let sensor = ccd143a::Ccd143a::new(pins, bench.adc(), bench.delay(), timing);
    Rig { sensor: sensor.with_clock(bench.clock()), bench }
}

pub(crate) fn s10124() -> Rig<impl LineSensor> {
    use hamamatsu_s1012x::{Config, Part, Pins, S1012x};
    let bench = bench(s1012x::S1012x::new(s1012x::Part::S10124_1024));
    let [clk, st, int] = ["CLK", "ST", "INT"].map(|name| bench.pin(name));
    let pins = Pins { clk, st, int, reset: NoPin, clamp: NoPin, eos: NoPin };
    let timing = Config::new(Part::S10124_1024).clock(Hertz::khz(250)).checked();
    let sensor = S1012x::new(pins, bench.adc(), bench.delay(), timing);
    Rig { sensor: sensor.with_clock(bench.clock()), bench }
}

impl<S: LineSensor> Rig<S> {
    pub(crate) fn physics(&self) -> Physics {
        *self.bench.model().array().physics()
    }

    pub(crate) fn change_physics(&self, change: impl FnOnce(&mut Physics)) {
        change(self.bench.model().array_mut().physics_mut());
    }

    pub(crate) fn codes_per_volt(&self) -> f64 {
        65536.0 / self.bench.model().full_scale()
    }

    /// The codes from an empty well to a full one.
    pub(crate) fn swing(&self) -> f64 {
        self.physics().swing() * self.codes_per_volt()
    }

    /// Sets the exposure, and a scene in full wells for it. One line is spent on image lag.
    pub(crate) fn light(&mut self, scene: Scene, exposure: Duration) -> &mut Self {
        self.sensor.set_exposure(exposure).unwrap();
        self.bench.set_scene(scene.per(exposure));
        self.capture();
        self
    }

    pub(crate) fn capture(&mut self) -> Vec<u16> {
        let mut line = vec![0; self.sensor.pixels()];
        self.sensor.capture(&mut line).unwrap();
        assert_eq!(self.bench.take_violations(), []);
        line
    }

    pub(crate) fn mean_of(&mut self, lines: usize) -> Vec<Signal> {
        let mut mean = vec![Signal::ZERO; self.sensor.pixels()];
        let mut average = Average::new(&mut mean, u16::MAX);
        (0..lines).for_each(|_| average.push(&self.capture()).unwrap());
        average.finish().unwrap();
        mean
    }
}
