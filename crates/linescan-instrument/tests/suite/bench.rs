//! A board that puts the model of whichever chip is chosen on a bench.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;
use std::time::Duration;

use embedded_hal::digital::{InputPin, OutputPin, PinState};
use linescan_core::adc::Blocking;
use linescan_core::engine::{Pass, Waveform};
use linescan_core::gpio::{Gpio, PinSet, PinsFor, SyncPins};
use linescan_core::rule::Rule;
use linescan_core::waveform::{Cycles, Deadline};
use linescan_core::{ConfigError, Sensor};
use linescan_instrument::{Board, Catalogue, Settings};
use linescan_sim::{Adc, Bench, Clock, Delay, Error, Input, Model, Pin, Scene, Strobe, Trigger};
use linescan_sim::{c12880ma, ccd143a, cmos1421, s1012x, tcd1304, tsl14xx};

use crate::host::Host;

/// The board has no GPIO from this one on, and no line of a stream can be longer than this.
const GPIOS: u8 = 23;
const LONGEST_PERIOD_NS: u64 = 1_000_000_000_000;
const USUAL_EXPOSURE: Duration = Duration::from_millis(10);

/// Light that differs from each pixel to the next, and fills up to half a well in 10 ms.
pub(crate) fn pattern() -> Scene {
    Scene::recorded((0..997).map(|place| 0.1 + f64::from(place * 37 % 101) / 250.0))
        .per(USUAL_EXPOSURE)
}

#[derive(Clone, Default)]
pub(crate) struct Lab {
    bench: Rc<RefCell<Option<Bench>>>,
    strobe: Rc<RefCell<Option<Strobe>>>,
    pub(crate) connections: Rc<Cell<u32>>,
    pub(crate) is_noisy: bool,
}

impl Lab {
    /// An instrument that has accepted `settings`.
    #[track_caller]
    pub(crate) fn with(settings: &str) -> (Host, Self) {
        Self::default().open(settings)
    }

    #[track_caller]
    pub(crate) fn open(self, settings: &str) -> (Host, Self) {
        let mut host = Host::of(Catalogue::new(self.clone()));
        host.tell(settings);
        (host, self)
    }

    /// Whether the lamp, which gives the [`pattern`], is on.
    pub(crate) fn is_lit(&self) -> bool {
        self.strobe.borrow().as_ref().is_some_and(Strobe::is_lit)
    }

    pub(crate) fn is_connected(&self) -> bool {
        self.bench.borrow().is_some()
    }

    #[track_caller]
    pub(crate) fn bench(&self) -> Bench {
        self.bench.borrow().clone().expect("a sensor is connected")
    }

    /// Checks that `line` is what the model gives for `exposure`, on top of any one level.
    #[track_caller]
    pub(crate) fn assert_shows(&self, line: &[u16], exposure: Duration) {
        let bench = self.bench();
        let name = bench.model().name();
        let expected = bench.expected_line(exposure);
        assert_eq!(bench.take_violations(), [], "{name}");
        assert_eq!(line.len(), expected.len(), "{name}");
        let dark = bench.expected_line(Duration::ZERO);
        let signals = expected.iter().zip(dark).map(|(lit, dark)| i32::from(lit.abs_diff(dark)));
        let levels =
            Vec::from_iter(line.iter().zip(signals).map(|(&code, it)| i32::from(code) - it));
        let spread = levels.iter().max().unwrap() - levels.iter().min().unwrap();
        assert!(spread <= 6, "{name}: pixels are off by {spread} codes: {:?}", &levels[..20]);
        assert!(line.iter().max().unwrap() - line.iter().min().unwrap() > 50, "{name} is unlit");
    }
}

fn model(settings: &Settings) -> Box<dyn Model> {
    let tsl = |part| {
        let model = tsl14xx::Tsl14xx::new(part);
        Box::new(if settings.wiring.parallel { model.parallel() } else { model })
    };
    let supply = f64::from(settings.wiring.supply_mv.unwrap_or(3300)) / 1000.0;
    match settings.part.unwrap().name() {
        "TSL1401CL" => tsl(tsl14xx::Part::Tsl1401cl),
        "TSL1402R" => tsl(tsl14xx::Part::Tsl1402r),
        "TSL1406R" => tsl(tsl14xx::Part::Tsl1406r),
        "TSL1410R" => tsl(tsl14xx::Part::Tsl1410r),
        "TSL1412S" => tsl(tsl14xx::Part::Tsl1412s),
        "CMOS 1421" => Box::new(cmos1421::Cmos1421::new(cmos1421::FrontEnd::Differential)),
        "CCD143A" if settings.channels() == 1 => Box::new(ccd143a::Ccd143a::new().multiplexed()),
        "CCD143A" => Box::new(ccd143a::Ccd143a::new()),
        "TCD1304" => Box::new(tcd1304::Tcd1304::new(tcd1304::Part::Tcd1304).supply(supply)),
        "TCD1254" => Box::new(tcd1304::Tcd1304::new(tcd1304::Part::Tcd1254)),
        "TCD1103" => Box::new(tcd1304::Tcd1304::new(tcd1304::Part::Tcd1103)),
        "C12880MA" => Box::new(c12880ma::C12880ma::new()),
        name => {
            let mut models = s1012x::Part::ALL.iter().map(|&part| s1012x::S1012x::new(part));
            let model = models.find(|model| model.name() == name).expect(name);
            Box::new(model.front_end(s1012x::FrontEnd::ResetAndClamp))
        }
    }
}

pub(crate) struct Pins {
    outputs: Vec<Option<Pin>>,
    proof: Option<Input>,
}

impl<P> PinsFor<P> for Pins {}

impl PinSet for Pins {
    type Error = Error;
    const OUTPUTS: u16 = u16::MAX;
    const INPUT: bool = true;

    fn write(&mut self, pin: u8, high: bool) -> Result<(), Error> {
        let pin = self.outputs.get_mut(usize::from(pin)).and_then(Option::as_mut);
        pin.map_or(Ok(()), |pin| pin.set_state(PinState::from(high)))
    }

    fn read(&mut self) -> Result<bool, Error> {
        self.proof.as_mut().map_or(Ok(false), Input::is_high)
    }
}

impl Board for Lab {
    type Engine = Gpio<SyncPins<Pins, Trigger, Strobe>, Blocking<Adc>, Delay, Clock>;
    type Error = &'static str;

    fn connect(&mut self, settings: &Settings) -> Result<Self::Engine, Self::Error> {
        assert!(!self.is_connected(), "the last engine was not given back");
        if settings.wiring.outputs.iter().flatten().any(|&gpio| gpio >= GPIOS) {
            return Err("the board has no such GPIO");
        }
        let mut model = if self.is_noisy { model(settings) } else { model(settings).ideal() };
        let physics = model.array_mut().physics_mut();
        (physics.dark_current, physics.non_uniformity) = (0.0, false);
        let (part, bench) = (settings.part.unwrap(), Bench::new(model.with_scene(pattern())));
        let has = |name: &&str| bench.model().input(name).is_some();
        let outputs =
            part.outputs().iter().map(|&name| Some(name).filter(has).map(|it| bench.pin(it)));
        let pins =
            Pins { outputs: outputs.collect(), proof: part.proof().map(|it| bench.input(it)) };
        let strobe = match settings.wiring.inverted_strobe {
            true => bench.active_low_strobe(pattern()),
            false => bench.strobe(pattern()),
        };
        self.strobe.replace(Some(strobe.clone()));
        // The engine outlives this timing.
        let timing = tsl1410r::Config::serial().checked();
        let sensor = Sensor::new(pins, Blocking(bench.adc()), bench.delay(), timing);
        let sensor = sensor.with_clock(bench.clock()).with_sync_pins(bench.trigger(), strobe);
        self.bench.replace(Some(bench));
        self.connections.set(self.connections.get() + 1);
        Ok(sensor.into_engine())
    }

    fn check(
        &mut self,
        _: &mut Self::Engine,
        waveform: &impl Waveform,
        pass: Pass,
    ) -> Result<(), ConfigError> {
        const TIMED: Rule =
            Rule::needed("the board cannot time so long a line", "its timer is short");
        let mut cursor = pass.cursor();
        let mut steps = std::iter::from_fn(|| waveform.step(&mut cursor));
        TIMED.require(!steps.any(|step| {
            matches!(step.cycles, Cycles::Until(Deadline::Interval(LONGEST_PERIOD_NS..)))
        }))
    }

    fn disconnect(&mut self, _engine: Self::Engine) {
        self.bench.take();
    }

    fn levels(&self) -> Option<Range<u16>> {
        let bench =
            self.bench.borrow().clone().filter(|it| it.model().name().starts_with("TSL"))?;
        let dark = bench.expected_code(0, Duration::ZERO);
        Some(dark..3000)
    }
}
